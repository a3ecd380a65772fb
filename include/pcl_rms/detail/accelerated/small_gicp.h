#pragma once

#include <pcl_rms/detail/accelerated/covariances.h>

namespace pcl_rms {
namespace detail {

/// For small_gicp::RegistrationPCL, and the subclasses that keep its loop.
template <typename Base>
class SmallGicpAdapter : public Wrapper<Base> {
 public:
  using Wrapper<Base>::Wrapper;

 protected:
  using typename Wrapper<Base>::Root;
  using typename Wrapper<Base>::Source;
  using typename Wrapper<Base>::Target;
  using typename Wrapper<Base>::Transform;

  int threadsToUse() { return this->num_threads_; }

  void addFacts(Facts& facts, const Source& output) {
    facts.is_known_class &= this->registration_type_ == "GICP";
    facts.refuses_output = this->isAnInput(&output);
  }

  void runPlain(Source& output, const Transform& guess, bool may_help) {
    if (may_help && lacksSome()) {
      fillBoth();
    }
    this->solveAfresh(output, guess);
  }

  bool prepareRuns(const PointTree& /*points*/, const Transform& /*guess*/) { return fillBoth(); }
  TreePtr targetTree() {
    return mirror_.of(pointsOf(*this->targetCloud()), this->target_tree_, threadsToUse());
  }

  void runOnPoints(const TreePtr& points, const Transform& start) {
    NormalEquations last{};
    const Outcome outcome = runSmallGicp(
        {points, targetTree(), pointsOf(*this->targetCloud()), matricesIn(this->source_covs_),
         matricesIn(this->target_covs_), this->corr_dist_threshold_, true, threadsToUse()},
        {this->max_iterations_, this->transformation_epsilon_, this->rotation_epsilon_},
        arrayOf(start), last);
    auto& result = this->result_;
    result.T_target_source.matrix() = Eigen::Matrix4d(outcome.pose.data());
    result.converged = this->Root::converged_ = outcome.converged;
    result.iterations = static_cast<std::size_t>(outcome.iterations);
    result.num_inliers = last.matches;
    result.H = Eigen::Matrix<double, 6, 6>(last.hessian.data());
    result.b = Eigen::Matrix<double, 6, 1>(last.gradient.data());
    result.error = last.cost;
    this->Root::final_transformation_ = this->matrixOf(outcome.pose);
  }

  auto runResults() { return std::tuple_cat(this->commonResults(), std::tie(this->result_)); }
  void writeOutput(Source& output) { this->moveSourceInto(output); }

 private:
  using List = std::vector<Eigen::Matrix4d>;

  /// Says whether our loops can then run.
  bool fillBoth() {
    const Shown shown = this->findSourceTree(threadsToUse()) && targetTree() ? rehearse() : Shown();
    const auto fill = [&](List& list, const TreePtr& tree) {
      if (shown.has_our_covariances && list.size() != cloudSizeOf(*tree)) {
        fillCovariances(list, tree, {this->k_correspondences_}, kForeignAcross, threadsToUse());
      }
    };
    fill(this->source_covs_, this->our_source_);
    fill(this->target_covs_, targetTree());
    return shown.has_gicps_cost && !lacksSome();
  }

  bool lacksSome() {
    return this->source_covs_.size() != this->sourceCloud()->size() ||
           this->target_covs_.size() != this->targetCloud()->size();
  }

  Shown rehearse() {
    const Rehearsal rehearsal =
        rehearsalOn(*this->our_source_, this->k_correspondences_, this->corr_dist_threshold_);
    if (rehearsal.source.empty()) {
      return {};
    }
    const auto source = cloudAt(rehearsal.source, *this->sourceCloud());
    const auto target = cloudAt(rehearsal.target, *this->targetCloud());
    const auto cleared = setAside(this->sourceCloud(), this->targetCloud(), this->source_covs_,
                                  this->target_covs_, this->source_tree_, this->target_tree_,
                                  this->source_voxelmap_, this->target_voxelmap_, this->verbose_);
    const auto kept = keepAsIs(std::tie(this->Root::target_cloud_updated_, this->max_iterations_,
                                        this->registration_type_, this->num_threads_));
    this->max_iterations_ = this->num_threads_ = 1;
    this->registration_type_ = "GICP";
    Solver<Base>::setInputSource(source);
    Solver<Base>::setInputTarget(target);
    Source moved;
    this->solveAfresh(moved, Transform::Identity());
    return judge(rehearsal, this->source_covs_, this->target_covs_, this->result_.H.data(),
                 arrayOf(this->getFinalTransformation()));
  }

  Mirror mirror_;
};

}  // namespace detail
}  // namespace pcl_rms
