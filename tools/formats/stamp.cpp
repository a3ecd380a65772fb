#include "formats/stamp.h"

#include <algorithm>
#include <ctime>

#include "cli/text.h"

namespace pcl_rms::tools {

std::optional<Stamp> parseStamp(std::string_view number, std::optional<Stamp> unit) {
  const std::optional<double> value = toNumber<double>(number);
  const double size = std::abs(value.value_or(NAN));
  const Stamp scale = unit.value_or(size > 1e17   ? 1
                                    : size > 1e14 ? 1000
                                    : size > 1e11 ? 1'000'000
                                                  : kSecond);
  if (!(size * static_cast<double>(scale) < 0x1p62)) {  // So that two can be subtracted.
    return std::nullopt;
  }
  const std::size_t point = std::min(number.find('.'), number.size());
  const std::optional<Stamp> whole = toNumber<Stamp>(number.substr(0, point));
  if (!whole || number.find_first_not_of("0123456789.") != std::string_view::npos) {
    const double floor = std::floor(*value);
    return static_cast<Stamp>(floor) * scale +
           std::llround((*value - floor) * static_cast<double>(scale));
  }
  const double fraction = toNumber<double>("0" + std::string(number.substr(point))).value_or(0);
  return *whole * scale + std::llround(fraction * static_cast<double>(scale));
}

std::optional<Stamp> parseDate(std::string_view text) {
  const Words parts = splitWords(text, "-: T");
  std::array<int, 5> numbers{};
  const std::array<int, 5> most{2100, 12, 31, 23, 59};
  for (std::size_t i = 0; i < numbers.size(); ++i) {
    numbers[i] = parts.size() == 6 ? toNumber<int>(parts[i]).value_or(-1) : -1;
    if (numbers[i] < (i == 0 ? 1970 : 0) || numbers[i] > most[i]) {
      return std::nullopt;
    }
  }
  const std::optional<Stamp> seconds = parseStamp(parts[5], kSecond);
  if (!seconds || *seconds > 61 * kSecond) {
    return std::nullopt;
  }
  std::tm date{};
  date.tm_year = numbers[0] - 1900;
  date.tm_mon = numbers[1] - 1;
  date.tm_mday = numbers[2];
  date.tm_hour = numbers[3];
  date.tm_min = numbers[4];
  return timegm(&date) * kSecond + *seconds;
}

std::string formatStamp(Stamp stamp) {
  std::string fraction = "." + toText(kSecond + std::abs(stamp % kSecond)).substr(1);
  fraction.erase(fraction.find_last_not_of('0') + 1);
  return (stamp < 0 ? "-" : "") + toText(std::abs(stamp / kSecond)) +
         (fraction == "." ? "" : fraction);
}

std::string paddedStamp(Stamp stamp) {
  return toText(10 * kSecond + stamp / kSecond).substr(1) + "." +
         toText(kSecond + stamp % kSecond).substr(1);
}

}  // namespace pcl_rms::tools
