#include "programs/viewer/view.h"

#include <pcl_rms/detail/quantile.h>

#include <algorithm>

#include "cli/stopwatch.h"
#include "cli/text.h"
#include "formats/positions.h"
#include "sampling/explain.h"

namespace pcl_rms::tools {
namespace {

using Eigen::Vector3f;

/// From blue through green and yellow to red, for 0 to 1.
Vector3f flowColour(float share) {
  const std::array<Vector3f, 4> stops{
      {{40, 130, 255}, {40, 220, 140}, {255, 225, 40}, {255, 50, 40}}};
  const float place = std::clamp(share, 0.0F, 0.999F) * (stops.size() - 1);
  const auto below = static_cast<std::size_t>(place);
  return stops[below] + (place - static_cast<float>(below)) * (stops[below + 1] - stops[below]);
}

}  // namespace

View::View(const Scan& scan, const std::vector<MethodSpec>& methods) {
  const RmsAnalysis analysis(scan, methods[0]);
  const Positions positions(scan);
  const Eigen::Vector3d offset(displayOffset(scan, analysis.voxelized).data());
  const auto shown = [&](std::size_t i) -> Vector3f {
    return (positions[i] - offset).cast<float>();
  };
  for (std::size_t i = 0; i < scan.size(); ++i) {
    if (shown(i).allFinite()) {
      points.push_back(shown(i));
    }
  }

  std::vector<Vector3f> voxels(analysis.voxelized.size());
  std::transform(analysis.voxelized.begin(), analysis.voxelized.end(), voxels.begin(), shown);
  float largest_flow = 1e-30F;
  if (!voxels.empty()) {
    for (int axis = 0; axis < 3; ++axis) {
      centre[axis] = detail::quantile(voxels, 0.5, [&](const Vector3f& p) { return p[axis]; });
    }
    radius = std::max(1e-3F, detail::quantile(voxels, 0.8, [&](const Vector3f& p) {
                        return (p - centre).norm();
                      }));
    largest_flow =
        std::max(largest_flow, *std::max_element(analysis.flows.begin(), analysis.flows.end()));
  }

  const float ahead = centre.z() < 0 ? -3 : 3;
  const auto is_seen = [&](const Vector3f& p) { return p.head<2>().norm() <= ahead * p.z(); };
  is_depth_frame = scan.cloud.height > 1 && std::all_of(points.begin(), points.end(), is_seen);

  for (const MethodSpec& spec : methods) {
    Method method(spec);
    method.sample(scan);  // The time shown is that of a running system, whose buffers exist.
    Stopwatch watch;
    const std::vector<int> sample = method.sample(scan);
    Pane pane{
        spec.name + ": " + toText(sample.size()) + " points, " + fixed(watch.lap(), 2) + " ms", {}};
    for (const int index : sample) {
      const float flow = analysis.flows[analysis.positionOf(index)];
      pane.sample.push_back({shown(index), flowColour(flow / largest_flow)});
    }
    panes.push_back(std::move(pane));
  }
}

}  // namespace pcl_rms::tools
