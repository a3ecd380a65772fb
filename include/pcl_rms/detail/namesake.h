#pragma once
// What the namesakes of PCL's classes share.

#include <pcl/console/print.h>
#include <pcl_rms/detail/point_view.h>

#include <string>

namespace pcl_rms {
namespace detail {

/// PCL would read past the cloud.
inline bool hasValidIndices(const CloudView& cloud, const std::string& class_name) {
  const bool are_valid = indicesFit(cloud);
  if (!are_valid) {
    PCL_ERROR("[pcl_rms::%s] An index lies outside the cloud of %zu points.\n", class_name.c_str(),
              cloud.size);
  }
  return are_valid;
}

}  // namespace detail
}  // namespace pcl_rms
