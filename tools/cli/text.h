#pragma once
// Lines, words and numbers, the same in every locale.

#include <array>
#include <charconv>
#include <cmath>
#include <limits>
#include <optional>
#include <stdexcept>
#include <string>
#include <string_view>
#include <type_traits>
#include <vector>

#include "cli/floats.h"

namespace pcl_rms::tools {

/// Whether <charconv> reads and writes a T.
#ifdef __cpp_lib_to_chars
template <typename T>
constexpr bool kHasCharconv = true;
#else
template <typename T>
constexpr bool kHasCharconv = std::is_integral_v<T>;
#endif

using Words = std::vector<std::string_view>;

std::string_view trim(std::string_view text);
std::string lowerCase(std::string_view text);
bool startsWith(std::string_view text, std::string_view prefix);
bool endsWith(std::string_view text, std::string_view suffix);
/// Splits at runs of any of the separators.
Words splitWords(std::string_view line, std::string_view separators = " \t");
std::string join(const std::vector<std::string>& parts, const std::string& separator);
/// Valid UTF-8 without control characters.
std::string printable(std::string_view text);
/// The printable start of a file's text in quotes, for a message.
std::string quote(std::string_view text);

/// The bytes as UTF-8 without a byte-order mark; UTF-16 and UTF-32 are converted into `storage`.
std::string_view decodeText(std::string_view bytes, std::string& storage);

/// Reads lines that end in LF, CRLF or CR, and knows their numbers.
class LineReader {
 public:
  explicit LineReader(std::string_view text) : rest_(text) {}

  /// The next line that is not blank; nothing at the end. Tabs that part cells are not blank.
  std::optional<std::string_view> next(bool tabs_part_cells = false);
  std::string_view rest() const { return rest_; }
  std::size_t number() const { return number_; }
  /// An error about the line last read.
  std::runtime_error error(const std::string& cause) const {
    return std::runtime_error("line " + std::to_string(number_) + ": " + cause);
  }

 private:
  std::string_view rest_;
  std::size_t number_ = 0;
};

/// The whole text as a T, if it is a number that a T holds. "7.0" is an integer too.
template <typename T>
std::optional<T> toNumber(std::string_view text) {
  if (text.size() > 1 && text[0] == '+' && text[1] != '-') {
    text.remove_prefix(1);
  }
  const auto read = [&](auto& value) {
    using Value = std::decay_t<decltype(value)>;
    if constexpr (kHasCharconv<Value>) {
      const auto [end, problem] = std::from_chars(text.data(), text.data() + text.size(), value);
      return problem == std::errc() && end == text.data() + text.size();
    } else {
      const std::optional<Value> scanned = scanFloat<Value>(text);
      value = scanned.value_or(0);
      return scanned.has_value();
    }
  };
  if (T value{}; read(value)) {
    return value;
  }
  double wide = 0;
  const double largest = std::min(9e15, static_cast<double>(std::numeric_limits<T>::max()));
  if (read(wide) && wide <= largest &&
      wide >= std::max(-9e15, static_cast<double>(std::numeric_limits<T>::lowest())) &&
      (std::is_floating_point_v<T> || wide == std::floor(wide))) {
    return static_cast<T>(wide);
  }
  return std::nullopt;
}

/// The fewest digits that read back as the same value.
template <typename T>
std::string toText(T value) {
  if (std::isnan(value)) {
    return "nan";
  }
  if constexpr (kHasCharconv<T>) {
    std::array<char, 32> digits{};
    return {digits.data(), std::to_chars(digits.data(), digits.data() + digits.size(), value).ptr};
  } else {
    return printShortest(value);
  }
}

/// With this many decimals.
std::string fixed(double value, int decimals);
/// With this many significant digits.
std::string significant(double value, int digits);

}  // namespace pcl_rms::tools
