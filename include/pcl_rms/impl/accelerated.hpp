#pragma once

#include <pcl_rms/accelerated.h>

#include <algorithm>
#include <thread>
#include <vector>

namespace pcl_rms {
namespace detail {

template <typename Base>
auto passThreads(Base& base, unsigned threads, Rank<2> /*unused*/)
    -> decltype(base.setNumberOfThreads(threads)) {
  base.setNumberOfThreads(threads);
}
template <typename Base>
auto passThreads(Base& base, unsigned threads, Rank<1> /*unused*/)
    -> decltype(base.setNumThreads(1)) {
  base.setNumThreads(static_cast<int>(threads > 0 ? threads : std::thread::hardware_concurrency()));
}
template <typename Base>
void passThreads(Base& /*base*/, unsigned /*threads*/, Rank<0> /*unused*/) {}

}  // namespace detail

template <typename Base>
void Accelerated<Base>::computeTransformation(Source& output, const Transform& guess) {
  this->adoptSearches(this->threadsToUse());
  report_ = {};
  detail::Facts facts = factsOf(output);
  const bool is_ours = detail::planFor(facts).mode != AlignMode::Plain;
  const detail::TreePtr points = is_ours ? sourceTreeOf(this->registeredIndices()) : nullptr;
  facts.passes_check = points && this->prepareRuns(*points, guess);
  Transform start = guess;
  facts.sample_holds = detail::planFor(facts).mode == AlignMode::Sample && startFromSample(start);

  const detail::Plan plan = detail::planFor(facts);
  report_.mode = plan.mode;
  report_.reason = detail::textOf(plan.reason);
  if (plan.mode == AlignMode::Plain) {
    this->runPlain(output, guess, !is_ours && plan.may_help);
    return;
  }
  this->runOnPoints(points, start);
  report_.used_coarse_stage = plan.may_restart && restartCoarsely(points, guess);
  this->writeOutput(output);
}

template <typename Base>
bool Accelerated<Base>::restartCoarsely(const detail::TreePtr& points, const Transform& guess) {
  const detail::FitProblem fit = fitProblem();
  const detail::Pose16 reached = detail::arrayOf(this->getFinalTransformation());
  detail::Pose16 better;
  if (!detail::fitsPoorly(fit, reached) ||
      !detail::findBetterPose(fit, detail::arrayOf(guess), reached, better)) {
    return false;
  }
  auto first_run = detail::valuesOf(this->runResults());
  this->runOnPoints(points, this->matrixOf(better));
  if (detail::provesBetter(fit, detail::arrayOf(this->getFinalTransformation()), reached)) {
    return true;
  }
  this->runResults() = std::move(first_run);
  return false;
}

// Along a motion that the scan leaves free, a sample would drift from the guess by chance.
template <typename Base>
bool Accelerated<Base>::startFromSample(Transform& start) {
  auto& sampler = *getSampler();
  const std::vector<int>& sample =
      detail::SamplerAccess::run(sampler, *this->sourceCloud(), this->registeredIndices()).sample();
  report_.sample_size = sample.size();
  if (sample.empty() || sampler.getWeakestStrength() < kDegenerateStrength) {
    return false;
  }
  this->runOnPoints(sourceTreeOf(&sample), start);
  const bool holds =
      this->hasConverged() &&
      detail::fitsWell(fitProblem(), detail::arrayOf(this->getFinalTransformation()));
  start = holds ? this->getFinalTransformation() : start;
  return holds;
}

template <typename Base>
detail::Facts Accelerated<Base>::factsOf(const Source& output) {
  const auto* balanced = dynamic_cast<const BalancedSampling<SourcePoint>*>(getSampler().get());
  const std::vector<int>* indices = this->registeredIndices();
  detail::Facts facts;
  facts.is_known_class = detail::IsKnown<Base>::value && detail::isA<Accelerated>(*this);
  facts.has_plain_points =
      detail::startsWithXyz<SourcePoint>() && detail::startsWithXyz<TargetPoint>();
  facts.has_callback = static_cast<bool>(this->Root::update_visualizer_);
  facts.wants_sampling = wants_sampling_;
  facts.has_count = balanced == nullptr || std::min(balanced->getNumberOfPoints(),
                                                    balanced->getMaxPoints()) < kNoPointLimit;
  facts.wants_coarse_stage = getCoarseStage();
  facts.points = indices != nullptr ? indices->size() : this->sourceCloud()->size();
  facts.most_iterations = this->Root::max_iterations_;
  this->addFacts(facts, output);
  return facts;
}

template <typename Base>
detail::TreePtr Accelerated<Base>::sourceTreeOf(const std::vector<int>* indices) {
  const detail::CloudView points = detail::pointsOf(*this->sourceCloud(), indices);
  return indices != nullptr ? detail::treeOf(points, this->threadsToUse())
                            : this->findSourceTree(this->threadsToUse());
}

template <typename Base>
detail::FitProblem Accelerated<Base>::fitProblem() {
  const detail::TreePtr target = this->targetTree();
  detail::FitProblem fit;
  if (target) {
    fit = detail::SamplerAccess::probe(*getSampler(), *this->sourceCloud(),
                                       this->registeredIndices(), probed_);
    fit.target = target;
  }
  return fit;
}

template <typename Base>
void Accelerated<Base>::setNumberOfThreads(unsigned int threads) {
  this->thread_count_ = static_cast<int>(std::min<double>(threads, detail::kThreads.high));
  detail::passThreads<Base>(*this, threads, detail::Rank<2>());
}

}  // namespace pcl_rms
