#pragma once

#include <pcl/PCLPointCloud2.h>

#include <array>
#include <string>
#include <vector>

namespace pcl_rms::tools {

/// A sensor's position x, y, z and orientation w, x, y, z, as in a PCD file.
using Viewpoint = std::array<double, 7>;
constexpr Viewpoint kNoViewpoint{0, 0, 0, 1, 0, 0, 0};

/// A cloud as a file holds it. Its rows are not padded, and x, y and z are floats or doubles.
struct Scan {
  std::size_t size() const { return std::size_t{cloud.width} * cloud.height; }
  const std::uint8_t* point(std::size_t index) const {
    return cloud.data.data() + index * cloud.point_step;
  }

  pcl::PCLPointCloud2 cloud;
  Viewpoint viewpoint = kNoViewpoint;
};

/// What the user should be told although the work went on, such as a dropped field.
using Notes = std::vector<std::string>;

}  // namespace pcl_rms::tools
