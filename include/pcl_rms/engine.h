#pragma once
/// \file
/// The choice between the two implementations of pcl::RMSFilter.

/// Samplers for LiDAR scans that share the interface of pcl::RMSFilter.
namespace pcl_rms {

/// How pcl::RMSFilter voxelizes and finds neighbours. Both engines return identical indices.
enum class Engine {
  Grid,  ///< Hashed voxels and a sorted grid summed with SIMD. The default.
  Pcl    ///< The paper's construction: pcl::VoxelGrid and a PCL search.
};

}  // namespace pcl_rms
