#pragma once

#include <cstddef>
#include <cstdint>

namespace pcl_rms {
namespace detail {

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

/// The middle of each of `count` equal stretches of `size` places, for a count of at most `size`.
template <typename Vector>
void placeEvenly(std::uint64_t size, std::size_t count, Vector& places) {
  places.resize(count);
  const std::uint64_t step = (size << 32) / count;
  for (std::size_t i = 0; i < count; ++i) {
    places[i] = static_cast<int>((step / 2 + i * step) >> 32);
  }
}

}  // namespace detail
}  // namespace pcl_rms
