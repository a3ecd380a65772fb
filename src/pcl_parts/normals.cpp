#include "pcl_parts/normals.h"

#include <pcl/features/normal_3d.h>
#include <pcl/kdtree/kdtree_flann.h>
#include <pcl/point_types.h>

#include <cmath>
#include <cstdint>

#include "kernels/parallel.h"
#include "voxels/point_reader.h"

namespace pcl_rms::detail {
namespace {

using Directions = std::vector<Eigen::Vector3d>;

/// A normal whose length is this near to 1 is a unit.
constexpr double kRounding = 4e-7;

Directions readNormals(const Voxels& voxels, const CloudView& given) {
  Directions directions;
  for (const Point& voxel : voxels.points) {
    const std::uint8_t* normal = given.point(voxel.index);
    directions.emplace_back(readCoordinate(normal, given.axes[0]),
                            readCoordinate(normal, given.axes[1]),
                            readCoordinate(normal, given.axes[2]));
  }
  return directions;
}

Directions estimateNormals(const Voxels& voxels, const NormalSettings& settings, int threads) {
  // FLANN returns no defined neighbours for a point whose squared distances overflow.
  constexpr float kFurthest = 1e18F;
  pcl::PointCloud<pcl::PointXYZ>::Ptr cloud(new pcl::PointCloud<pcl::PointXYZ>);
  std::vector<std::size_t> positions;
  for (std::size_t i = 0; i < voxels.points.size(); ++i) {
    const pcl::PointXYZ point(voxels.points[i].x, voxels.points[i].y, voxels.points[i].z);
    if (point.getVector3fMap().cwiseAbs().maxCoeff() < kFurthest) {
      cloud->push_back(point);
      positions.push_back(i);
    }
  }
  Directions directions(voxels.points.size(), Eigen::Vector3d::Zero());
  if (cloud->empty()) {
    return directions;
  }
  pcl::KdTreeFLANN<pcl::PointXYZ> tree;
  tree.setInputCloud(cloud);
  const std::size_t parts = partCount(threads, cloud->size(), 500);
  inParallel(parts, cloud->size(), [&](std::size_t /*part*/, std::size_t begin, std::size_t end) {
    std::vector<int> neighbours;
    std::vector<float> distances;
    pcl::PointCloud<pcl::PointXYZ> patch;
    for (std::size_t i = begin; i < end; ++i) {
      if (settings.k > 0) {
        tree.nearestKSearch((*cloud)[i], settings.k, neighbours, distances);
      } else {
        tree.radiusSearch((*cloud)[i], settings.radius, neighbours, distances);
      }
      // PCL 1.11 and older sum the squares of the coordinates in floats, so they must be small.
      patch.resize(neighbours.size());
      for (std::size_t k = 0; k < neighbours.size(); ++k) {
        patch[k].getVector3fMap() =
            (*cloud)[neighbours[k]].getVector3fMap() - (*cloud)[neighbours[0]].getVector3fMap();
      }
      Eigen::Vector4f plane;
      float curvature = 0;
      if (pcl::computePointNormal(patch, plane, curvature)) {
        directions[positions[i]] = plane.head<3>().cast<double>();
      }
    }
  });
  return directions;
}

}  // namespace

std::vector<Normal> findNormals(const Voxels& voxels, const NormalSettings& settings,
                                Lengths lengths, int threads) {
  const bool is_as_given = settings.is_as_in_pcl && settings.given != nullptr;
  const Directions directions = settings.given != nullptr
                                    ? readNormals(voxels, *settings.given)
                                    : estimateNormals(voxels, settings, threads);
  const Eigen::Vector3d sensor(voxels.frame.sensor.data());
  std::vector<Normal> normals;
  for (std::size_t i = 0; i < directions.size(); ++i) {
    const Point& p = voxels.points[i];
    const double length = directions[i].norm();
    if (const Eigen::Vector3f raw = directions[i].cast<float>();
        is_as_given && lengths == Lengths::AsInPcl && std::isfinite(raw.squaredNorm())) {
      normals.push_back({static_cast<int>(i), {raw.x(), raw.y(), raw.z()}});
    } else if (std::isfinite(length) && length > 0) {
      const bool faces_away =
          !is_as_given && directions[i].dot(sensor - Eigen::Vector3d(p.x, p.y, p.z)) < 0;
      const double scale = is_as_given && std::abs(length - 1) < kRounding ? 1 : length;
      const Eigen::Vector3f unit = (directions[i] / (faces_away ? -scale : scale)).cast<float>();
      normals.push_back({static_cast<int>(i), {unit.x(), unit.y(), unit.z()}});
    }
  }
  return normals;
}

}  // namespace pcl_rms::detail
