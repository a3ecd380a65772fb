#pragma once

#include <algorithm>
#include <cstddef>

namespace pcl_rms::detail {

/// The value that has this share of the others below it. It changes their order.
template <typename Values>
auto quantileIn(Values& values, double share) {
  const auto rank = std::min(static_cast<std::size_t>(share * static_cast<double>(values.size())),
                             values.size() - 1);
  std::nth_element(values.data(), values.data() + rank, values.data() + values.size());
  return values[rank];
}

}  // namespace pcl_rms::detail
