#include "picking/flow_histogram.h"

#include <algorithm>

#include "kernels/neighbour_sum.h"

namespace pcl_rms::detail {

void FlowHistogram::build(const Buffer<float>& flows, int bins) {
  std::int32_t largest_bits = 0;  // Flows order as their bits do, and this loop vectorizes.
  for (const float flow : flows) {
    largest_bits = std::max(largest_bits, bitCast<std::int32_t>(flow));
  }
  const float largest = largest_bits == 0 ? 1 : bitCast<float>(largest_bits);
  const int slots = bins * kSlotsPerBin;
  slots_.resize(flows.size());
  for (std::size_t i = 0; i < flows.size(); ++i) {
    const auto slot = static_cast<int>(static_cast<float>(slots) * flows[i] / largest);
    slots_[i] = static_cast<std::uint16_t>(std::min(slot, slots - 1));
  }
  slot_sizes_.assign(slots, 0);
  for (const std::uint16_t slot : slots_) {
    ++slot_sizes_[slot];
  }
  bin_sizes_.assign(bins, 0);
  for (int slot = 0; slot < slots; ++slot) {
    bin_sizes_[slot / kSlotsPerBin] += slot_sizes_[slot];
  }
}

bool FlowHistogram::tellsPointsApart() const {
  return std::count_if(bin_sizes_.begin(), bin_sizes_.end(), [](auto n) { return n > 0; }) > 1;
}

void FlowHistogram::heads(const Rounds& rounds, const PickedEarlier& earlier,
                          std::vector<int>& positions) {
  wanted_.resize(slot_sizes_.size());
  for (std::size_t bin = 0; bin < bin_sizes_.size(); ++bin) {
    std::uint32_t left = rounds.taken(bin);
    for (std::size_t slot = (bin + 1) * kSlotsPerBin; slot-- > bin * kSlotsPerBin;) {
      wanted_[slot] = std::min(left, slot_sizes_[slot]);
      left -= wanted_[slot];
    }
  }
  lost_.assign(slots_.size(), 0);
  reached_.resize(slots_.size());
  std::size_t reached = 0;
  for (std::size_t i = 0; i < slots_.size(); ++i) {
    reached_[reached] = static_cast<int>(i);
    reached += static_cast<std::size_t>(wanted_[slots_[i]] > 0);
  }
  reached_.resize(reached);

  // At most one slot of each bin is taken in part. Only its points are compared.
  for (std::vector<int>& contest : contests_) {
    contest.clear();
  }
  contests_.resize(bin_sizes_.size());
  for (const int position : reached_) {
    if (wanted_[slots_[position]] < slot_sizes_[slots_[position]]) {
      contests_[bin(position)].push_back(position);
    }
  }
  for (std::vector<int>& contest : contests_) {
    const auto losers = contest.begin() + (contest.empty() ? 0 : wanted_[slots_[contest[0]]]);
    std::nth_element(contest.begin(), losers, contest.end(), earlier);
    std::for_each(losers, contest.end(), [&](int position) { lost_[position] = 1; });
  }
  positions.resize(rounds.picks());
  std::copy_if(reached_.begin(), reached_.end(), positions.begin(),
               [&](int position) { return lost_[position] == 0; });
}

}  // namespace pcl_rms::detail
