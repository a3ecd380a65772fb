#include "registration/voxel_map.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <tuple>

namespace pcl_rms::tools {

using Eigen::Vector3d;

Eigen::Vector3i VoxelMap::voxelOf(const Vector3d& point) const {
  constexpr double kLimit = 1e9;  // A run that has diverged must not overflow.
  return (point / voxel_).array().floor().min(kLimit).max(-kLimit).cast<int>();
}

void VoxelMap::add(const Points& points, const Pose& pose, const Covariances& covariances) {
  constexpr std::size_t kMostPoints = 20;
  const double squared_spacing = voxel_ * voxel_ / kMostPoints;
  for (std::size_t i = 0; i < points.size(); ++i) {
    const Vector3d point = pose * points[i];
    auto& [held, held_covariances] = voxels_[voxelOf(point)];
    const auto too_near = [&](const Vector3d& p) {
      return (p - point).squaredNorm() < squared_spacing;
    };
    if (held.size() < kMostPoints && std::none_of(held.begin(), held.end(), too_near)) {
      held.push_back(point);
      if (!covariances.empty()) {
        held_covariances.emplace_back(pose.linear() * covariances[i] * pose.linear().transpose());
      }
    }
  }
}

void VoxelMap::add(const VoxelMap& other) {
  std::vector<Eigen::Vector3i> order;  // The hash map's own would differ between its two kinds.
  order.reserve(other.voxels_.size());
  for (const auto& voxel : other.voxels_) {
    order.push_back(voxel.first);
  }
  std::sort(order.begin(), order.end(), [](const auto& a, const auto& b) {
    return std::tie(a.x(), a.y(), a.z()) < std::tie(b.x(), b.y(), b.z());
  });
  for (const Eigen::Vector3i& voxel : order) {
    const Surfels& held = other.voxels_.at(voxel);
    add(held.points, Pose::Identity(), held.covariances);
  }
}

void VoxelMap::update(const Points& points, const Pose& pose, const Covariances& covariances) {
  add(points, pose, covariances);
  for (auto voxel = voxels_.begin(); voxel != voxels_.end();) {
    const bool far = (voxel->second.points[0] - pose.translation()).squaredNorm() > range_ * range_;
    voxel = far ? voxels_.erase(voxel) : std::next(voxel);
  }
}

void VoxelMap::lookAround(const Vector3d& query, Surroundings& around) const {
  if (const Eigen::Vector3i home = voxelOf(query); home != around.home) {
    around.home = home;
    around.count = 0;
    for (int i = 0; i < 27; ++i) {  // The query's own voxel first: it most often holds the nearest.
      const auto step = [](int digit) { return (digit + 1) % 3 - 1; };
      const auto voxel = voxels_.find(home + Eigen::Vector3i(step(i), step(i / 3), step(i / 9)));
      if (voxel != voxels_.end()) {
        around.voxels[around.count++] = &voxel->second;
      }
    }
  }
}

VoxelMap::Nearest VoxelMap::nearest(const Vector3d& query, Surroundings& around,
                                    double reach) const {
  lookAround(query, around);
  Nearest best;
  double least = reach * reach;
  for (std::size_t v = 0; v < around.count; ++v) {
    const Points& points = around.voxels[v]->points;
    for (std::size_t i = 0; i < points.size(); ++i) {
      if (const double distance = (points[i] - query).squaredNorm(); distance < least) {
        least = distance;
        best = {around.voxels[v], i};
      }
    }
  }
  return best;
}

bool VoxelMap::findNearest(const Vector3d& query, Surroundings& around, Neighbours& found) const {
  lookAround(query, around);
  std::array<double, Neighbours::ColsAtCompileTime> distances{};
  distances.fill(HUGE_VAL);
  found.setZero();
  for (std::size_t v = 0; v < around.count; ++v) {
    for (const Vector3d& point : around.voxels[v]->points) {
      if (const double distance = (point - query).squaredNorm(); distance < distances.back()) {
        Eigen::Index place = found.cols() - 1;
        for (; place > 0 && distances[place - 1] > distance; --place) {
          distances[place] = distances[place - 1];
          found.col(place) = found.col(place - 1);
        }
        distances[place] = distance;
        found.col(place) = point;
      }
    }
  }
  return distances.back() < HUGE_VAL;
}

}  // namespace pcl_rms::tools
