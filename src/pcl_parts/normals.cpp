#include "pcl_parts/normals.h"

#include <pcl/features/normal_3d.h>
#include <pcl/kdtree/kdtree_flann.h>
#include <pcl/point_types.h>

#include <stdexcept>
#include <string>

#include "kernels/parallel.h"

namespace pcl_rms::detail {
namespace {

using Directions = std::vector<Eigen::Vector3d>;

/// A normal whose length is this near to 1 is a unit. It still falls in one of PCL's bins.
constexpr double kRounding = 4e-7;

Directions readNormals(const Job& job, const Voxels& voxels, const CloudView& given) {
  if (given.size != job.cloud.size) {
    throw std::runtime_error("there are " + std::to_string(given.size) + " normals for " +
                             std::to_string(job.cloud.size) + " input points");
  }
  Directions directions;
  for (const Point& voxel : voxels.points) {
    const std::uint8_t* normal = given.point(voxel.index);
    directions.emplace_back(readCoordinate(normal, given.axes[0]),
                            readCoordinate(normal, given.axes[1]),
                            readCoordinate(normal, given.axes[2]));
  }
  return directions;
}

Directions estimateNormals(const Job& job, const Voxels& voxels, const NormalSettings& settings) {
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
  const std::size_t parts = partCount(job.settings.threads, cloud->size(), 500);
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

std::vector<Normal> findNormals(const Job& job, const NormalSettings& settings) {
  const bool takes_all =
      settings.is_as_in_pcl && !job.settings.has_leaf && job.settings.min_points_per_voxel <= 1;
  const Voxels& voxels = voxelize(job, 0, takes_all ? Kept::All : Kept::First);
  const bool is_as_given = settings.is_as_in_pcl && settings.given != nullptr;
  const Directions directions = settings.given != nullptr
                                    ? readNormals(job, voxels, *settings.given)
                                    : estimateNormals(job, voxels, settings);
  const Eigen::Vector3d sensor(voxels.frame.sensor.data());
  std::vector<Normal> normals;
  for (std::size_t i = 0; i < directions.size(); ++i) {
    const Point& p = voxels.points[i];
    const double length = directions[i].norm();
    if (std::isfinite(length) && length > 0) {
      const bool faces_away =
          !is_as_given && directions[i].dot(sensor - Eigen::Vector3d(p.x, p.y, p.z)) < 0;
      const double scale = is_as_given && std::abs(length - 1) < kRounding ? 1 : length;
      const Eigen::Vector3f unit = (directions[i] / (faces_away ? -scale : scale)).cast<float>();
      normals.push_back({static_cast<int>(i), {unit.x(), unit.y(), unit.z()}});
    }
  }
  return normals;
}

std::size_t countFor(const Job& job, const NormalSettings& settings, std::size_t wanted,
                     std::size_t available) {
  return limitedCount(settings.count >= 0 ? settings.count : wanted, available, job.settings);
}

}  // namespace pcl_rms::detail
