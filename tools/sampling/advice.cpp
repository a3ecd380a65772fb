#include "sampling/advice.h"

#include <pcl_rms/detail/quantile.h>

#include <Eigen/Geometry>
#include <algorithm>
#include <limits>

#include "cli/text.h"
#include "formats/positions.h"

namespace pcl_rms::tools {
namespace {

/// The median distance to the nearest other point, for a few probes by brute force.
double typicalSpacing(const Points& points) {
  constexpr std::size_t kProbes = 31;
  std::vector<double> nearest(kProbes, std::numeric_limits<double>::infinity());
  for (std::size_t probe = 0; probe < kProbes; ++probe) {
    const Eigen::Vector3d& from = points[probe * points.size() / kProbes];
    for (const Eigen::Vector3d& to : points) {
      nearest[probe] =
          &to == &from ? nearest[probe] : std::min(nearest[probe], (to - from).squaredNorm());
    }
  }
  return std::sqrt(detail::quantile(nearest));
}

}  // namespace

std::optional<std::string> adviseOnLeaf(const Scan& scan, const Method& run,
                                        const MethodSpec& method) {
  const std::vector<int> voxelized = run.voxelized();
  if (voxelized.empty()) {
    return scan.size() == 0 ? "there are no points" : "no point is finite and within the limits";
  }
  const std::string& librarys = run.workspace().warning();
  auto warning = librarys.empty() ? std::nullopt : std::optional(librarys);
  // A leaf with a long side is meant to flatten the cloud.
  if (method.hasAutomaticLeaf() || method.leaf() > 4 * method.leafSides().minCoeff()) {
    return warning;
  }
  const double leaf = method.leaf();
  const Positions positions(scan);
  const Points points = positions.at(voxelized);
  Eigen::AlignedBox3d box;
  for (const Eigen::Vector3d& point : points) {
    box.extend(point);
  }
  constexpr double kFewLeaves = 5;
  if (box.sizes().maxCoeff() < kFewLeaves * leaf && voxelized.size() * 2 <= scan.size()) {
    for (std::size_t i = 0; i < scan.size(); ++i) {
      box.extend(positions[i].allFinite() ? positions[i] : points[0]);
    }
    const double size = box.sizes().maxCoeff();
    if (size > 0 && size < kFewLeaves * leaf) {
      return "the cloud is only " + significant(size, 2) + " across, and a leaf of " +
             toText(leaf) + " leaves " + toText(points.size()) +
             " points; try --leaf auto, or --leaf " + significant(size / 50, 1);
    }
  }
  const double spacing =
      points.size() > 1 && points.size() * 4 > scan.size() ? typicalSpacing(points) : 0;
  if (spacing < 2 * leaf) {
    return warning;
  }
  const bool like_millimetres = box.sizes().maxCoeff() > 2000 && leaf < 10;
  return "points are about " + significant(spacing, 2) + " apart, so at a leaf of " + toText(leaf) +
         " most have no neighbours; try --leaf auto, or --leaf " + significant(2 * spacing, 1) +
         (like_millimetres ? ", or --leaf " + significant(1000 * leaf, 3) +
                                 " if the unit is millimetres (--unit mm converts them)"
                           : "");
}

void adviseOnLeaf(const Scan& scan, const MethodSpec& method, Notes& notes) {
  Method run(method.isVoxelGrid() || method.name == kUnsampled ? method.lendLeaf({"voxel", {}})
                                                               : method);
  run.sample(scan);
  if (const auto advice = adviseOnLeaf(scan, run, method);
      advice && std::count(notes.begin(), notes.end(), *advice) == 0) {
    notes.push_back(*advice);
  }
}

std::optional<std::string> adviseOnNoReturns(const Scan& scan, const std::vector<int>& voxelized) {
  const Positions positions(scan);
  const auto first = std::find_if(voxelized.begin(), voxelized.end(),
                                  [&](int i) { return positions[i].isZero(0); });
  std::size_t zeros = 0;
  for (std::size_t i = first != voxelized.end() ? *first : scan.size();
       i < scan.size() && zeros < 2; ++i) {
    zeros += positions[i].isZero(0) ? 1 : 0;
  }
  if (zeros < 2) {
    return std::nullopt;
  }
  return "several points are (0, 0, 0), as drivers store a missing return; --min-range 0.1 drops "
         "them";
}

}  // namespace pcl_rms::tools
