#include <algorithm>
#include <cmath>
#include <map>

#include "formats/positions.h"
#include "registration/features.h"

namespace pcl_rms::tools {
namespace {

constexpr double kDegree = M_PI / 180;

/// Grows from 0 to 4 with the azimuth, and costs less.
double turnOf(const Eigen::Vector3d& p) {
  const double share = p.x() / (std::abs(p.x()) + std::abs(p.y()) + 1e-30);
  return p.y() < 0 ? 1 + share : 3 - share;
}

/// In a file stored beam by beam, a beam ends where the elevation jumps. That also holds where
/// beams overlap in elevation, as KITTI's do. Nothing if the file is not stored so.
std::vector<Ring> ringsInFileOrder(const Ring& valid, const std::vector<double>& elevations) {
  std::vector<Ring> rings;
  for (std::size_t i = 0; i < valid.size(); ++i) {
    if (i == 0 || std::abs(elevations[i] - elevations[i - 1]) > 0.3 * kDegree) {
      rings.emplace_back();
    }
    rings.back().push_back(valid[i]);
  }
  return rings.size() * 10 < valid.size() ? rings : std::vector<Ring>();
}

/// The elevations between beams: midway between the peaks of their histogram.
std::vector<double> beamBorders(const std::vector<double>& elevations) {
  constexpr double kBin = 0.05 * kDegree;
  constexpr int kPeakWidth = 3;
  std::vector<std::size_t> counts(static_cast<std::size_t>(M_PI / kBin) + 1 + 2L * kPeakWidth);
  for (const double elevation : elevations) {
    ++counts[static_cast<std::size_t>((elevation + M_PI / 2) / kBin) + kPeakWidth];
  }
  const std::size_t least = *std::max_element(counts.begin(), counts.end()) / 20;
  std::vector<double> borders;
  double last_peak = -M_PI;
  for (auto bin = counts.begin() + kPeakWidth; bin + kPeakWidth < counts.end(); ++bin) {
    if (*bin > least && std::max_element(bin - kPeakWidth, bin + kPeakWidth + 1) == bin) {
      const double peak =
          (static_cast<double>(bin - counts.begin()) - kPeakWidth + 0.5) * kBin - M_PI / 2;
      borders.push_back((last_peak + peak) / 2);
      last_peak = peak;
    }
  }
  return borders;
}

/// Whether the elevation changes less down an organized cloud's columns than along its rows, as in
/// RoboSense's.
bool hasBeamsInColumns(const Scan& scan) {
  const Positions positions(scan);
  const std::size_t width = scan.cloud.width;
  const auto rise = [&](std::size_t i) { return positions[i].z() / positions[i].norm(); };
  int lead = 0;
  for (std::size_t i = 0; i + width < scan.size(); i += scan.size() / 1000 | 1) {
    const double along = std::abs(rise(i + 1) - rise(i));
    const double down = std::abs(rise(i + width) - rise(i));
    lead += static_cast<int>(down < along) - static_cast<int>(along < down);
  }
  return lead > 0;
}

}  // namespace

std::vector<Ring> findRings(const Scan& scan, double min_range, double max_range) {
  const Positions positions(scan);
  const Field* field = findField(scan.cloud.fields, "ring");
  field = field != nullptr ? field : findField(scan.cloud.fields, "channel");
  const bool by_elevation = field == nullptr && scan.cloud.height <= 1;
  const bool in_columns = field == nullptr && !by_elevation && hasBeamsInColumns(scan);
  Ring valid;
  std::vector<double> elevations;
  for (std::size_t i = 0; i < scan.size(); ++i) {
    const Eigen::Vector3d p = positions[i];
    if (const double range = p.norm(); range > 0 && range >= min_range && range <= max_range) {
      valid.push_back(static_cast<int>(i));
      elevations.push_back(by_elevation ? std::asin(std::clamp(p.z() / range, -1.0, 1.0)) : 0);
    }
  }
  std::vector<Ring> rings =
      by_elevation ? ringsInFileOrder(valid, elevations) : std::vector<Ring>();
  if (!rings.empty()) {
    return rings;
  }

  const std::vector<double> borders =
      by_elevation ? beamBorders(elevations) : std::vector<double>();
  std::map<double, std::vector<std::pair<double, int>>> beams;
  for (std::size_t i = 0; i < valid.size(); ++i) {
    const auto row =
        by_elevation
            ? std::upper_bound(borders.begin(), borders.end(), elevations[i]) - borders.begin()
        : in_columns ? valid[i] % scan.cloud.width
                     : valid[i] / scan.cloud.width;
    const double beam = field != nullptr
                            ? loadValue(field->datatype, scan.point(valid[i]) + field->offset)
                            : static_cast<double>(row);
    if (std::isfinite(beam)) {
      beams[beam].emplace_back(turnOf(positions[valid[i]]), valid[i]);
    }
  }
  for (auto& [beam, points] : beams) {
    if (!std::is_sorted(points.begin(), points.end())) {
      std::sort(points.begin(), points.end());
    }
    Ring& ring = rings.emplace_back(points.size());
    std::transform(points.begin(), points.end(), ring.begin(), [](auto p) { return p.second; });
  }
  return rings;
}

}  // namespace pcl_rms::tools
