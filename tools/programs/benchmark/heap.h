#pragma once

#include <cstddef>
#include <functional>

namespace pcl_rms::tools {

struct HeapUse {
  std::size_t allocations = 0;
  std::size_t peak_bytes = 0;  ///< Above what was in use at the start.
  std::ptrdiff_t kept_bytes = 0;
};

/// What `work` does through operator new, which heap.cpp replaces for the whole program.
/// The points of a pcl::PointCloud, such as a filter's output, do not pass through it.
HeapUse watchHeap(const std::function<void()>& work);

}  // namespace pcl_rms::tools
