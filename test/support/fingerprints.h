#pragma once
// The compiled samplers without PCL, so that this also builds for other CPUs.

#include <pcl_rms/detail/balanced.h>
#include <pcl_rms/detail/baselines.h>
#include <pcl_rms/detail/rms.h>

#include <vector>

#include "kernels/kernels.h"
#include "samplers/run.h"
#include "support/shapes.h"
#include "surfaces/information.h"

namespace pcl_rms::test {

using Fingerprints = std::vector<std::vector<int>>;

/// The samples of the tuned samplers, and the bits of flows, surfaces and weights, under several
/// settings.
inline Fingerprints fingerprints(const Shape& shape, int threads) {
  detail::CloudView view;
  view.data = reinterpret_cast<const std::uint8_t*>(shape.data());
  view.size = shape.size();
  view.point_step = sizeof(Xyz);
  view.axes = {{{0, false}, {4, false}, {8, false}}};
  detail::CommonSettings common;
  common.threads = threads;
  detail::RmsSettings rms;
  detail::Workspace workspace;
  const detail::Job job{view, common, workspace};

  Fingerprints all;
  const auto record = [&] {
    all.push_back(workspace.sample());
    all.emplace_back();
    for (const float flow : detail::rmsFlows(workspace)) {
      all.back().push_back(detail::bitCast<int>(flow));
    }
    all.emplace_back();
    for (const detail::SampleSurface& surface : workspace.sampleSurfaces()) {
      all.back().push_back(surface.found ? detail::bitCast<int>(surface.normal[0]) : 0);
    }
    if (!workspace.sample().empty()) {
      std::vector<double> covariances(9 * workspace.sample().size());
      workspace.covariances(detail::PointSet::Sample, covariances.data());
      detail::Buffer<float> weights;
      const detail::Pivot pivot =
          detail::weighSurfaces(detail::surfacesOf(workspace), 0.4F, weights).pivot;
      std::vector<float> values(covariances.begin(), covariances.end());
      values.insert(values.end(), weights.begin(), weights.end());
      values.insert(values.end(), pivot.centre.begin(), pivot.centre.end());
      values.push_back(pivot.inverse_size);
      for (const float value : values) {
        all.back().push_back(detail::bitCast<int>(value));
      }
    }
    workspace.clear();
  };
  detail::sampleRms(job, rms, nullptr);
  record();
  detail::sampleBalanced(job, 300);
  record();
  detail::sampleRandom(job, 300, 7, false);
  record();
  common.min_range = 1;
  common.max_range = 30;
  common.leaf = {0.3F, 0.5F, 0.45F};
  rms = {0.01, 12, 16, 1024, 30, 0.9F, Engine::Grid};
  detail::sampleRms(job, rms, nullptr);
  record();
  common.automatic_leaf = true;
  detail::sampleBalanced(job, 300);
  all.push_back({detail::bitCast<int>(workspace.leaf()[0])});
  record();
  return all;
}

}  // namespace pcl_rms::test
