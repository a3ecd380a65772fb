#pragma once
// PCL's registration classes as a user sets them up, and the scans that they are tried on.

#include <pcl/point_types.h>
#include <pcl/registration/registration.h>
#include <pcl_rms/align_report.h>
#include <pcl_rms/sampler.h>

#include "sequence/sequence.h"

namespace pcl_rms::tools {

using Surfel = pcl::PointXYZINormal;
using Surfels = pcl::PointCloud<Surfel>;
using PclRegistration = pcl::Registration<Surfel, Surfel>;

inline const std::vector<std::string> kBases{"GICP", "NDT", "ICP", "point-to-plane ICP"};
enum class Wrapping { Plain, Nanoflann, Accelerated, Sampled };

struct Registrar {
  /// Its lengths are `scale` times those for a street: matches reach 1 m, and NDT's cells are 2 m.
  Registrar(const std::string& base, Wrapping wrapping, double scale = 1);

  /// With no target, it keeps the last one.
  Pose align(const Surfels::Ptr& source, const Surfels::Ptr& target, const Pose& guess) const;

  PclRegistration::Ptr registration;
  const AlignReport* report = nullptr;       ///< Of an accelerated one.
  const Sampler<Surfel>* sampler = nullptr;  ///< If set, a GICP takes its covariances.
};

/// Without missing points and no-returns.
Surfels::Ptr surfelsOf(const Scan& scan);
Surfels::Ptr centroidsOf(const Surfels::Ptr& cloud, double leaf, Wrapping way = Wrapping::Plain);
Surfels::Ptr movedBy(const Pose& pose, const Surfels& cloud);
void estimateNormals(const Surfels::Ptr& cloud);

/// Real poses are centimetres off. This is where PCL's GICP takes one, on voxels of 0.2 `scale`.
Pose finePose(const Surfels::Ptr& source, const Surfels::Ptr& target, const Pose& rough,
              double scale = 1);

}  // namespace pcl_rms::tools
