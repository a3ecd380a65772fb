// PCL's own registration, from a sampled source. It prints a table of errors and times.

#include <pcl/filters/voxel_grid.h>
#include <pcl/registration/gicp.h>
#include <pcl/registration/icp.h>
#include <pcl/registration/ndt.h>
#include <pcl_rms/sampler_factory.h>

#include "cli/stopwatch.h"
#include "support/clouds.h"
#include "support/scans.h"
#include "support/workbench.h"

namespace pcl_rms::test {
namespace {

Cloud::Ptr filtered(pcl::Filter<Point>& filter, const Cloud::Ptr& cloud) {
  auto output = pcl::make_shared<Cloud>();
  filter.setInputCloud(cloud);
  filter.filter(*output);
  return output;
}

class PclRegistration : public RealData {
 protected:
  /// Without the no-returns, which the scans hold at zero.
  Cloud::Ptr load(const std::string& name, const std::string& leaf) const {
    const auto cloud = pcl::make_shared<Cloud>();
    pcl::PCLPointCloud2 blob = parsed(name, read("data/scans/" + name)).cloud;
    blob.fields.back().name = "intensity";
    pcl::fromPCLPointCloud2(blob, *cloud);
    return filtered(*makeSampler<Point>("voxel", {{"leaf", leaf}, {"min-range", "0.5"}}), cloud);
  }

  void check(pcl::Registration<Point, Point>& method) {
    const Cloud::Ptr source = load("hdl32_source.ply", "1e-4");
    method.setInputTarget(load("hdl32_target.ply", "0.25"));
    method.setMaximumIterations(100);
    Eigen::Isometry3f reference;
    std::istringstream numbers(read("data/scans/hdl32_T_target_source.txt"));
    for (int i = 0; i < 16; ++i) {
      numbers >> reference(i / 4, i % 4);
    }

    const auto near = [](const Eigen::Isometry3f& a, const Eigen::Isometry3f& b) {
      return std::pair((a.inverse() * b).translation().norm(),
                       Eigen::AngleAxisf((a.inverse() * b).linear()).angle() * 180 / M_PI);
    };
    const auto align = [&](const std::string& name, pcl::Filter<Point>* filter) {
      tools::Stopwatch watch;
      method.setInputSource(filter != nullptr ? filtered(*filter, source) : source);
      Cloud moved;
      method.align(moved);
      Eigen::Isometry3f found(method.getFinalTransformation());
      std::printf("%-12s %6zu points %8.1f ms %6.1f cm %5.2f deg\n", name.c_str(), moved.size(),
                  watch.lap(), 100 * near(found, reference).first, near(found, reference).second);
      return found;
    };
    const auto within = [&](const Eigen::Isometry3f& a, const Eigen::Isometry3f& b) {
      return near(a, b).first <= 0.05 && near(a, b).second <= 0.5;
    };

    const Eigen::Isometry3f whole = align("whole", nullptr);
    pcl::VoxelGrid<Point> grid;
    grid.setLeafSize(0.4F, 0.4F, 0.4F);
    align("VoxelGrid", &grid);
    for (const SamplerInfo& info : listSamplers<Point>()) {
      // Covariance sampling takes the far points first, and misses by decimetres below this share.
      const Parameters parameters =
          info.name == "covariance" ? Parameters{{"sampling-ratio", "0.8"}} : Parameters();
      const Eigen::Isometry3f found =
          align(info.name, makeSampler<Point>(info.name, parameters).get());
      // Where the whole scan misses too, the sample must end beside it, or miss by less.
      const auto [metres, degrees] = near(found, reference);
      const bool closer =
          metres <= near(whole, reference).first && degrees <= near(whole, reference).second;
      EXPECT_TRUE(within(found, reference) ||
                  (!within(whole, reference) && (closer || within(found, whole))))
          << info.name;
    }
  }
};

TEST_F(PclRegistration, Icp) {
  pcl::IterativeClosestPoint<Point, Point> icp;
  icp.setMaxCorrespondenceDistance(1);
  icp.setTransformationEpsilon(1e-8);
  check(icp);
}

TEST_F(PclRegistration, Gicp) {
  pcl::GeneralizedIterativeClosestPoint<Point, Point> gicp;
  // For a sparse source. At 1 m and 20 neighbours it ends a degree off, from a VoxelGrid's too.
  gicp.setMaxCorrespondenceDistance(0.5);
  gicp.setCorrespondenceRandomness(10);
  check(gicp);
}

TEST_F(PclRegistration, Ndt) {
  pcl::NormalDistributionsTransform<Point, Point> ndt;
  ndt.setResolution(1);
  ndt.setTransformationEpsilon(1e-6);
  check(ndt);
}

}  // namespace
}  // namespace pcl_rms::test
