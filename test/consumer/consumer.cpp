// A user's C++14 program with its own point type. It succeeds if every sampler does.

// OpenCV has a namespace of this name, which breaks FLANN's headers if they come later.
namespace cv {
namespace flann {}
}  // namespace cv
using namespace cv;

#include <pcl_rms/rms_filter.h>
#include <pcl_rms/sampler_factory.h>

#include <cstdio>

#if defined(FLANN_HPP_) || defined(FLANN_PARAMS_H_) || defined(FLANN_DEFINES_H_)
#error "a FLANN header is reachable from pcl_rms"
#endif

struct EIGEN_ALIGN16 RingPoint {
  PCL_ADD_POINT4D
  std::uint16_t ring;
};
POINT_CLOUD_REGISTER_POINT_STRUCT(RingPoint, (float, x, x)(float, y, y)(float, z, z)(std::uint16_t,
                                                                                     ring, ring))

template <typename PointT>
bool samples(const std::string& name, pcl_rms::Parameters parameters) {
  const typename pcl::PointCloud<PointT>::Ptr cloud(new pcl::PointCloud<PointT>(5000, 1));
  for (PointT& point : *cloud) {
    point.getVector3fMap() = Eigen::Vector3f::Random().cwiseProduct(Eigen::Vector3f(9, 9, 0.1F));
  }
  parameters["min-points"] = parameters["max-points"] = "200";
  const typename pcl::Filter<PointT>::Ptr filter = pcl_rms::makeSampler<PointT>(name, parameters);
  filter->setInputCloud(cloud);
  filter->filter(*cloud);
  std::printf("%s: %zu points\n", name.c_str(), cloud->size());
  return cloud->size() == 200;
}

int main() {
  bool all = samples<pcl::PointXYZ>("rms", {{"engine", "pcl"}});
  for (const pcl_rms::SamplerInfo& info : pcl_rms::listSamplers()) {
    all = samples<RingPoint>(info.name, {}) && samples<pcl::PointXYZ>(info.name, {}) && all;
  }
  return all ? 0 : 1;
}
