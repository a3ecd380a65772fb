// Follows scans through a map from its origin, and prints the sensor's positions.

#include <pcl/registration/ndt.h>
#include <pcl_rms/accelerated.h>

#include <iostream>

#include "read_scan.h"

using Ndt = pcl::NormalDistributionsTransform<Point, Point>;

int main(int argc, char** argv) try {
  if (argc < 3) {
    std::cerr << "Usage: localization MAP.pcd SCAN.pcd...\n";
    return 1;
  }
  pcl_rms::Accelerated<Ndt> ndt;  // CHANGED from Ndt
  ndt.setResolution(2);
  ndt.setTransformationEpsilon(1e-4);
  ndt.setInputTarget(readScan(argv[1], 0.2F));

  Eigen::Matrix4f pose = Eigen::Matrix4f::Identity();
  for (int i = 2; i < argc; ++i) {
    Cloud moved;
    ndt.setInputSource(readScan(argv[i], 0.4F));
    ndt.align(moved, pose);
    pose = ndt.getFinalTransformation();
    std::cout << pose(0, 3) << " " << pose(1, 3) << " " << pose(2, 3) << "\n";
  }
} catch (const std::exception& error) {
  std::cerr << error.what() << "\n";
  return 1;
}
