#pragma once
// pcl::VoxelGrid's limits on one field of the points.

#include <pcl_rms/detail/cloud_view.h>

#include <limits>
#include <string>
#include <vector>

namespace pcl_rms {
namespace detail {

struct FieldLimits {
  std::string name;  ///< Empty for no limits.
  double min = std::numeric_limits<float>::lowest();
  double max = std::numeric_limits<float>::max();
  bool negative = false;
};

/// Of a list of pcl::PCLPointField, or of either ROS's PointField.
template <typename Fields>
FieldPlace placeOf(const std::string& name, const Fields& fields) {
  for (const auto& field : fields) {
    if (field.name == name) {
      return {field.offset, field.datatype};
    }
  }
  return {};
}

/// Keeps those of the cloud's indices that pass, by VoxelGrid's rules: the limits themselves always
/// do, and so does NaN. A cloud that names no fields has x, y and z.
/// Throws std::runtime_error if the cloud has points, and no such number in them.
PCL_RMS_EXPORT void keepWithin(const FieldLimits& limits, const CloudView& cloud,
                               std::vector<int>& indices);

}  // namespace detail
}  // namespace pcl_rms
