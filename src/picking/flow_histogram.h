#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "kernels/point.h"
#include "picking/rounds.h"

namespace pcl_rms::detail {

/// The order within a bin, of positions among the voxelized points: larger flow first, then larger
/// range, then lower index.
struct PickedEarlier {
  bool operator()(int a, int b) const {
    if (flows[a] != flows[b]) {
      return flows[a] > flows[b];
    }
    const double range_a = squaredDistance(voxels[a], sensor);
    const double range_b = squaredDistance(voxels[b], sensor);
    return range_a != range_b ? range_a > range_b : a < b;
  }

  const Buffer<Point>& voxels;
  const Buffer<float>& flows;
  std::array<double, 3> sensor;
};

/// Step 5. Each bin is cut into slots by flow, so that its head is found by counting, not sorting.
class FlowHistogram {
 public:
  void build(const Buffer<float>& flows, int bins);

  const std::vector<std::uint32_t>& binSizes() const { return bin_sizes_; }
  int bin(std::size_t position) const { return slots_[position] / kSlotsPerBin; }
  /// False if the largest flow or the peak entropy rate is 0.
  bool tellsPointsApart() const;

  /// The ascending positions of the points that the rounds have taken from the bins.
  void heads(const Rounds& rounds, const PickedEarlier& earlier, std::vector<int>& positions);

 private:
  static constexpr int kSlotsPerBin = 64;

  Buffer<std::uint16_t> slots_;  ///< Of each point.
  std::vector<std::uint32_t> slot_sizes_;
  std::vector<std::uint32_t> bin_sizes_;
  std::vector<std::uint32_t> wanted_;  ///< Of each slot.
  Buffer<int> reached_;
  std::vector<std::vector<int>> contests_;  ///< Of each bin.
  std::vector<std::uint8_t> lost_;          ///< Of each point.
};

}  // namespace pcl_rms::detail
