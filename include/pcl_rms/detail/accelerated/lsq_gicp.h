#pragma once

#include <pcl_rms/detail/accelerated/covariances.h>

namespace pcl_rms {
namespace detail {

/// For fast_gicp's FastGICP, the NanoGICP of DLO and of DLIO, and their subclasses.
template <typename Base>
class LsqAdapter : public Wrapper<Base> {
 public:
  using Wrapper<Base>::Wrapper;

 protected:
  using typename Wrapper<Base>::Root;
  using typename Wrapper<Base>::Source;
  using typename Wrapper<Base>::TargetPoint;
  using typename Wrapper<Base>::Transform;

  int threadsToUse() { return this->num_threads_; }

  void addFacts(Facts& facts, const Source& output) {
    knows_source_search_ = adoptOwnSearches(threadsToUse());
    facts.most_iterations = this->max_iterations_;  // DLIO's hides PCL's.
    facts.has_our_search =
        facts.has_plain_points && findTargetTree(targetSearch(*this, Rank<1>()), Rank<2>());
    facts.refuses_output = this->isAnInput(&output);
  }

  /// A subclass may have a way of its own to covariances, if it has a loop or a NanoGICP's hooks.
  void runPlain(Source& output, const Transform& guess, bool may_help) {
    constexpr bool kKeepsLoop = std::is_same<Solver<Base>, Lsq>::value ||
                                decltype(isVoxelGicp<Solver<Base>>(Rank<1>()))::value;
    if (may_help && kKeepsLoop && !hasHooks(*this, Rank<1>())) {
      rehearseAndFill(0);
    }
    this->solveAfresh(output, guess);
  }

  bool prepareRuns(const PointTree& /*points*/, const Transform& /*guess*/) {
    return rehearseAndFill(1).has_gicps_cost;
  }
  TreePtr targetTree() { return our_target_; }

  /// The base's own solver runs, and LsqSums gives it our sums.
  void runOnPoints(const TreePtr& points, const Transform& start) {
    const Swapped<TreePtr> chosen(points_, points);
    const auto cleared = setAside(cost_);
    Source moved;
    this->solveAfresh(moved, start);
  }

  auto runResults() {
    return std::tuple_cat(this->commonResults(), std::tie(this->final_hessian_),
                          resultsOfDlio(*this, Rank<1>()));
  }
  void writeOutput(Source& output) { this->moveSourceInto(output); }

  /// Null outside `run`. The base has worked out any covariances that it lacked by then.
  GicpCost* activeCost() {
    if (points_ && !cost_) {
      cost_ = std::make_shared<GicpCost>(GicpClouds{
          points_, our_target_, pointsOf(*this->targetCloud()), matricesIn(this->source_covs_),
          matricesIn(this->target_covs_), this->corr_dist_threshold_, false, threadsToUse()});
    }
    return cost_.get();
  }

  template <typename Self>
  static auto keepMatches(Self& self, std::size_t count, Rank<1> /*unused*/)
      -> decltype(void(self.num_correspondences)) {
    self.num_correspondences = static_cast<int>(count);
  }
  template <typename Self>
  static void keepMatches(Self& /*self*/, std::size_t /*count*/, Rank<0> /*unused*/) {}

 private:
  using Lsq = LsqGicpIn<Base>;

  // What differs between the three. A member that a class lacks rules an overload out.
  template <typename Self>
  static auto sourceSearch(Self& self, Rank<1> /*unused*/) -> decltype((self.search_source_)) {
    return self.search_source_;
  }
  template <typename Self>
  static auto& sourceSearch(Self& self, Rank<0> /*unused*/) {
    return self.source_kdtree_;
  }
  template <typename Self>
  static auto targetSearch(Self& self, Rank<1> /*unused*/) -> decltype((self.search_target_)) {
    return self.search_target_;
  }
  template <typename Self>
  static auto& targetSearch(Self& self, Rank<0> /*unused*/) {
    return self.target_kdtree_;
  }
  template <typename Self>
  static auto hasHooks(Self& self, Rank<1> /*unused*/)
      -> decltype(self.calculateSourceCovariances()) {
    return true;
  }
  static bool hasHooks(const Root& /*self*/, Rank<0> /*unused*/) { return false; }
  template <typename Self>
  static auto resultsOfDlio(Self& self, Rank<1> /*unused*/)
      -> decltype(std::tie(self.final_error_, self.num_correspondences, self.source_density_,
                           self.target_density_)) {
    return std::tie(self.final_error_, self.num_correspondences, self.source_density_,
                    self.target_density_);
  }
  static std::tuple<> resultsOfDlio(const Root& /*self*/, Rank<0> /*unused*/) { return {}; }

  template <typename PointT>
  static bool adopt(pcl::search::Search<PointT>* search, int threads) {
    StockSearch<PointT>::adopt(search, threads);
    return StockSearch<PointT>::is(search);
  }
  /// A NanoGICP's own tree, which no one can subclass.
  static bool adopt(const void* /*search*/, int /*threads*/) { return true; }

