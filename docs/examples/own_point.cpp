// Thins a scan of a point type that PCL does not have. Each kept point still has its own ring.

#define PCL_NO_PRECOMPILE  // As PCL's own filters need for such a type.
#include <pcl/io/pcd_io.h>
#include <pcl_rms/rms_filter.h>

#include <iostream>
#include <set>

struct EIGEN_ALIGN16 RingPoint {
  PCL_ADD_POINT4D
  float ring;  // Of the type in the file: a Velodyne's driver writes a std::uint16_t.
};
POINT_CLOUD_REGISTER_POINT_STRUCT(RingPoint,
                                  (float, x, x)(float, y, y)(float, z, z)(float, ring, ring))

int main(int argc, char** argv) try {
  const pcl::PointCloud<RingPoint>::Ptr cloud(new pcl::PointCloud<RingPoint>);
  if (argc != 2 || pcl::io::loadPCDFile(argv[1], *cloud) != 0) {
    std::cerr << "Usage: own_point SCAN.pcd\n";
    return 1;
  }

  pcl::RMSFilter<RingPoint> thin;  // CHANGED from pcl::VoxelGrid<RingPoint>
  thin.setLeafSize(0.5F, 0.5F, 0.5F);
  thin.setInputCloud(cloud);
  thin.filter(*cloud);

  std::set<float> rings;
  for (const RingPoint& point : *cloud) {
    rings.insert(point.ring);
  }
  std::cout << cloud->size() << " points of " << rings.size() << " rings\n";
} catch (const std::exception& error) {
  std::cerr << error.what() << "\n";
  return 1;
}
