// What a user can read of an RMS run, beyond its sample.

#include "samplers/rms.h"
#include "samplers/run.h"

namespace pcl_rms::detail {
namespace {

/// Goes through the rounds to the last point, calling visit(rounds, bin) after each pick.
template <typename Visit>
void replayRounds(const FlowHistogram& histogram, const Visit& visit) {
  Rounds rounds;
  rounds.start(histogram.binSizes(), 0);
  while (!rounds.exhausted()) {
    visit(rounds, rounds.next());
  }
}

}  // namespace

std::vector<float> rmsFlows(const Workspace& workspace) {
  const auto* steps = lastSteps<RmsSteps>(workspace);
  if (steps == nullptr) {
    return {};
  }
  return {steps->flow_finder.flows().begin(), steps->flow_finder.flows().end()};
}

std::vector<int> rmsBins(const Workspace& workspace) {
  const auto* steps = lastSteps<RmsSteps>(workspace);
  std::vector<int> bins(steps != nullptr ? steps->flow_finder.flows().size() : 0);
  for (std::size_t i = 0; i < bins.size(); ++i) {
    bins[i] = steps->picker.histogram().bin(i);
  }
  return bins;
}

std::vector<int> rmsPickOrder(const Workspace& workspace) {
  const auto* steps = lastSteps<RmsSteps>(workspace);
  if (steps == nullptr || !steps->picker.histogram().tellsPointsApart()) {
    return workspace.voxelizedIndices();
  }
  const Voxels& voxels = workspace.parts().voxels;
  const PickedEarlier earlier{voxels.points, steps->flow_finder.flows(), voxels.frame.sensor};
  PickQueue queue;
  queue.fill(steps->picker.histogram(), earlier);
  std::vector<int> order;
  replayRounds(steps->picker.histogram(), [&](const Rounds& /*rounds*/, std::size_t bin) {
    order.push_back(voxels.points[queue.pop(bin, earlier)].index);
  });
  return order;
}

std::vector<double> rmsEntropyCurve(const Workspace& workspace) {
  std::vector<double> curve;
  if (const auto* steps = lastSteps<RmsSteps>(workspace)) {
    replayRounds(steps->picker.histogram(), [&](const Rounds& rounds, std::size_t /*bin*/) {
      curve.push_back(rounds.entropy());
    });
  }
  return curve;
}

std::size_t rmsPickCount(const Workspace& workspace) {
  const auto* steps = lastSteps<RmsSteps>(workspace);
  return steps != nullptr ? steps->picker.pickCount() : 0;
}

}  // namespace pcl_rms::detail
