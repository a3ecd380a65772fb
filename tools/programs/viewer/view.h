#pragma once
// What the viewer shows, apart from how.

#include <Eigen/Core>
#include <string>
#include <vector>

#include "sampling/method.h"

namespace pcl_rms::tools {

struct ColouredPoint {
  Eigen::Vector3f position;
  Eigen::Vector3f colour;  ///< Red, green and blue, 0 to 255.
};

struct View {
  struct Pane {
    std::string caption;
    std::vector<ColouredPoint> sample;
  };

  View(const Scan& scan, const std::vector<MethodSpec>& methods);

  std::vector<Eigen::Vector3f> points;  ///< The finite ones.
  std::vector<Pane> panes;
  Eigen::Vector3f centre = Eigen::Vector3f::Zero();
  float radius = 1;  ///< About the centre, of most of the voxelized points.
  /// Whether it is organized, and lies before a camera at the origin that looks along z or -z.
  bool is_depth_frame;
};

}  // namespace pcl_rms::tools
