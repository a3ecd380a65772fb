// Crops a scan, removes its outliers, and samples it.

#include <pcl/filters/crop_box.h>
#include <pcl/filters/statistical_outlier_removal.h>
#include <pcl/io/pcd_io.h>
#include <pcl_rms/rms_filter.h>

#include <iostream>

using Point = pcl::PointXYZ;
using Cloud = pcl::PointCloud<Point>;

int main(int argc, char** argv) try {
  const Cloud::Ptr cloud(new Cloud);
  if (argc != 3 || pcl::io::loadPCDFile(argv[1], *cloud) != 0) {
    std::cerr << "Usage: filter_chain SCAN.pcd SAMPLE.pcd\n";
    return 1;
  }
  std::cout << cloud->size() << " points in\n";

  pcl::CropBox<Point> crop;
  crop.setMin({-50, -50, -5, 1});
  crop.setMax({50, 50, 10, 1});
  crop.setInputCloud(cloud);
  crop.filter(*cloud);

  pcl::StatisticalOutlierRemoval<Point> clean;
  clean.setMeanK(8);
  clean.setStddevMulThresh(3);
  clean.setInputCloud(cloud);
  clean.filter(*cloud);

  // A sample goes last: its points are too scattered for any step that looks at neighbours.
  pcl::RMSFilter<Point> thin;  // CHANGED from pcl::VoxelGrid<Point>
  thin.setLeafSize(0.5F, 0.5F, 0.5F);
  thin.setInputCloud(cloud);
  thin.filter(*cloud);

  std::cout << cloud->size() << " points out\n";
  return pcl::io::savePCDFileBinary(argv[2], *cloud) == 0 ? 0 : 1;
} catch (const std::exception& error) {
  std::cerr << error.what() << "\n";
  return 1;
}
