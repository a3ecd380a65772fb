// A user's file that compiles with plain PCL, so it must with us.

// clang-format off
#include <pcl/registration/icp.h>
#if __has_include(<X11/Xlib.h>)
#include <X11/Xlib.h>
#endif
// clang-format on

#include <pcl_rms/accelerated.h>
#include <pcl_rms/rms_filter.h>
#include <pcl_rms/sampled_registration.h>
#include <pcl_rms/sampler_factory.h>

using Point = pcl::PointXYZ;

namespace with_both_namespaces {  // The headers above name no class that PCL has.
using namespace pcl;
using namespace pcl_rms;
using Unambiguous =
    std::tuple<IterativeClosestPoint<Point, Point>, KdTreeFLANN<Point>, search::KdTree<Point>>;
}  // namespace with_both_namespaces

#undef Status  // PCL's own NDT cannot follow these.
#undef Success
#include <pcl_rms/gicp.h>
#include <pcl_rms/ndt.h>
#include <pcl_rms/normal_3d_omp.h>
#include <pcl_rms/radius_outlier_removal.h>
#include <pcl_rms/statistical_outlier_removal.h>
#include <pcl_rms/voxel_grid.h>

void useEachClass() {
  const pcl_rms::IterativeClosestPoint<Point, Point> icp;
  const pcl_rms::GeneralizedIterativeClosestPoint<Point, Point> gicp;
  const pcl_rms::NormalDistributionsTransform<Point, Point> ndt;
  const pcl_rms::SampledRegistration<pcl::IterativeClosestPoint<Point, Point>> sampled;
  const pcl_rms::NormalEstimationOMP<Point, pcl::Normal> normals(2);
  const pcl_rms::RadiusOutlierRemoval<Point> by_radius(true);
  const pcl_rms::StatisticalOutlierRemoval<Point> by_distance;
  const pcl_rms::StatisticalOutlierRemoval<pcl::PCLPointCloud2> of_buffer(true);
  const pcl_rms::VoxelGrid<Point> grid;
}
