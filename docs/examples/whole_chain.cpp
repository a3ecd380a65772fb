// Thins and cleans two scans, estimates their normals, and registers the second to the first.
// CHANGED from plain PCL: four includes, and the namespace of four classes.

#include <pcl/io/pcd_io.h>
#include <pcl_rms/icp.h>
#include <pcl_rms/normal_3d.h>
#include <pcl_rms/statistical_outlier_removal.h>
#include <pcl_rms/voxel_grid.h>

#include <chrono>
#include <iostream>

using Scan = pcl::PointCloud<pcl::PointXYZ>;
using Surface = pcl::PointCloud<pcl::PointNormal>;

Surface::Ptr surfaceOf(const Scan::Ptr& scan) {
  const Scan::Ptr thin(new Scan);
  pcl_rms::VoxelGrid<pcl::PointXYZ> grid;
  grid.setLeafSize(0.2F, 0.2F, 0.2F);
  grid.setInputCloud(scan);
  grid.filter(*thin);

  const Scan::Ptr clean(new Scan);
  pcl_rms::StatisticalOutlierRemoval<pcl::PointXYZ> outliers;
  outliers.setMeanK(50);
  outliers.setStddevMulThresh(1);
  outliers.setInputCloud(thin);
  outliers.filter(*clean);

  pcl::PointCloud<pcl::Normal> normals;
  pcl_rms::NormalEstimation<pcl::PointXYZ, pcl::Normal> estimation;
  estimation.setKSearch(20);
  estimation.setInputCloud(clean);
  estimation.compute(normals);

  Surface::Ptr surface(new Surface);
  pcl::concatenateFields(*clean, normals, *surface);
  return surface;
}

int main(int argc, char** argv) {
  const Scan::Ptr target(new Scan);
  const Scan::Ptr source(new Scan);
  if (argc != 3 || pcl::io::loadPCDFile(argv[1], *target) != 0 ||
      pcl::io::loadPCDFile(argv[2], *source) != 0) {
    std::cerr << "Usage: whole_chain TARGET.pcd SOURCE.pcd\n";
    return 1;
  }
  const auto start = std::chrono::steady_clock::now();

  pcl_rms::IterativeClosestPointWithNormals<pcl::PointNormal, pcl::PointNormal> icp;
  icp.setMaxCorrespondenceDistance(1);
  icp.setMaximumIterations(35);
  icp.setTransformationEpsilon(1e-6);
  icp.setInputTarget(surfaceOf(target));
  icp.setInputSource(surfaceOf(source));
  Surface moved;
  icp.align(moved);

  const std::chrono::duration<double, std::milli> time = std::chrono::steady_clock::now() - start;
  std::cout << time.count() << " ms, to the position\n"
            << icp.getFinalTransformation().col(3).head<3>().transpose() << "\n";
}
