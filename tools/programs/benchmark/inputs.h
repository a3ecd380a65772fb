#pragma once

#include <pcl/point_cloud.h>
#include <pcl/point_types.h>

#include <functional>
#include <string>
#include <vector>

#include "formats/scan.h"

namespace pcl_rms::tools {

using Cloud = pcl::PointCloud<pcl::PointXYZI>;
using Clouds = std::vector<Cloud::Ptr>;

/// Turned about z by `yaw`.
Cloud::Ptr cloudOf(const Scan& scan, double yaw = 0);

/// Frames to cycle through, so that neither the caches nor the branch predictor know the next.
struct Input {
  std::string name;
  std::function<Clouds()> load;
  std::string sensor;           ///< As the parameter of that name; empty if it is not known.
  bool fits_voxel_grid = true;  ///< Past 2^31 cells it would only copy its input.
};

/// The real sequences and scans in the data folder, or simulated ones if it is empty.
/// The first is the main one.
std::vector<Input> scanInputs(const std::string& data_folder);

Input shuffled(const Input& input);
/// Through a VoxelGrid.
Input thinned(const Input& input, float leaf);
/// All the frames in one cloud, each thinned, and 0.75 m ahead of the last.
Input submapOf(const Input& input);
/// The input's frames side by side in clouds of this many points.
Input tiled(const Input& input, std::size_t points);
/// The shapes that would make a neighbour search quadratic, each at two sizes.
std::vector<Input> worstShapes();

}  // namespace pcl_rms::tools
