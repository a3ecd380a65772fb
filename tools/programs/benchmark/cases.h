#pragma once
// What the benchmark runs, and on which clouds.

#include <pcl/point_cloud.h>
#include <pcl/point_types.h>

#include <functional>
#include <map>
#include <string>
#include <vector>

namespace pcl_rms::tools {

using Cloud = pcl::PointCloud<pcl::PointXYZI>;
using Clouds = std::vector<Cloud::Ptr>;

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

/// Filters one frame.
using Step = std::function<void(std::size_t frame)>;

struct Contender {
  std::string name;
  /// Prepares whatever is not to be timed. The clouds outlive the step.
  std::function<Step(const Clouds&)> start;
  /// What its ratio is taken against, if not VoxelGrid.
  std::function<Step(const Clouds&)> rival{};
};

/// A step that runs the filter, which it keeps, as a user would.
template <typename FilterPtr, typename CloudPtr>
Step stepOf(const FilterPtr& filter, const std::vector<CloudPtr>& clouds) {
  const auto output = std::make_shared<typename CloudPtr::element_type>();
  return [filter, clouds, output](std::size_t frame) {
    filter->setInputCloud(clouds[frame]);
    filter->filter(*output);
  };
}

Contender voxelGrid();

Contender sampler(const std::string& label, const std::string& name,
                  const std::map<std::string, std::string>& parameters = {});
/// Every sampler at its defaults, and the settings and kinds of cloud that cost more.
std::vector<Contender> samplers();
/// RMS and balanced sampling on each instruction set below the widest.
std::vector<Contender> narrowVectors();

Contender centroidGrid();
/// The outlier filters, the normals and the tree.
std::vector<Contender> neighbourNamesakes();

/// Prints tables of whole jobs of registration, on real scans unless the folder is empty.
void compareRegistrations(const std::string& data_folder);

}  // namespace pcl_rms::tools
