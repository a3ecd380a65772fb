// Normal-space and covariance sampling.

#include <pcl_rms/detail/baselines.h>
#include <pcl_rms/detail/stride.h>

#include <algorithm>
#include <cmath>
#include <stdexcept>
#include <string>
#include <utility>
#include <vector>

#include "pcl_parts/baselines.h"
#include "samplers/run.h"

namespace pcl_rms::detail {
namespace {

struct OrientedVoxels {
  const Voxels& voxels;
  std::vector<Normal> normals;
};

OrientedVoxels voxelizeWithNormals(const Job& job, const NormalSettings& settings,
                                   Lengths lengths = Lengths::AsInPcl) {
  const Voxels& voxels = voxelize(job, 0, keptBy(job.settings, settings.is_as_in_pcl));
  if (settings.given != nullptr && settings.given->size != job.cloud.size) {
    throw std::runtime_error("there are " + std::to_string(settings.given->size) + " normals for " +
                             std::to_string(job.cloud.size) + " input points");
  }
  return {voxels, findNormals(voxels, settings, lengths, job.settings.threads)};
}

/// How many of `available` points to keep, if the sampler itself would keep `wanted`.
std::size_t countFor(const Job& job, std::size_t wanted, std::size_t available) {
  return limitedCount(job.settings.count >= 0 ? job.settings.count : wanted, available,
                      job.settings);
}

std::int64_t directionCell(const std::array<float, 3>& normal, double resolution_degrees) {
  const auto cell = [&](double radians, double span_degrees) {
    const double last = std::ceil(span_degrees / resolution_degrees) - 1;
    return static_cast<std::int64_t>(std::min(radians * 180 / M_PI / resolution_degrees, last));
  };
  // Adding zero turns -0, which a flipped normal has, into 0.
  const double azimuth = std::atan2(normal[1] + 0.0, normal[0] + 0.0) + M_PI;
  const double elevation = std::asin(std::clamp<double>(normal[2], -1, 1)) + M_PI / 2;
  return cell(elevation, 180) << 32 | cell(azimuth, 360);
}

}  // namespace

void sampleNormalSpace(const Job& job, const NormalSettings& settings, double resolution_degrees) {
  std::vector<std::pair<std::int64_t, int>> by_cell;
  for (const Normal& normal : voxelizeWithNormals(job, settings, Lengths::Unit).normals) {
    by_cell.emplace_back(directionCell(normal.direction, resolution_degrees), normal.position);
  }
  std::sort(by_cell.begin(), by_cell.end());

  // Round r holds the r-th point of every cell that has one.
  std::vector<std::vector<int>> rounds(1);
  for (std::size_t i = 0, round = 0; i < by_cell.size(); ++i) {
    round = i > 0 && by_cell[i].first == by_cell[i - 1].first ? round + 1 : 0;
    rounds.resize(std::max(rounds.size(), round + 1));
    rounds[round].push_back(by_cell[i].second);
  }
  const std::size_t count = countFor(job, rounds[0].size(), by_cell.size());
  Positions picks;
  for (std::vector<int>& round : rounds) {
    keepEvenStride(round, count - picks.size());
    picks.insert(picks.end(), round.begin(), round.end());
  }
  keepAsSample(job, picks);
}

void sampleNormalBins(const Job& job, const NormalSettings& settings, const NormalBins& bins) {
  const auto [voxels, normals] = voxelizeWithNormals(job, settings);
  const std::size_t count = countFor(job, normals.size(), normals.size());
  keepAsSample(job, pickByNormalBins(voxels, normals, count, bins));
}

double sampleCovariance(const Job& job, const NormalSettings& settings, double ratio) {
  const auto [voxels, normals] = voxelizeWithNormals(job, settings);
  const long share = std::max(1L, std::lround(ratio * static_cast<double>(normals.size())));
  const std::size_t count = countFor(job, share, normals.size());
  double condition = 0;
  keepAsSample(job, pickByCovariance(voxels, normals, count, condition));
  return condition;
}

void findCovarianceMatrix(const Job& job, NormalSettings settings, double* matrix) {
  settings.is_as_in_pcl = true;
  const auto [voxels, normals] = voxelizeWithNormals(job, settings);
  if (normals.empty()) {
    throw std::runtime_error("no point has a normal");
  }
  writeCovarianceMatrix(voxels, normals, matrix);
}

}  // namespace pcl_rms::detail
