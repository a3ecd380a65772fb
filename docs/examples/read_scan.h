#pragma once

#include <pcl/filters/voxel_grid.h>
#include <pcl/io/pcd_io.h>

#include <stdexcept>
#include <string>

using Point = pcl::PointXYZ;
using Cloud = pcl::PointCloud<Point>;

/// A PCD file's points, through a VoxelGrid. That stays in front of an accelerated class.
inline Cloud::Ptr readScan(const std::string& path, float leaf) {
  Cloud::Ptr cloud(new Cloud);
  if (pcl::io::loadPCDFile(path, *cloud) != 0) {
    throw std::runtime_error("cannot read " + path);
  }
  pcl::VoxelGrid<Point> grid;
  grid.setLeafSize(leaf, leaf, leaf);
  grid.setInputCloud(cloud);
  grid.filter(*cloud);
  return cloud;
}
