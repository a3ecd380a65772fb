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
  std::ostringstream message;
  message.imbue(std::locale::classic());
  const auto write = [&](const char* before, double number) {
    message.precision(number == std::floor(number) ? 10 : 7);
    message << before << number;
  };
  message << parameter;
  write(" is ", value);
  write("; the valid range is ", low);
  write(" to ", high);
  throw std::invalid_argument(message.str());
}

}  // namespace pcl_rms::detail
