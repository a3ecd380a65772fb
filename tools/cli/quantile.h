#pragma once

#include <algorithm>
#include <type_traits>
#include <vector>

namespace pcl_rms::tools {

/// The value below which that share of them lie. There must be some, and the share is below 1.
template <typename T>
T quantile(std::vector<T> values, double share = 0.5) {
  const auto rank = static_cast<std::size_t>(share * static_cast<double>(values.size()));
  std::nth_element(values.data(), values.data() + rank, values.data() + values.size());
  return values[rank];
}

/// That of measure(item).
template <typename Items, typename Measure>
auto quantile(const Items& items, double share, const Measure& measure) {
  std::vector<std::decay_t<decltype(measure(*items.begin()))>> values(items.size());
  std::transform(items.begin(), items.end(), values.begin(), measure);
  return quantile(std::move(values), share);
}

}  // namespace pcl_rms::tools
