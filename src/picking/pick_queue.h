#pragma once

#include <algorithm>
#include <vector>

#include "picking/flow_histogram.h"

namespace pcl_rms::detail {

/// Hands out the points of each bin in order, and orders no more of them than are asked for.
class PickQueue {
 public:
  void fill(const FlowHistogram& histogram, const PickedEarlier& earlier) {
    heaps_.resize(histogram.binSizes().size());
    for (std::vector<int>& heap : heaps_) {
      heap.clear();
    }
    for (std::size_t i = 0; i < earlier.flows.size(); ++i) {
      heaps_[histogram.bin(i)].push_back(static_cast<int>(i));
    }
    for (std::vector<int>& heap : heaps_) {
      std::make_heap(heap.begin(), heap.end(), [&](int a, int b) { return earlier(b, a); });
    }
  }

  /// The position of the bin's first remaining point.
  int pop(std::size_t bin, const PickedEarlier& earlier) {
    std::vector<int>& heap = heaps_[bin];
    std::pop_heap(heap.begin(), heap.end(), [&](int a, int b) { return earlier(b, a); });
    const int position = heap.back();
    heap.pop_back();
    return position;
  }

 private:
  std::vector<std::vector<int>> heaps_;
};

}  // namespace pcl_rms::detail
