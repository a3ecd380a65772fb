#include "trials/registrations.h"

#include <pcl/features/normal_3d.h>
#include <pcl/registration/gicp.h>
#include <pcl/registration/ndt.h>
#include <pcl_rms/accelerated.h>
#include <pcl_rms/sampled_registration.h>
#include <pcl_rms/voxel_grid.h>

#include "formats/positions.h"
#include "sequence/sequence.h"
#include "trials/nanoflann_tree.h"

namespace pcl_rms::tools {
namespace {

using Gicp = pcl::GeneralizedIterativeClosestPoint<Surfel, Surfel>;

template <typename Base>
Base& make(Wrapping wrapping, Registrar& registrar) {
  auto* const ours = wrapping == Wrapping::Accelerated ? new Accelerated<Base> : nullptr;
  Base* const made = ours != nullptr                 ? ours
                     : wrapping == Wrapping::Sampled ? new SampledRegistration<Base>
                                                     : new Base;
  registrar.registration.reset(made);
  registrar.report = ours != nullptr ? &ours->getAlignReport() : nullptr;
  return *made;
}

}  // namespace

Registrar::Registrar(const std::string& base, Wrapping wrapping, double scale) {
  if (base == "GICP") {
    make<Gicp>(wrapping, *this).setTransformationEpsilon(5e-4 * scale);
  } else if (base == "NDT") {
    auto& ndt = make<pcl::NormalDistributionsTransform<Surfel, Surfel>>(wrapping, *this);
    ndt.setResolution(static_cast<float>(2 * scale));
    ndt.setStepSize(0.1 * scale);
    ndt.setTransformationEpsilon(1e-4 * scale * scale);
  } else {
    make<pcl::IterativeClosestPoint<Surfel, Surfel>>(wrapping, *this)
        .setTransformationEpsilon(1e-6 * scale * scale);
  }
  if (base == "point-to-plane ICP") {
    registration->setTransformationEstimation(
        pcl::make_shared<
            pcl::registration::TransformationEstimationPointToPlaneLLS<Surfel, Surfel>>());
  }
  if (wrapping == Wrapping::Nanoflann) {
    registration->setSearchMethodSource(pcl::make_shared<NanoflannTree<Surfel>>());
    registration->setSearchMethodTarget(pcl::make_shared<NanoflannTree<Surfel>>());
  }
  registration->setMaxCorrespondenceDistance(scale);
  registration->setMaximumIterations(35);
}

Pose Registrar::align(const Surfels::Ptr& source, const Surfels::Ptr& target,
                      const Pose& guess) const {
  if (target) {
    registration->setInputTarget(target);
  }
  registration->setInputSource(source);
  if (sampler != nullptr) {
    handOverCovariances(*sampler, dynamic_cast<Gicp&>(*registration));
  }
  Surfels moved;
  registration->align(moved, guess.matrix().cast<float>());
  return Pose(registration->getFinalTransformation().cast<double>());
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

Surfels::Ptr centroidsOf(const Surfels::Ptr& cloud, double leaf, Wrapping way) {
  pcl::VoxelGrid<Surfel> plain;
  VoxelGrid<Surfel> ours;
  pcl::VoxelGrid<Surfel>& grid = way == Wrapping::Plain ? plain : ours;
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

Pose finePose(const Surfels::Ptr& source, const Surfels::Ptr& target, const Pose& rough,
              double scale) {
  return Registrar("GICP", Wrapping::Plain, scale / 2)
      .align(centroidsOf(source, 0.2 * scale), centroidsOf(target, 0.2 * scale), rough);
}

}  // namespace pcl_rms::tools
