#include <pcl_rms/detail/check.h>

#include <cmath>
#include <locale>
#include <sstream>
#include <stdexcept>

namespace pcl_rms::detail {

void checkRange(const char* parameter, double value, double low, double high) {
  // The float nearest to a bound, such as 1e-9F, counts as the bound.
  if ((value >= low && value <= high) || value == static_cast<float>(low)) {
    return;
  }
  throw std::invalid_argument(parameter + (" is " + shortText(value)) + "; the valid range is " +
                              shortText(low) + " to " + shortText(high));
}

std::string shortText(double number) {
  std::ostringstream text;
  text.imbue(std::locale::classic());
  text.precision(number == std::floor(number) ? 10 : 7);
  text << number;
  return text.str();
}

}  // namespace pcl_rms::detail
