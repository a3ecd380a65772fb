#pragma once

#include <algorithm>
#include <boost/math/distributions/binomial.hpp>

#include "cli/text.h"

namespace pcl_rms::tools {

/// The median of some ratios, and the sign test's interval of at least 90 % for it. Fewer than five
/// have no such interval.
struct Estimate {
  explicit Estimate(std::vector<double> values) {
    std::sort(values.begin(), values.end());
    const std::size_t n = values.size();
    const boost::math::binomial below(static_cast<double>(n), 0.5);
    for (std::size_t k = 0; n > 0 && cdf(below, static_cast<double>(k)) <= 0.05; ++k) {
      low = values[k];
      high = values[n - 1 - k];
    }
    median = n > 0 ? (values[n / 2] + values[(n - 1) / 2]) / 2 : 0;
  }

  /// In Markdown: bold if it is clearly below 1, and italic if clearly above.
  std::string text() const {
    const auto brief = [](double value) { return fixed(value, value < 10 ? 2 : 0); };
    const std::string mark = high < 1 ? "**" : low > 1 ? "*" : "";
    return median == 0 ? ""
                       : mark + brief(median) + mark +
                             (low > 0 ? " (" + brief(low) + "–" + brief(high) + ")" : "");
  }

  double median, low = 0, high = HUGE_VAL;
};

}  // namespace pcl_rms::tools
