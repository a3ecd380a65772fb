#pragma once
// What the two forms of VoxelGrid share, and how each treats the fields of a point.

#include <pcl/common/io.h>
#include <pcl/filters/voxel_grid.h>
#include <pcl_rms/detail/buffer_access.h>
#include <pcl_rms/detail/field_limits.h>
#include <pcl_rms/detail/namesake.h>
#include <pcl_rms/detail/voxel_centroids.h>

namespace pcl_rms {
namespace detail {

using Fields = std::vector<pcl::PCLPointField>;

/// Those of pcl::CentroidPoint. None if a field has an unusual type.
inline std::vector<Mean> meansOfPoint(const Fields& fields, bool all_data) {
  const std::size_t x = placeOf("x", fields).offset;
  std::vector<Mean> means;
  for (std::size_t offset = x; offset < x + (all_data ? 12 : 16); offset += 4) {
    means.push_back({Mean::Of::Float, offset, offset});
  }
  bool is_usual = placeOf("x", fields).datatype == kFloat32;
  const auto add = [&](const char* name, Mean::Of kind, std::uint8_t datatype) {
    const FieldPlace place = placeOf(name, fields);
    if (all_data && place.datatype != 0) {
      means.push_back({kind, place.offset, place.offset});
      is_usual &= place.datatype == datatype;
    }
  };
  if (placeOf("normal_y", fields).datatype != 0 && placeOf("normal_z", fields).datatype != 0) {
    add("normal_x", Mean::Of::Direction, kFloat32);
  }
  add("curvature", Mean::Of::Float, kFloat32);
  add("intensity", Mean::Of::Float, kFloat32);
  add("rgb", Mean::Of::Colour, kFloat32);
  add("rgba", Mean::Of::Colour, pcl::PCLPointField::UINT32);
  add("label", Mean::Of::Label, pcl::PCLPointField::UINT32);
  return is_usual ? means : std::vector<Mean>();
}

/// PCL adds the bytes of every field as a float, which gives the mean of a small unsigned number.
/// Eight bytes it garbles, so those are averaged as what they are.
inline std::vector<Mean> meansOfBuffer(const Fields& fields, std::size_t point_step) {
  constexpr std::uint8_t kInt64 = 9;
  std::vector<Mean> means;
  bool has_colour = false;
  for (const pcl::PCLPointField& field : fields) {
    const auto size = static_cast<std::size_t>(pcl::getFieldSize(field.datatype));
    if (field.offset + size > point_step) {
      throw std::runtime_error("field " + field.name + " ends past the point_step");
    }
    const bool is_colour = !has_colour && (field.name == "rgb" || field.name == "rgba");
    has_colour |= is_colour;
    const Mean::Of kind = size == 1   ? Mean::Of::Byte
                          : size == 2 ? Mean::Of::Short
                          : size == 4 ? (is_colour ? Mean::Of::Colour : Mean::Of::Float)
                          : field.datatype == kFloat64 ? Mean::Of::Double
                          : field.datatype == kInt64   ? Mean::Of::SignedLong
                                                       : Mean::Of::Long;
    if (size > 0) {
      means.push_back({kind, field.offset, field.offset});
    }
  }
  return means;
}

template <typename PointT>
class CentroidFilter : public pcl::VoxelGrid<PointT> {
 protected:
  /// Fills in the settings, runs the job and returns true, unless PCL's code has to.
  bool tryToRun(CentroidJob job, const Fields& fields) {
    const std::string& name = this->filter_field_name_;
    job.cloud.limited = name.empty() ? FieldPlace() : placeOf(name, fields);
    std::copy_n(this->inverse_leaf_size_.data(), 3, job.inverse_leaf.begin());
    job.least = this->filter_limit_min_;
    job.greatest = this->filter_limit_max_;
    job.is_negative = this->filter_limit_negative_;
    bool takes_floats = name.empty() || job.cloud.limited.datatype == kFloat32;
    for (std::size_t axis = 0; axis < 3; ++axis) {
      const FieldPlace place = placeOf(std::string(1, "xyz"[axis]), fields);
      job.cloud.axes[axis].offset = place.offset;
      takes_floats &= place.datatype == kFloat32;
    }
    if (!takes_floats || job.means.empty() || this->save_leaf_layout_ || !canFindCentroids(job)) {
      return false;
    }
    CellBox box{};
    if (!hasValidIndices(job.cloud, "VoxelGrid")) {
      job.room_for(0);
    } else if (findCentroids(job, box)) {
      auto& sides = this->div_b_;
      for (int axis = 0; axis < 3; ++axis) {
        this->min_b_[axis] = box.low[static_cast<std::size_t>(axis)];
        this->max_b_[axis] = box.high[static_cast<std::size_t>(axis)];
        sides[axis] = this->max_b_[axis] - this->min_b_[axis] + 1;
      }
      this->divb_mul_ = Eigen::Vector4i(1, sides[0], sides[0] * sides[1], 0);
    }
    return true;
  }
};

}  // namespace detail
}  // namespace pcl_rms
