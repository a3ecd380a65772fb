#pragma once

#include <pcl_rms/detail/accelerated/covariances.h>

namespace pcl_rms {
namespace detail {

/// For pcl::GeneralizedIterativeClosestPoint, and the subclasses that keep its loop.
template <typename Base>
class PclGicpAdapter : public Wrapper<Base> {
 public:
  using Wrapper<Base>::Wrapper;

 protected:
  using typename Wrapper<Base>::Root;
  using typename Wrapper<Base>::Source;
  using typename Wrapper<Base>::SourcePoint;
  using typename Wrapper<Base>::Transform;

  int threadsToUse() { return this->thread_count_; }

  void addFacts(Facts& facts, const Source& /*output*/) {
    facts.has_our_search = targetTree() && (!lacksOfSource() || knowsSourceSearch());
  }

  /// With indices, PCL's GICP gives a point the covariance of another.
  void runPlain(Source& output, const Transform& guess, bool may_help) {
    const std::vector<int>* indices = this->registeredIndices();
    if (may_help || indices != nullptr) {
      fillBoth();
    }
    if (indices == nullptr || lacksOfSource()) {
      this->solveAfresh(output, guess);
      return;
    }
    const auto chosen = Held<Holder>::hold({});
    for (const int index : *indices) {
      chosen->push_back((*this->input_covariances_)[static_cast<std::size_t>(index)]);
    }
    const Swapped<Holder> swapped(this->input_covariances_, chosen);
    this->solveOn(*indices, guess);
    writeOutput(output);
  }

  bool prepareRuns(const PointTree& /*points*/, const Transform& /*guess*/) { return fillBoth(); }
  TreePtr targetTree() { return this->searchedTree(); }

  void runOnPoints(const TreePtr& points, const Transform& start) {
    this->mahalanobis_.resize(this->sourceCloud()->size(), Eigen::Matrix3d::Identity());
    const GicpClouds clouds{points,
                            targetTree(),
                            pointsOf(*this->targetCloud()),
                            matricesIn(this->input_covariances_),
                            matricesIn(this->target_covariances_),
                            this->Root::corr_dist_threshold_,
                            kReadsTargetAnew,
                            threadsToUse()};
    const GicpLimits limits{this->Root::max_iterations_, this->Root::transformation_epsilon_,
                            this->rotation_epsilon_};
    const bool is_bfgs = PCL_VERSION_COMPARE(<, 1, 14, 0) ||
                         this->rigid_transformation_estimation_.target_type() != *usual_solver_;
    using Arcsine = decltype(::asin(0.0F));  // NOLINT(performance-type-promotion-in-math-fn)
    InnerSolver solver{is_bfgs,
                       this->max_inner_iterations_,
                       1e-2,
                       1e-2,
                       static_cast<std::size_t>(this->Root::min_number_correspondences_),
                       std::is_same<Arcsine, float>::value};
#if PCL_VERSION_COMPARE(>=, 1, 11, 0)
    solver.shift_tolerance = this->translation_gradient_tolerance_;
    solver.turn_tolerance = this->rotation_gradient_tolerance_;
#endif
    this->keepOutcome(
        runPclGicp(clouds, limits, solver, arrayOf(start), this->mahalanobis_.front().data()));
  }

  auto runResults() { return std::tuple_cat(this->commonResults(), std::tie(this->mahalanobis_)); }
  void writeOutput(Source& output) { this->moveSourceInto(output); }

 private:
  using Holder = typename Solver<Base>::MatricesVectorPtr;
  static constexpr Summing kSums =
      PCL_VERSION_COMPARE(<, 1, 13, 1) ? Summing::OfFloatProducts : Summing::OfOffsets;
  /// It matches through a CorrespondenceEstimation, which builds the tree in every run.
  static constexpr bool kReadsTargetAnew = PCL_VERSION_COMPARE(>=, 1, 15, 1);

  /// Says whether our loops can then run.
  bool fillBoth() {
    const auto fill = [&](Holder& holder, const TreePtr& tree) {
      fillCovariances(holder, tree, {this->k_correspondences_, kSums}, this->gicp_epsilon_,
                      threadsToUse());
    };
    this->Root::initComputeReciprocal();
    if (kReadsTargetAnew && targetTree() && !this->Root::force_no_recompute_) {
      this->Root::tree_->setInputCloud(this->targetCloud());
    }
    if (lacksOfSource() && knowsSourceSearch()) {
      fill(this->input_covariances_, this->findSourceTree(threadsToUse()));
    }
    const TreePtr target = targetTree();
    const auto lacks_of_target = [&] {
      return !target || countIn(this->target_covariances_) < cloudSizeOf(*target);
    };
    if (lacks_of_target()) {
      fill(this->target_covariances_, target);
    }
    return !lacksOfSource() && !lacks_of_target();
  }

  bool lacksOfSource() { return countIn(this->input_covariances_) < this->sourceCloud()->size(); }
  bool knowsSourceSearch() {
    auto* const search = this->Root::tree_reciprocal_.get();
    return this->Root::force_no_recompute_reciprocal_
               ? StockSearch<SourcePoint>::pointsIn(search, this->sourceCloud()) != nullptr
               : StockSearch<SourcePoint>::is(search);
  }

  /// Only useBFGS changes it.
  const std::type_info* usual_solver_ = &this->rigid_transformation_estimation_.target_type();
};

}  // namespace detail
}  // namespace pcl_rms
