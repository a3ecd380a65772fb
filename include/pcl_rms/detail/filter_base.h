#pragma once

#include <pcl/pcl_config.h>

// PCL 1.11 defines the size by sizeof, which the preprocessor cannot read.
#if PCL_VERSION_COMPARE(>=, 1, 12, 0)
#if PCL_INDEX_SIZE != 32 || !PCL_INDEX_SIGNED
#error "pcl_rms needs a PCL with signed 32-bit indices, which is PCL's default"
#endif
#endif

#include <pcl/common/copy_point.h>
#include <pcl/filters/filter_indices.h>
#include <pcl/point_types.h>

// PCL precompiles these for its own point types only.
#include <pcl/filters/impl/filter_indices.hpp>
#include <pcl/impl/pcl_base.hpp>
#include <vector>

namespace pcl_rms {
namespace detail {

/// pcl::FilterIndices with copies that are safe in separate threads. PCL's own copies share the
/// two index vectors that a run writes to.
template <typename PointT>
class FilterBase : public pcl::FilterIndices<PointT> {
 protected:
  explicit FilterBase(bool extract_removed_indices)
      : pcl::FilterIndices<PointT>(extract_removed_indices) {}

  FilterBase(const FilterBase& other) : pcl::FilterIndices<PointT>(other) { unshare(); }

  FilterBase& operator=(const FilterBase& other) {
    if (this != &other) {
      pcl::FilterIndices<PointT>::operator=(other);
      unshare();
    }
    return *this;
  }

 private:
  void unshare() {
    this->removed_indices_.reset(new std::vector<int>(*this->removed_indices_));
    if (this->fake_indices_) {
      this->indices_.reset();
    }
  }
};

}  // namespace detail
}  // namespace pcl_rms
