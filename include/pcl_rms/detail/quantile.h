#pragma once

#include <algorithm>
#include <cstddef>
#include <type_traits>
#include <vector>

namespace pcl_rms {
namespace detail {

/// The value that has this share of the others below it. There must be some. It changes their
/// order.
template <typename T>
T quantileIn(T* values, std::size_t count, double share) {
  const auto rank =
      std::min(static_cast<std::size_t>(share * static_cast<double>(count)), count - 1);
  std::nth_element(values, values + rank, values + count);
  return values[rank];
}

template <typename T>
T quantile(std::vector<T> values, double share = 0.5) {
  return quantileIn(values.data(), values.size(), share);
}

/// That of measure(item).
template <typename Items, typename Measure>
auto quantile(const Items& items, double share, const Measure& measure) {
  std::vector<std::decay_t<decltype(measure(*items.begin()))>> values(items.size());
  std::transform(items.begin(), items.end(), values.begin(), measure);
  return quantileIn(values.data(), values.size(), share);
}

}  // namespace detail
}  // namespace pcl_rms
