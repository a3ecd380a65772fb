#include <pcl_rms/detail/core.h>

#include "state.h"

namespace pcl_rms::detail {

Workspace::Workspace() = default;
Workspace::~Workspace() = default;
Workspace::Workspace(const Workspace& other) { *this = other; }

Workspace& Workspace::operator=(const Workspace& other) {
  if (this != &other) {
    state_ = other.state_ ? std::make_unique<State>(*other.state_) : nullptr;
  }
  return *this;
}

State& Workspace::state() {
  if (!state_) {
    state_ = std::make_unique<State>();
  }
  return *state_;
}

const State& Workspace::state() const {
  static const State before_first_run{};
  return state_ ? *state_ : before_first_run;
}

void Workspace::clear() {
  if (state_) {
    state_->voxels.clear();
    state_->flows.clear();
    state_->surfaces.clear();
    state_->picks = 0;
    state_->sample.clear();
  }
}

const std::vector<int>& Workspace::sample() const { return state().sample; }

void Workspace::rest(const CloudView& cloud, std::vector<int>& indices) const {
  const State& run = state();
  const std::size_t given = cloud.indices != nullptr ? run.subset.size() : cloud.size;
  indices.resize(given - run.sample.size());
  auto out = indices.begin();
  auto sampled = run.sample.begin();
  for (std::size_t i = 0; i < given; ++i) {
    const int index = cloud.indices != nullptr ? run.subset[i] : static_cast<int>(i);
    if (sampled != run.sample.end() && *sampled == index) {
      ++sampled;
    } else {
      *out++ = index;
    }
  }
}

std::vector<int> Workspace::voxelizedIndices() const {
  std::vector<int> indices;
  indices.reserve(state().voxels.size());
  for (const Point& voxel : state().voxels) {
    indices.push_back(voxel.index);
  }
  return indices;
}

}  // namespace pcl_rms::detail
