#pragma once

#include <pcl/console/print.h>
#include <pcl_rms/sampled_registration.h>

#include <algorithm>
#include <vector>

namespace pcl_rms {

template <typename Base>
void SampledRegistration<Base>::setInputSource(const typename Source::ConstPtr& cloud) {
  const typename Source::Ptr sample(new Source);
  sampler_->setInputCloud(cloud);
  sampler_->setNegative(false);
  sampler_->setKeepOrganized(false);
  sampler_->filter(*sample);
  if (sample->empty()) {  // PCL would refuse it, and keep the old one.
    forgetSource();
    dense_.hold(cloud, 0);
    source() = sample;
    return;
  }
  const detail::Workspace& run = detail::SamplerAccess::workspace(*sampler_);
  const typename Source::Ptr voxelized(new Source);
  voxelized->header = cloud->header;
  voxelized->sensor_origin_ = cloud->sensor_origin_;
  voxelized->sensor_orientation_ = cloud->sensor_orientation_;
  detail::copyPoints(*cloud, run.voxelizedIndices(), *voxelized);
  voxelized_ = voxelized;
  leaf_ = run.leaf();
  probes_ = run.probes();
  dense_.hold(cloud, sample->size());
  Base::setInputSource(sample);
  detail::offer<detail::ToSource>(static_cast<Base&>(*this),
                                  [&] { return sampler_->getSampleCovariances(); });
}

template <typename Base>
void SampledRegistration<Base>::forgetSource() {
  detail::clearSource<Base>(*this, detail::Rank<1>());
  this->pcl::PCLBase<SourcePoint>::indices_.reset();
  this->Root::converged_ = false;
  dense_.hold({}, 0);
  voxelized_.reset();
  probes_.clear();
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
  dense_.rescueFrom(output);
  if (output.empty()) {
    PCL_ERROR("[pcl_rms::SampledRegistration::align] The source has no point to register.\n");
    this->Root::final_transformation_ = guess;
  } else {
    Solver::computeTransformation(output, uses_coarse_stage_ ? improved(guess) : guess);
  }
  dense_.moveInto(output, this->getFinalTransformation());
}

template <typename Base>
typename SampledRegistration<Base>::Transform SampledRegistration<Base>::improved(
    const Transform& guess) {
  using Planar = pcl::registration::TransformationEstimation2D<SourcePoint, TargetPoint,
                                                               typename Parts::Scalar>;
  if (dynamic_cast<const Planar*>(this->Root::transformation_estimation_.get()) != nullptr) {
    return guess;
  }
  const auto target = this->getInputTarget();
  auto tree = this->getSearchMethodTarget();
  if (!tree || tree->getInputCloud() != target) {
    if (!own_tree_) {
      own_tree_.reset(new typename Root::KdTree);
      own_tree_->setInputCloud(target);
    }
    tree = own_tree_;
  }
  TargetPoint query{};
  std::vector<int> found(1);
  std::vector<float> distances(1);
  const auto find_nearest = [&](std::array<double, 3>& position) {
    query.x = static_cast<float>(position[0]);
    query.y = static_cast<float>(position[1]);
    query.z = static_cast<float>(position[2]);
    if (tree->nearestKSearch(query, 1, found, distances) < 1) {
      return false;
    }
    const TargetPoint& nearest = (*target)[static_cast<std::size_t>(found[0])];
    position = {{nearest.x, nearest.y, nearest.z}};
    return true;
  };
  Eigen::Matrix4d pose = guess.template cast<double>();
  const double leaf = *std::max_element(leaf_.begin(), leaf_.end());
  return detail::improveGuess(probes_, leaf, find_nearest, pose.data())
             ? Transform(pose.cast<typename Parts::Scalar>())
             : guess;
}

}  // namespace pcl_rms
