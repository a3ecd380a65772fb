// What a user can read of an RMS run, beyond its sample.

#include <pcl_rms/detail/rms.h>

#include "state.h"

namespace pcl_rms::detail {
namespace {

/// Goes through the rounds to the last point, calling visit(rounds, bin) after each pick.
template <typename Visit>
void replayRounds(const State& state, const Visit& visit) {
  if (!state.flows.empty()) {
    Rounds rounds;
    rounds.start(state.picker.histogram().binSizes(), 0);
    while (!rounds.exhausted()) {
      visit(rounds, rounds.next());
    }
  }
}

}  // namespace

std::vector<float> rmsFlows(const Workspace& workspace) {
  return {workspace.state().flows.begin(), workspace.state().flows.end()};
}

std::vector<int> rmsBins(const Workspace& workspace) {
  std::vector<int> bins(workspace.state().flows.size());
  for (std::size_t i = 0; i < bins.size(); ++i) {
    bins[i] = workspace.state().picker.histogram().bin(i);
  }
  return bins;
}

std::vector<int> rmsPickOrder(const Workspace& workspace) {
  const State& state = workspace.state();
  const PickedEarlier earlier{state.voxels, state.flows, state.frame.sensor};
  PickQueue queue;
  queue.fill(state.picker.histogram(), earlier);
  std::vector<int> order;
  replayRounds(state, [&](const Rounds& /*rounds*/, std::size_t bin) {
    order.push_back(state.voxels[queue.pop(bin, earlier)].index);
  });
  return state.picker.histogram().tellsPointsApart() ? order : workspace.voxelizedIndices();
}

std::vector<double> rmsEntropyCurve(const Workspace& workspace) {
  std::vector<double> curve;
  replayRounds(workspace.state(), [&](const Rounds& rounds, std::size_t /*bin*/) {
    curve.push_back(rounds.entropy());
  });
  return curve;
}

std::size_t rmsPickCount(const Workspace& workspace) { return workspace.state().picks; }

}  // namespace pcl_rms::detail
