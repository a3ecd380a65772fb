#pragma once
// The choices of PCL's own samplers, among voxelized points that have a unit normal.

#include <vector>

#include "pcl_parts/normals.h"

namespace pcl_rms::detail {

Positions pickByNormalBins(const Voxels& voxels, std::vector<Normal> normals, std::size_t count,
                           const NormalBins& bins);

/// `condition` gets the condition number of the picks.
Positions pickByCovariance(const Voxels& voxels, const std::vector<Normal>& normals,
                           std::size_t count, double& condition);

/// Writes the 6 x 6 matrix of pcl::CovarianceSampling. There must be some normals.
void writeCovarianceMatrix(const Voxels& voxels, const std::vector<Normal>& normals,
                           double* matrix);

}  // namespace pcl_rms::detail
