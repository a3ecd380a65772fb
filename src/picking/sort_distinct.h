#pragma once

#include <algorithm>
#include <cstdint>
#include <vector>

namespace pcl_rms::detail {

/// Sorts distinct values of [0, end) by a bit for each, in `marks`. Comparisons would mispredict
/// their way to a tenth of a run's time.
template <typename Vector>
void sortDistinct(Vector& values, std::size_t end, std::vector<std::uint64_t>& marks) {
  if (std::is_sorted(values.begin(), values.end())) {
    return;
  }
  marks.assign(end / 64 + 1, 0);
  for (const int value : values) {
    marks[value / 64] |= std::uint64_t{1} << value % 64;
  }
  auto out = values.begin();
  for (std::size_t word = 0; word < marks.size(); ++word) {
    for (std::uint64_t left = marks[word]; left != 0; left &= left - 1) {
      *out++ = static_cast<int>(64 * word + __builtin_ctzll(left));
    }
  }
}

}  // namespace pcl_rms::detail
