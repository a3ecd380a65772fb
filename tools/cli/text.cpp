#include "cli/text.h"

#include <algorithm>
#include <boost/locale/encoding_utf.hpp>

namespace pcl_rms::tools {
namespace {

using namespace std::string_view_literals;

template <typename Unit>
std::string toUtf8(std::string_view bytes, bool big_endian) {
  if (bytes.size() % sizeof(Unit) != 0) {
    throw std::runtime_error("the UTF-16 or UTF-32 text ends within a character");
  }
  std::basic_string<Unit> units(bytes.size() / sizeof(Unit), 0);
  for (std::size_t i = 0; i < bytes.size(); ++i) {
    const std::size_t place = big_endian ? sizeof(Unit) - 1 - i % sizeof(Unit) : i % sizeof(Unit);
    const std::uint32_t byte = static_cast<unsigned char>(bytes[i]);
    units[i / sizeof(Unit)] |= byte << 8 * place;
  }
  try {
    return boost::locale::conv::utf_to_utf<char>(units, boost::locale::conv::stop);
  } catch (const boost::locale::conv::conversion_error&) {
    throw std::runtime_error("the file starts as UTF-16 or UTF-32 text, but is not valid as such");
  }
}

}  // namespace

std::string_view trim(std::string_view text) {
  // With the end-of-file mark of DOS, no-break and zero-width spaces, and a byte-order mark.
  constexpr std::array kBlanks{" "sv,        "\t"sv,           "\x1A"sv,
                               "\xC2\xA0"sv, "\xE2\x80\x8B"sv, "\xEF\xBB\xBF"sv};
  const auto is_plain = [](char c) { return c > ' ' && c <= '~'; };
  for (std::size_t before = 0; before != text.size() && !text.empty() &&
                               !(is_plain(text.front()) && is_plain(text.back()));) {
    before = text.size();
    for (const std::string_view blank : kBlanks) {
      text.remove_prefix(startsWith(text, blank) ? blank.size() : 0);
      text.remove_suffix(endsWith(text, blank) ? blank.size() : 0);
    }
  }
  return text;
}

std::string lowerCase(std::string_view text) {
  std::string lower(text);
  for (char& c : lower) {
    c = c >= 'A' && c <= 'Z' ? static_cast<char>(c - 'A' + 'a') : c;
  }
  return lower;
}

bool startsWith(std::string_view text, std::string_view prefix) {
  return text.substr(0, prefix.size()) == prefix;
}

bool endsWith(std::string_view text, std::string_view suffix) {
  return text.size() >= suffix.size() && text.substr(text.size() - suffix.size()) == suffix;
}

Words splitWords(std::string_view line, std::string_view separators) {
  Words words;
  for (std::size_t end = 0, start = 0;
       (start = line.find_first_not_of(separators, end)) != std::string_view::npos;) {
    end = line.find_first_of(separators, start);
    words.push_back(line.substr(start, end - start));
  }
  return words;
}

std::string join(const std::vector<std::string>& parts, const std::string& separator) {
  std::string text;
  for (std::size_t i = 0; i < parts.size(); ++i) {
    text += (i == 0 ? "" : separator) + parts[i];
  }
  return text;
}

std::string printable(std::string_view text) {
  std::string valid = boost::locale::conv::utf_to_utf<char>(std::string(text));
  std::replace_if(
      valid.begin(), valid.end(), [](unsigned char c) { return c < ' ' || c == 0x7F; }, ' ');
  return valid;
}

std::string quote(std::string_view text) {
  constexpr std::size_t kLongest = 60;
  return "'" + printable(text.substr(0, kLongest)) + (text.size() > kLongest ? "...'" : "'");
}

std::string_view decodeText(std::string_view bytes, std::string& storage) {
  // A mark, or ASCII, leaves zeros among the first bytes of a wider encoding.
  const auto zero = [&](std::size_t i) { return i < bytes.size() && bytes[i] == 0; };
  if (zero(0) && zero(1) && !zero(3)) {
    bytes = storage = toUtf8<char32_t>(bytes, true);
  } else if (!zero(0) && zero(2) && zero(3)) {
    bytes = storage = toUtf8<char32_t>(bytes, false);
  } else if (startsWith(bytes, "\xFE\xFF") || (zero(0) && zero(2))) {
    bytes = storage = toUtf8<char16_t>(bytes, true);
  } else if (startsWith(bytes, "\xFF\xFE") || (zero(1) && zero(3))) {
    bytes = storage = toUtf8<char16_t>(bytes, false);
  }
  return bytes.substr(startsWith(bytes, "\xEF\xBB\xBF") ? 3 : 0);
}

std::optional<std::string_view> LineReader::next(bool tabs_part_cells) {
  constexpr std::size_t kLongestLine = 1 << 20;
  while (!rest_.empty()) {
    ++number_;
    const std::string_view window = rest_.substr(0, kLongestLine);
    const std::size_t length =
        std::find_if(window.begin(), window.end(), [](char c) { return c == '\n' || c == '\r'; }) -
        window.begin();
    if (length == kLongestLine) {
      throw error("it is longer than the limit of 1 MiB");
    }
    const std::size_t ending = startsWith(rest_.substr(length), "\r\n") ? 2 : 1;
    rest_.remove_prefix(std::min(length + ending, rest_.size()));
    const std::string_view line = window.substr(0, length);
    if (!trim(line).empty() || (tabs_part_cells && line.find('\t') != std::string_view::npos)) {
      return line;
    }
  }
  return std::nullopt;
}

std::string fixed(double value, int decimals) { return printFloat("%.*f", decimals, value); }

std::string significant(double value, int digits) {
  // Rounded first, so that 1234 with two digits is 1200 and not 1.2e+03.
  const std::string rounded = printFloat("%.*g", digits, value);
  return printFloat("%.*g", std::max(digits, 9), toNumber<double>(rounded).value_or(value));
}

}  // namespace pcl_rms::tools
