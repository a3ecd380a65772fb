#pragma once

#include <pcl/console/print.h>
#include <pcl_rms/sampled_registration.h>

#include <algorithm>
#include <vector>

namespace pcl_rms {
namespace detail {

template <typename Cloud, typename Matrix>
std::enable_if_t<pcl::traits::has_normal<typename Cloud::PointType>::value> moveCloud(
    const Cloud& cloud, Cloud& moved, const Matrix& pose, Rank<1> /*unused*/) {
  pcl::transformPointCloudWithNormals(cloud, moved, pose);
}
template <typename Cloud, typename Matrix>
void moveCloud(const Cloud& cloud, Cloud& moved, const Matrix& pose, Rank<0> /*unused*/) {
  pcl::transformPointCloud(cloud, moved, pose);
}

}  // namespace detail

template <typename Base>
void SampledRegistration<Base>::setInputSource(const typename Source::ConstPtr& cloud) {
  const typename Source::Ptr sample(new Source);
  Sampler<SourcePoint>& sampler = *getSampler();
  sampler.setInputCloud(cloud);
  sampler.setNegative(false);
  sampler.setKeepOrganized(false);
  sampler.filter(*sample);
  whole_ = cloud ? *cloud : *sample;
  if (sample->empty()) {  // PCL would refuse it, and keep the old one.
    forgetSource();
    this->sourceCloud() = sample;
    return;
  }
  const detail::Workspace& run = detail::SamplerAccess::workspace(sampler);
  const typename Source::Ptr voxelized(new Source);
  voxelized->header = cloud->header;
  voxelized->sensor_origin_ = cloud->sensor_origin_;
  voxelized->sensor_orientation_ = cloud->sensor_orientation_;
  detail::copyPoints(*cloud, run.voxelizedIndices(), *voxelized);
  voxelized_ = voxelized;
  leaf_ = run.leaf();
  fit_ = {run.probes(), *std::max_element(leaf_.begin(), leaf_.end()), nullptr};
  Base::setInputSource(sample);
  detail::offer<detail::ToSource>(static_cast<Base&>(*this),
                                  [&] { return covariances_ = sampler.getSampleCovariances(); });
  keepIndices(given_indices_);
}

template <typename Base>
void SampledRegistration<Base>::forgetSource() {
  detail::clearSource<Base>(*this, detail::Rank<1>());
  this->sourceIndices().reset();
  this->Root::converged_ = false;
  voxelized_.reset();
  fit_.probes.clear();
}

template <typename Base>
void SampledRegistration<Base>::keepIndices(const pcl::IndicesPtr& indices) {
  const std::size_t size = this->sourceCloud() ? this->sourceCloud()->size() : 0;
  const auto is_inside = [&](int index) { return static_cast<std::size_t>(index) < size; };
  given_indices_ = indices;
  if (indices && std::all_of(indices->begin(), indices->end(), is_inside)) {
    Base::setIndices(indices);
  } else {
    this->sourceIndices().reset();
  }
}

template <typename Base>
template <typename CloudPtr>
void SampledRegistration<Base>::swapIn(CloudPtr voxelized) {
  const auto target = this->getInputTarget();
  if (voxelized) {
    setInputTarget(voxelized);
    detail::offer<detail::ToTarget>(static_cast<Base&>(*this), [&] {
      VoxelSampling<SourcePoint> all;  // Each point has a voxel to itself.
      all.setLeafSize(leaf_[0], leaf_[1], leaf_[2]);
      all.setInputCloud(voxelized);
      std::vector<int> indices;
      all.filter(indices);
      return all.getVoxelizedCovariances();
    });
  } else {
    detail::clearTarget<Base>(*this, detail::Rank<1>());
    this->Root::target_.reset();
  }
  if (target) {
    setInputSource(target);
  } else {
    clearSource();
  }
  this->Root::converged_ = this->Root::converged_ && voxelized;
}

template <typename Base>
void SampledRegistration<Base>::computeTransformation(Source& output, const Transform& guess) {
  this->Root::final_transformation_ = guess;
  if (output.empty()) {
    PCL_ERROR("[pcl_rms::SampledRegistration::align] The source has no point to register.\n");
  } else if (given_indices_ && this->usersIndices() == nullptr) {
    PCL_ERROR(
        "[pcl_rms::SampledRegistration::align] An index of setIndices lies outside the sample of "
        "%zu points. For indices into your own cloud, use pcl_rms::Accelerated.\n",
        output.size());
  } else {
    this->adoptSearches(1);
    solve(output, guess);
    restartCoarsely(output, guess);
  }
  detail::moveCloud(whole_, output, this->getFinalTransformation(), detail::Rank<1>());
}

// With indices, PCL's NDT reads past the end of its output, and its GICP mixes covariances up.
template <typename Base>
void SampledRegistration<Base>::solve(const Source& output, const Transform& guess) {
  const std::vector<int>* indices = this->registeredIndices();
  if (indices == nullptr) {
    Source moved = output;  // NDT moves what it is given.
    this->solveAfresh(moved, guess);
    return;
  }
  detail::offer<detail::ToSource>(static_cast<Base&>(*this), [&] {
    pcl::shared_ptr<Covariances> chosen(new Covariances);
    for (const int index : *indices) {
      chosen->push_back((*covariances_)[static_cast<std::size_t>(index)]);
    }
    return chosen;
  });
  this->solveOn(*indices, guess);
  detail::offer<detail::ToSource>(static_cast<Base&>(*this), [&] { return covariances_; });
}

template <typename Base>
void SampledRegistration<Base>::restartCoarsely(const Source& output, const Transform& guess) {
  const detail::TreePtr target = this->searchedTree();
  if (!getCoarseStage() || !target || !detail::IsKnown<Base>::value ||
      !detail::isA<SampledRegistration>(*this) || !this->movesFreely()) {
    return;
  }
  const detail::Swapped<detail::TreePtr> searched(fit_.target, target);
  const detail::Pose16 reached = detail::arrayOf(this->getFinalTransformation());
  detail::Pose16 better;
  // From a poor guess, a base often stops short of its minimum, at a pose that fits tolerably.
  if ((detail::fitsPoorly(fit_, reached) || detail::fitsPoorly(fit_, detail::arrayOf(guess))) &&
      detail::findBetterPose(fit_, detail::arrayOf(guess), reached, better)) {
    solve(output, this->matrixOf(better));
    if (!detail::provesBetter(fit_, detail::arrayOf(this->getFinalTransformation()), reached)) {
      solve(output, guess);
    }
  }
}

}  // namespace pcl_rms
