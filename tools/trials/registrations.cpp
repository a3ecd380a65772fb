#include "trials/registrations.h"

#include <pcl/features/normal_3d.h>
#include <pcl/filters/voxel_grid.h>
#include <pcl/registration/gicp.h>
#include <pcl/registration/ndt.h>
#include <pcl_rms/accelerated.h>
#include <pcl_rms/sampled_registration.h>

#include "formats/positions.h"
#include "sequence/ground_truth.h"

namespace pcl_rms::tools {
namespace {

using Gicp = pcl::GeneralizedIterativeClosestPoint<Surfel, Surfel>;

template <typename Base>
pcl::shared_ptr<Base> wrapped(Wrapping wrapping, double scale) {
  pcl::shared_ptr<Base> made(wrapping == Wrapping::Accelerated ? new Accelerated<Base>
                             : wrapping == Wrapping::Sampled   ? new SampledRegistration<Base>
                                                               : new Base);
  made->setMaxCorrespondenceDistance(scale);
  made->setMaximumIterations(35);
  return made;
}

}  // namespace

PclRegistration::Ptr makeRegistration(const std::string& base, Wrapping wrapping, double scale) {
  if (base == "GICP") {
    const auto gicp = wrapped<Gicp>(wrapping, scale);
    gicp->setTransformationEpsilon(5e-4 * scale);
    return gicp;
  }
  if (base == "NDT") {
    const auto ndt = wrapped<pcl::NormalDistributionsTransform<Surfel, Surfel>>(wrapping, scale);
    ndt->setResolution(static_cast<float>(2 * scale));
    ndt->setStepSize(0.1 * scale);
    ndt->setTransformationEpsilon(1e-4 * scale * scale);
    return ndt;
  }
  const auto icp = wrapped<pcl::IterativeClosestPoint<Surfel, Surfel>>(wrapping, scale);
  icp->setTransformationEpsilon(1e-6 * scale * scale);
  if (base != "ICP") {
    icp->setTransformationEstimation(
        pcl::make_shared<
            pcl::registration::TransformationEstimationPointToPlaneLLS<Surfel, Surfel>>());
  }
  return icp;
}

void handOver(const Sampler<Surfel>& sampler, PclRegistration& registration) {
  if (auto* gicp = dynamic_cast<Gicp*>(&registration)) {
    handOverCovariances(sampler, gicp);
  }
}

Pose registered(PclRegistration& registration, const Pose& guess) {
  Surfels moved;
  registration.align(moved, guess.matrix().cast<float>());
  return Pose(registration.getFinalTransformation().cast<double>());
}

Surfels::Ptr surfelsOf(const Scan& scan) {
  const Positions positions(scan);
  Surfels::Ptr cloud(new Surfels);
  for (std::size_t i = 0; i < scan.size(); ++i) {
    if (const Eigen::Vector3f p = positions[i].cast<float>(); p.allFinite() && !p.isZero()) {
      cloud->push_back({});
      cloud->back().getVector3fMap() = p;
    }
  }
  return cloud;
}

Surfels::Ptr centroidsOf(const Surfels::Ptr& cloud, double leaf) {
  pcl::VoxelGrid<Surfel> grid;
  grid.setLeafSize(Eigen::Vector4f::Constant(static_cast<float>(leaf)));
  grid.setInputCloud(cloud);
  Surfels::Ptr centroids(new Surfels);
  grid.filter(*centroids);
  return centroids;
}

Surfels::Ptr movedBy(const Pose& pose, const Surfels& cloud) {
  Surfels::Ptr moved(new Surfels);
  pcl::transformPointCloud(cloud, *moved, pose.matrix());
  return moved;
}

void estimateNormals(const Surfels::Ptr& cloud) {
  pcl::NormalEstimation<Surfel, Surfel> estimation;
  estimation.setKSearch(15);
  estimation.setInputCloud(cloud->makeShared());
  estimation.compute(*cloud);
}

Sequence realSequence(const Path& data, const std::string& name) {
  const Path folder = data / "sequences" / name;
  Notes notes;
  Sequence sequence = openSequence(folder, {}, notes);
  addGroundTruth(sequence, {folder / "poses.txt", "none"}, notes);
  return sequence;
}

Pose finePose(const Surfels::Ptr& source, const Surfels::Ptr& target, const Pose& rough,
              double scale) {
  const auto gicp = makeRegistration("GICP", Wrapping::Plain, scale / 2);
  gicp->setInputTarget(centroidsOf(target, 0.2 * scale));
  gicp->setInputSource(centroidsOf(source, 0.2 * scale));
  return registered(*gicp, rough);
}

}  // namespace pcl_rms::tools
