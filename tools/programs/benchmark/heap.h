#pragma once

#include <cstddef>
#include <functional>

namespace pcl_rms::tools {

struct HeapUse {
  std::size_t allocations = 0;
  std::size_t peak_bytes = 0;  ///< Above what was in use at the start.
  std::ptrdiff_t kept_bytes = 0;
};

/// What `work` does through operator new and through malloc, which holds the points of a
/// pcl::PointCloud. The program must be linked with --wrap=malloc,--wrap=free.
HeapUse watchHeap(const std::function<void()>& work);

}  // namespace pcl_rms::tools