  bool adoptOwnSearches(int threads) {
    adopt(targetSearch(*this, Rank<1>()).get(), threads);
    return adopt(sourceSearch(*this, Rank<1>()).get(), threads);
  }

  template <typename Search>
  auto findTargetTree(const Search& search, Rank<2> /*unused*/)
      -> decltype(void(StockSearch<TargetPoint>::is(search.get())), true) {
    our_target_ = StockSearch<TargetPoint>::pointsIn(search.get(), this->targetCloud());
    return our_target_ && cloudSizeOf(*our_target_) == this->targetCloud()->size();
  }
  /// DLO builds its tree again in place, so only DLIO's says that the target is the same.
  template <typename Search>
  bool findTargetTree(const std::shared_ptr<Search>& search, Rank<1> /*unused*/) {
    const bool holds_target = search && search->getInputCloud() == this->targetCloud();
    our_target_ = holds_target
                      ? mirror_.of(pointsOf(*this->targetCloud()),
                                   std::is_const<Search>::value ? search : nullptr, threadsToUse())
                      : nullptr;
    return our_target_ != nullptr;
  }

  template <typename Search>
  static void renew(Search& search) {
    search.reset(new std::remove_const_t<typename Search::element_type>);
  }

  /// DLIO also works out a density with its covariances, so those are left to it.
  Shown rehearseAndFill(int iterations) {
    const Shown shown = this->findSourceTree(threadsToUse()) ? rehearse(iterations) : Shown();
    const auto fill = [&](auto& holder, const TreePtr& tree) {
      if (tree && countIn(holder) != cloudSizeOf(*tree)) {
        fillCovariances(holder, tree, {this->k_correspondences_}, kForeignAcross, threadsToUse());
      }
    };
    if (shown.has_our_covariances &&
        std::is_same<decltype(resultsOfDlio(*this, Rank<1>())), std::tuple<>>::value) {
      fill(this->source_covs_, knows_source_search_ ? this->our_source_ : nullptr);
      fill(this->target_covs_, our_target_);
    }
    return shown;
  }

  Shown rehearse(int iterations) {
    const Rehearsal rehearsal =
        rehearsalOn(*this->our_source_, this->k_correspondences_, this->corr_dist_threshold_);
    if (rehearsal.source.empty()) {
      return {};
    }
    const auto source = cloudAt(rehearsal.source, *this->sourceCloud());
    const auto target = cloudAt(rehearsal.target, *this->targetCloud());
    const auto cleared = setAside(this->sourceCloud(), this->targetCloud(), this->source_covs_,
                                  this->target_covs_, sourceSearch(*this, Rank<1>()),
                                  targetSearch(*this, Rank<1>()), this->lm_debug_print_);
    const auto kept =
        keepAsIs(std::tuple_cat(runResults(), std::tie(this->Root::target_cloud_updated_,
                                                       this->max_iterations_, this->num_threads_)));
    this->max_iterations_ = iterations;
    this->num_threads_ = 1;
    renew(sourceSearch(*this, Rank<1>()));
    renew(targetSearch(*this, Rank<1>()));
    Lsq::setInputSource(source);
    Lsq::setInputTarget(target);
    Source moved;
    Lsq::computeTransformation(moved, Transform::Identity());
    return judge(rehearsal, this->source_covs_, this->target_covs_, this->final_hessian_.data(),
                 arrayOf(this->getFinalTransformation()));
  }

  bool knows_source_search_ = adoptOwnSearches(1);  // Before the setters build FLANN's trees.
  Mirror mirror_;
  TreePtr our_target_, points_;
  std::shared_ptr<GicpCost> cost_;
};

/// For the very class, whose solver asks for its sums through two virtual functions.
template <typename Base>
class LsqSums : public LsqAdapter<Base> {
 public:
  using LsqAdapter<Base>::LsqAdapter;

 protected:
  double linearize(const Eigen::Isometry3d& pose, Eigen::Matrix<double, 6, 6>* hessian,
                   Eigen::Matrix<double, 6, 1>* gradient) override {
    if (this->activeCost() == nullptr) {
      return Base::linearize(pose, hessian, gradient);
    }
    const NormalEquations sums =
        this->activeCost()->linearize(arrayOf(pose.matrix()), StepFrame::Target);
    if (hessian != nullptr && gradient != nullptr) {
      *hessian = Eigen::Matrix<double, 6, 6>(sums.hessian.data());
      *gradient = Eigen::Matrix<double, 6, 1>(sums.gradient.data());
    }
    this->keepMatches(*this, sums.matches, Rank<1>());
    return 2 * sums.cost;
  }

  // NOLINTNEXTLINE(readability-identifier-naming): the base's name
  double compute_error(const Eigen::Isometry3d& pose) override {
    return this->activeCost() != nullptr ? 2 * this->activeCost()->at(arrayOf(pose.matrix()))
                                         : Base::compute_error(pose);
  }
};

}  // namespace detail
}  // namespace pcl_rms
