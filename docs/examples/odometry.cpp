// Registers each scan to the one before, and prints the sensor's positions.

#include <pcl/registration/gicp.h>
#include <pcl_rms/accelerated.h>

#include <iostream>

#include "read_scan.h"

using Gicp = pcl::GeneralizedIterativeClosestPoint<Point, Point>;

int main(int argc, char** argv) try {
  if (argc < 3) {
    std::cerr << "Usage: odometry SCAN.pcd SCAN.pcd...\n";
    return 1;
  }
  pcl_rms::Accelerated<Gicp> gicp;  // CHANGED from Gicp
  gicp.setMaxCorrespondenceDistance(1);

  Cloud::Ptr previous = readScan(argv[1], 0.4F);
  Eigen::Matrix4f step = Eigen::Matrix4f::Identity();
  Eigen::Matrix4f pose = Eigen::Matrix4f::Identity();
  for (int i = 2; i < argc; ++i) {
    const Cloud::Ptr scan = readScan(argv[i], 0.4F);
    Cloud moved;
    gicp.setInputTarget(previous);
    gicp.setInputSource(scan);
    gicp.align(moved, step);
    step = gicp.getFinalTransformation();
    pose *= step;
    previous = scan;
    std::cout << pose(0, 3) << " " << pose(1, 3) << " " << pose(2, 3) << "\n";
  }
} catch (const std::exception& error) {
  std::cerr << error.what() << "\n";
  return 1;
}
