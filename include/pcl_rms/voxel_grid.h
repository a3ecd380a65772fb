#pragma once
/// \file
/// pcl::VoxelGrid, several times as fast.

#include <pcl_rms/detail/centroid_filter.h>

namespace pcl_rms {

/// A pcl::VoxelGrid with the same centroids in the same order. Unlike PCL's, it also filters at a
/// leaf that gives more than 2^31 cells.
template <typename PointT>
class VoxelGrid : public detail::CentroidFilter<PointT> {
 public:
  using Ptr = pcl::shared_ptr<VoxelGrid<PointT>>;             ///< Shared pointer.
  using ConstPtr = pcl::shared_ptr<const VoxelGrid<PointT>>;  ///< Shared pointer to const.

  /// \cond
 protected:
  void applyFilter(pcl::PointCloud<PointT>& output) override {
    const detail::Fields fields = pcl::getFields<PointT>();
    detail::CentroidJob job{};
    job.cloud =
        detail::pointsOf(*this->input_, this->fake_indices_ ? nullptr : this->indices_.get());
    job.fewest_points = this->min_points_per_voxel_;
    job.means = detail::meansOfPoint(fields, this->downsample_all_data_);
    job.centroid_step = sizeof(PointT);
    job.room_for = [&](std::size_t count) {
      output.points.resize(count);
      output.width = static_cast<std::uint32_t>(count);
      output.height = 1;
      output.is_dense = true;
      return output.points.data();
    };
    if (!this->tryToRun(std::move(job), fields)) {
      pcl::VoxelGrid<PointT>::applyFilter(output);
    }
  }
  /// \endcond
};

/// The same for a pcl::PCLPointCloud2. One whose description does not fit its data is an error.
template <>
class VoxelGrid<pcl::PCLPointCloud2> : public detail::CentroidFilter<pcl::PCLPointCloud2> {
 public:
  using Ptr = pcl::shared_ptr<VoxelGrid>;             ///< Shared pointer.
  using ConstPtr = pcl::shared_ptr<const VoxelGrid>;  ///< Shared pointer to const.

  /// \cond
 protected:
  void applyFilter(pcl::PCLPointCloud2& output) override {
    detail::CentroidJob job{};
    try {
      job.cloud = detail::viewOf(*input_);
      job.means = detail::meansOfBuffer(input_->fields, input_->point_step);
    } catch (const std::runtime_error& error) {
      PCL_ERROR("[pcl_rms::VoxelGrid] It cannot filter this cloud: %s.\n", error.what());
      output.width = output.height = 0;
      output.data.clear();
      return;
    }
    // PCL's heeds these only from the versions below.
    job.cloud.indices =
        PCL_VERSION_COMPARE(>=, 1, 14, 1) && !fake_indices_ ? indices_.get() : nullptr;
    job.fewest_points = PCL_VERSION_COMPARE(>=, 1, 12, 0) ? min_points_per_voxel_ : 0;
    job.centroid_step = downsample_all_data_ ? input_->point_step : 12;
    detail::Fields fields = input_->fields;
    if (!downsample_all_data_) {
      keepPositions(fields, job.means);
    }
    job.room_for = [&](std::size_t count) {
      output.fields = fields;
      output.is_bigendian = input_->is_bigendian;
      output.is_dense = 1;
      output.width = static_cast<std::uint32_t>(count);
      output.height = 1;
      output.point_step = static_cast<std::uint32_t>(job.centroid_step);
      output.row_step = output.width * output.point_step;
      output.data.resize(count * job.centroid_step);
      return output.data.data();
    };
    if (!tryToRun(job, input_->fields)) {
      pcl::VoxelGrid<pcl::PCLPointCloud2>::applyFilter(output);
    }
  }
  /// \endcond

 private:
  /// As in PCL, a fourth field stays in the list.
  static void keepPositions(detail::Fields& fields, std::vector<detail::Mean>& means) {
    detail::Fields kept = fields;
    kept.resize(4);
    means.clear();
    for (const pcl::PCLPointField& field : fields) {
      for (std::uint32_t axis = 0; axis < 3; ++axis) {
        if (field.name == std::string(1, "xyz"[axis])) {
          kept[axis] = field;
          kept[axis].offset = 4 * axis;
          means.push_back({detail::Mean::Of::Float, field.offset, kept[axis].offset});
        }
      }
    }
    fields = kept;
  }
};

}  // namespace pcl_rms
