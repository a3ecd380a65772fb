#pragma once
// The method by brute force in doubles, sharing no code with the library.

#include <array>
#include <limits>
#include <vector>

#include "support/shapes.h"

namespace pcl_rms::test {

struct Oracle {
  std::vector<int> voxelize(const Shape& cloud) const;
  std::vector<double> flows(const Shape& cloud, const std::vector<int>& voxelized) const;
  /// Steps 5 to 10.
  std::vector<int> pick(const Shape& cloud, const std::vector<int>& voxelized,
                        const std::vector<double>& flows) const;

  Xyz leaf{0.4F, 0.4F, 0.4F};
  Xyz sensor{};
  double lambda = 0.004;
  int bins = 10;
  int rows = 0;
  int columns = 0;
  double fov_degrees = 0;
  float min_range = 0;
  float max_range = std::numeric_limits<float>::infinity();
  int min_points = 0;
  int max_points = std::numeric_limits<int>::max();
  float output_leaf = 0;
};

}  // namespace pcl_rms::test
