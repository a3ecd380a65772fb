#pragma once

#include <pcl_rms/accelerated.h>

#include <utility>
#include <vector>

namespace pcl_rms {
namespace detail {

/// PCL's own classes are quick on fewer points.
constexpr std::size_t kFewestToAccelerate = 1000;
/// On fewer, a sample or the coarse stage can take as long as the base.
constexpr std::size_t kFewestToSample = kLargestShare * kFewestInSample;
/// With fewer iterations, the user means to see them, or to limit the motion.
constexpr int kFewestIterations = 5;

}  // namespace detail

template <typename Base>
void Accelerated<Base>::computeTransformation(Source& output, const Transform& guess) {
  const char* why = this->whyPlain(output);
  if (this->sourceCloud()->size() < detail::kFewestToAccelerate) {
    why = "the source is small already";
  } else if (!detail::startsWithXyz<typename Source::PointType>()) {
    why = "the points do not start with x, y and z as floats";
  }
  if (why != nullptr) {
    report_ = {AlignMode::Plain, why};
    this->solvePlain(output, guess);
    return;
  }

  report_ = {AlignMode::Sample, ""};
  const detail::Swapped<typename Root::KdTreePtr> search(this->Root::tree_, this->chooseSearch());
  this->prepare();
  why = whyOneRun();
  why = why != nullptr ? why : this->whyWhole();
  const bool may_restart = detail::familyOf<Base>() == detail::Family::Icp && allowsOtherStart();
  const detail::FitProblem fit =
      why == nullptr || may_restart ? runSampler() : detail::FitProblem();
  why = why != nullptr ? why : alignBySample(fit, output, guess);
  if (why == nullptr) {
    return;
  }
  report_ = {AlignMode::Whole, why, report_.sample_size};
  if (may_restart) {
    alignIcp(fit, output, guess);
  } else {
    this->solveWhole(output, guess);
  }
}

template <typename Base>
const char* Accelerated<Base>::whyOneRun() {
  if (this->Root::update_visualizer_) {
    return "a callback watches the iterations";
  }
  if (this->Root::max_iterations_ < detail::kFewestIterations) {
    return "the iterations are limited to a few";
  }
  return this->registeredCount() < detail::kFewestToSample ? "the source is too small to sample"
                                                           : nullptr;
}

template <typename Base>
const char* Accelerated<Base>::alignBySample(const detail::FitProblem& fit, Source& output,
                                             const Transform& guess) {
  std::vector<int> sample = getSampler()->getSampleIndices();
  if (sample.empty()) {
    return "the sample is empty";
  }
  this->chooseSample(sample);
  report_.sample_size = sample.size();
  const auto settles = [&](const Transform& start) {
    this->solveSample(sample, start);
    return this->hasConverged() && fitsWell(fit);
  };
  const Eigen::Matrix4d given = guess.template cast<double>();
  if (!settles(guess)) {
    Eigen::Matrix4d start = given;
    report_.used_coarse_stage = allowsOtherStart() && detail::improveGuess(fit, start.data());
    if (report_.used_coarse_stage ? !settles(start.cast<typename Transform::Scalar>())
                                  : !(this->hasConverged() && this->confirms(guess))) {
      return "the sample does not settle the pose";
    }
  }
  if (!this->finish(guess)) {
    return "all points disagree with the sample";
  }
  const Eigen::Matrix4d found = this->getFinalTransformation().template cast<double>();
  if (this->canSearch() && detail::fitsClearlyWorse(fit, found.data(), given.data())) {
    return "the guess fits better than the sample's pose";
  }
  this->keepFinished(output);
  return nullptr;
}

template <typename Base>
void Accelerated<Base>::alignIcp(const detail::FitProblem& fit, Source& output,
                                 const Transform& guess) {
  Source moved;  // The output may be the source.
  Eigen::Matrix4d start = guess.template cast<double>();
  this->solveWhole(moved, guess);
  if (!fitsWell(fit) && detail::improveGuess(fit, start.data())) {
    this->solveWhole(moved, start.cast<typename Transform::Scalar>());
    report_.used_coarse_stage = fitsWell(fit);
    if (!report_.used_coarse_stage) {
      this->solveWhole(moved, guess);
    }
  }
  output = std::move(moved);
}

template <typename Base>
bool Accelerated<Base>::allowsOtherStart() {
  return whyOneRun() == nullptr && this->takesOtherStart() && this->canSearch();
}

template <typename Base>
detail::FitProblem Accelerated<Base>::runSampler() {
  const detail::Workspace& run =
      detail::SamplerAccess::run(*getSampler(), *this->sourceCloud(), this->registeredIndices());
  return this->fitProblem(run, this->nearestInTarget());
}

template <typename Base>
bool Accelerated<Base>::fitsWell(const detail::FitProblem& fit) {
  const Eigen::Matrix4d pose = this->getFinalTransformation().template cast<double>();
  return this->canSearch() && detail::fitsWell(fit, pose.data());
}

}  // namespace pcl_rms
