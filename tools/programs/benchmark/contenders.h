#pragma once

#include <functional>
#include <map>
#include <string>
#include <vector>

#include "programs/benchmark/inputs.h"

namespace pcl_rms::tools {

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
/// PCL's other filters, and one bare read of the input.
std::vector<Contender> peers();

Contender sampler(const std::string& label, const std::string& name,
                  const std::map<std::string, std::string>& parameters = {});
/// Every sampler at its defaults, RMS's other engine, RMS on two threads, and with covariances.
std::vector<Contender> samplers();
/// RMS and balanced sampling on each instruction set below the widest.
std::vector<Contender> narrowVectors();
/// RMS with a new object each scan, and on other kinds of cloud.
std::vector<Contender> rmsVariants();

Contender centroidGrid();
/// The outlier filters, the normals and the tree.
std::vector<Contender> neighbourNamesakes();

/// Mean milliseconds in each stage of RMS.
std::map<std::string, double> timeStages(const Clouds& clouds);

}  // namespace pcl_rms::tools
