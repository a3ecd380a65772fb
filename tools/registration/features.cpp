#include "registration/features.h"

#include <algorithm>

#include "formats/positions.h"

namespace pcl_rms::tools {
namespace {

enum class Kind : std::uint8_t { Neither, Edge, Plane };

constexpr std::size_t kSide = 5;  ///< Neighbours on each side.

/// The curvature is the length of the sum of the offsets to the neighbours, over the sum of their
/// lengths: 0 on a line, 0.7 at a right angle, near 1 at a jump in depth. Range noise alone gives
/// near points a high one, so a short sum counts as flat.
void classify(const Points& points, const Ring& ring, std::vector<Kind>& kinds) {
  constexpr double kFlat = 0.25;
  constexpr double kSharp = 0.45;
  constexpr double kNoiseSum = 0.3;
  std::vector<double> sharpness(points.size());
  for (std::size_t i = kSide; i + kSide < points.size(); ++i) {
    Eigen::Vector3d sum = Eigen::Vector3d::Zero();
    for (std::size_t k = 1; k <= kSide; ++k) {
      sum += points[i - k] + points[i + k] - 2 * points[i];
    }
    const double lengths =
        (kSide + 1) / 2.0 *
        ((points[i - kSide] - points[i]).norm() + (points[i + kSide] - points[i]).norm());
    const double bend = sum.norm();
    if (bend < kNoiseSum || bend < kFlat * lengths) {
      kinds[ring[i]] = Kind::Plane;
    } else if (bend > kSharp * lengths) {
      sharpness[i] = bend;
    }
  }
  for (std::size_t i = kSide; i + kSide < points.size(); ++i) {
    // The far side of a jump is the edge of a shadow, which moves with the sensor.
    const auto drops = [&](std::size_t from, std::size_t to) {
      return points[to].norm() < 0.9 * points[from].norm();
    };
    for (std::size_t k = 0; k < kSide && sharpness[i] > 0; ++k) {
      sharpness[i] = drops(i - k, i - k - 1) || drops(i + k, i + k + 1) ? 0 : sharpness[i];
    }
  }
  for (std::size_t i = kSide; i + kSide < points.size(); ++i) {
    if (sharpness[i] > 0 &&
        std::max_element(&sharpness[i - kSide], &sharpness[i + kSide] + 1) == &sharpness[i]) {
      kinds[ring[i]] = Kind::Edge;
    }
  }
}

}  // namespace

Features findFeatures(const Scan& scan, double min_range, double max_range) {
  const Positions positions(scan);
  std::vector<Kind> kinds(scan.size(), Kind::Neither);
  for (const Ring& ring : findRings(scan, min_range, max_range)) {
    classify(positions.at(ring), ring, kinds);
  }
  Features features;
  for (std::size_t i = 0; i < kinds.size(); ++i) {
    if (kinds[i] != Kind::Neither) {
      (kinds[i] == Kind::Edge ? features.edges : features.planes).push_back(static_cast<int>(i));
    }
  }
  return features;
}

}  // namespace pcl_rms::tools
