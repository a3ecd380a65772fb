#pragma once

#include <pcl_rms/detail/accelerated/icp_parts.h>
#include <pcl_rms/detail/accelerated/stages.h>

#include <algorithm>
#include <cstdint>
#include <vector>

namespace pcl_rms {
namespace detail {

/// For pcl::IterativeClosestPoint and the classes that keep its loop. Nearly all their time goes to
/// the search, and a sample changes where they stop. So they get one only if the clouds are large.
template <typename Base>
class IcpStages : public Stages<Base> {
 public:
  using Stages<Base>::Stages;

 protected:
  using typename Stages<Base>::Root;
  using typename Stages<Base>::Source;
  using typename Stages<Base>::Transform;

  const char* whyPlain(const Source& /*output*/) {
    return Bulk::whyNotFor(*this->Root::correspondence_estimation_);
  }

  /// PCL's ICP builds the target's tree again in every run. Here that takes an edit to the target.
  void prepare() {
    if (!this->Root::force_no_recompute_ && (usesOurSearch() || hasNewTargetBytes())) {
      this->Root::tree_->setInputCloud(this->targetCloud());
    }
    this->findTargetTree();
  }

  const char* whyWhole() {
    if (this->registeredCount() <= kDenseSource && !this->hasMap()) {
      return "ICP gains more from the faster search than from a sample";
    }
    return this->Root::correspondence_rejectors_.empty() && this->hasUsualEstimator() &&
                   usesOurSearch() && !this->getUseReciprocalCorrespondences()
               ? Stages<Base>::whyWhole()
               : "a rejector, an estimator, a search or reciprocal matching may need all points";
  }

  /// ICP creeps, so all points could not undo a sample's bias. This one has none.
  void chooseSample(std::vector<int>& sample) {
    constexpr std::size_t kCount = 2048;
    sample = this->someRegistered(std::min(kCount, this->registeredCount() / 4));
  }

  void solveSample(const std::vector<int>& sample, const Transform& guess) {
    const auto part = this->partOfSource(sample);
    withBulkSearch(treeOf(viewOf(*part), {}), [&] { this->solveOn(part, guess); });
  }

  void solveWhole(Source& output, const Transform& guess) {
    this->findSourceTree();
    withBulkSearch(this->source_tree_, [&] { this->solveAfresh(output, guess); });
  }

  /// Two more iterations settle a point-to-plane pose. The sample's run says how the base ended.
  bool finish(const Transform& /*guess*/) {
    auto& criteria = *this->getConvergeCriteria();
    const auto state = criteria.getConvergenceState();
    {
      const Swapped<int> most(this->Root::max_iterations_, 2);
      const Swapped<int> counted(this->Root::nr_iterations_, 0);
      solveSample(this->someRegistered(this->refinedCount()), this->getFinalTransformation());
    }
    const bool has_matches =
        criteria.getConvergenceState() != decltype(state)::CONVERGENCE_CRITERIA_NO_CORRESPONDENCES;
    criteria.setConvergenceState(state);
    criteria.setMaximumIterations(this->Root::max_iterations_);
    this->Root::converged_ = has_matches && this->getFinalTransformation().allFinite();
    return this->Root::converged_;
  }

  void keepFinished(Source& output) {
    const typename Source::Ptr moved(new Source(*this->sourceCloud()));
    this->transformCloud(*moved, *moved, this->getFinalTransformation());
    this->Root::correspondence_estimation_->setInputSource(moved);
    output = *moved;
  }

 private:
  using Parts = PartsOf<Base>;
  using Bulk = BulkCorrespondences<typename Parts::SourcePoint, typename Parts::TargetPoint,
                                   typename Parts::Scalar>;
  using Svd =
      OnePassSvd<typename Parts::SourcePoint, typename Parts::TargetPoint, typename Parts::Scalar>;
  using EstimatorPtr = typename Root::CorrespondenceEstimationPtr;

  template <typename Solve>
  void withBulkSearch(const TreePtr& source, const Solve& solve) {
    auto& estimator = this->Root::correspondence_estimation_;
    const EstimatorPtr bulk(
        new Bulk(*estimator, source, usesOurSearch() ? this->target_tree_ : nullptr));
    bulk->setSearchMethodTarget(this->Root::tree_, true);
    {
      const Swapped<EstimatorPtr> swapped(estimator, bulk);
      auto& fitter = this->Root::transformation_estimation_;
      const Swapped<typename Root::TransformationEstimationPtr> quick(
          fitter, isA<typename Svd::Stock>(*fitter) ? pcl::make_shared<Svd>() : fitter);
      solve();
    }
    // Users ask their estimator for the last correspondences.
    estimator->setInputSource(bulk->getInputSource());
    estimator->setInputTarget(bulk->getInputTarget());
  }

  bool usesOurSearch() {
    return this->Root::tree_ == this->targetSearchPtr() && this->searchesTarget() &&
           measuresPlainly(*this->Root::tree_);
  }

  /// The user's search may read any field. `align` has just built it, if the target was set anew.
  bool hasNewTargetBytes() {
    const auto& points = this->targetCloud()->points;
    const std::uint64_t before = target_checksum_;
    target_checksum_ = checksumOf(points.data(), points.size() * sizeof(points[0]));
    return !this->searchesTarget() || (this->knowsTarget() && target_checksum_ != before);
  }

  std::uint64_t target_checksum_ = 0;
};

}  // namespace detail
}  // namespace pcl_rms
