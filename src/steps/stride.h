#pragma once

#include <cstdint>

namespace pcl_rms::detail {

/// Keeps `count` of the items, evenly spaced from the first on, if there are more.
template <typename Vector>
void keepEvenStride(Vector& items, std::size_t count) {
  if (count < items.size()) {
    for (std::size_t i = 0; i < count; ++i) {
      items[i] = items[static_cast<std::size_t>(std::uint64_t{i} * items.size() / count)];
    }
    items.resize(count);
  }
}

}  // namespace pcl_rms::detail
