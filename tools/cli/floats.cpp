#include "cli/floats.h"

#include <algorithm>
#include <array>
#include <cerrno>
#include <clocale>
#include <cmath>
#include <cstdio>
#include <cstdlib>

namespace pcl_rms::tools {
namespace {

locale_t plainLocale() {
  static const locale_t locale = newlocale(LC_ALL_MASK, "C", nullptr);
  return locale;
}

}  // namespace

template <typename Float>
std::optional<Float> scanFloat(std::string_view text) {
  if (text.empty() || text[0] <= ' ' || text[0] == '+' ||
      text.find_first_of("xX") != std::string_view::npos) {
    return std::nullopt;
  }
  const std::string ended(text);
  char* end = nullptr;
  errno = 0;
  const auto value = static_cast<Float>(sizeof(Float) == sizeof(float)
                                            ? strtof_l(ended.c_str(), &end, plainLocale())
                                            : strtod_l(ended.c_str(), &end, plainLocale()));
  const bool out_of_range = errno == ERANGE && (value == 0 || std::isinf(value));
  return end == ended.c_str() + ended.size() && !out_of_range ? std::optional(value) : std::nullopt;
}

std::string printFloat(const char* format, int precision, double value) {
  std::array<char, 400> digits{};
  const locale_t before = uselocale(plainLocale());
  std::snprintf(digits.data(), digits.size(), format, precision, value);
  uselocale(before);
  return digits.data();
}

template <typename Float>
std::string printShortest(Float value) {
  int decimals = 0;
  std::string scientific = printFloat("%.*e", decimals, value);
  if (!std::isfinite(value)) {
    return scientific;
  }
  while (scanFloat<Float>(scientific) != value) {
    scientific = printFloat("%.*e", ++decimals, value);
  }
  const int exponent = std::stoi(scientific.substr(scientific.find('e') + 1));
  const std::string plain = printFloat("%.*f", std::clamp(decimals - exponent, 0, 40), value);
  return plain.size() <= scientific.size() ? plain : scientific;
}

template std::optional<float> scanFloat(std::string_view text);
template std::optional<double> scanFloat(std::string_view text);
template std::string printShortest(float value);
template std::string printShortest(double value);

}  // namespace pcl_rms::tools
