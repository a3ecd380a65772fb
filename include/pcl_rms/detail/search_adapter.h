#pragma once

#include <pcl/point_cloud.h>
#include <pcl/search/search.h>
#include <pcl_rms/detail/rms.h>

#include <array>
#include <vector>

namespace pcl_rms {
namespace detail {

/// Presents a PCL search to the compiled code. It is a template so that the cloud it builds is
/// allocated and freed under the flags of whoever made the search.
template <typename PointT>
class SearchAdapter : public RadiusSearch {
 public:
  explicit SearchAdapter(pcl::search::Search<PointT>& search) : search_(search) {}

  void setPoints(const std::vector<std::array<float, 3>>& points) override {
    cloud_.reset(new pcl::PointCloud<PointT>);
    cloud_->resize(points.size());
    for (std::size_t i = 0; i < points.size(); ++i) {
      (*cloud_)[i].x = points[i][0];
      (*cloud_)[i].y = points[i][1];
      (*cloud_)[i].z = points[i][2];
    }
    search_.setInputCloud(cloud_);
  }

  void find(std::size_t point, double radius, std::vector<int>& neighbours) override {
    search_.radiusSearch((*cloud_)[point], radius, neighbours, distances_);
  }

 private:
  pcl::search::Search<PointT>& search_;
  typename pcl::PointCloud<PointT>::Ptr cloud_;
  std::vector<float> distances_;
};

}  // namespace detail
}  // namespace pcl_rms
