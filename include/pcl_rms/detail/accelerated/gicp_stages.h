#pragma once

#include <pcl_rms/detail/accelerated/gicp_members.h>

#include <string>
#include <vector>

namespace pcl_rms {
namespace detail {

/// For every base that takes covariances. Those that it lacks are worked out as it would, which is
/// where most of its time goes. If its cost is known to be GICP's, that is refined over all points.
template <typename Base>
class GicpStages : public GicpMembers<Base> {
 public:
  using GicpMembers<Base>::GicpMembers;

 protected:
  using typename Stages<Base>::Root;
  using typename Stages<Base>::Source;
  using typename Stages<Base>::Transform;
  using Stages<Base>::registeredIndices;

  const char* whyPlain(const Source& output) {
    if (!kIsPcls && (&output == this->sourceCloud().get() ||
                     static_cast<const void*>(&output) == this->targetCloud().get())) {
      return "the output is one of the inputs";
    }
    if (registeredIndices() != nullptr &&
        (&output == this->sourceCloud().get() || (countOf(ofSource()) > 0 && lacksOfSource()))) {
      return "the source has indices, and is the output or has other covariances";
    }
    return hasKnownCost() ? nullptr : this->whyNoOtherSource(output);
  }

  void prepare() {
    // DLO and DLIO turn PCL's tree off only because they have another.
    this->findTargetTree((hasPlanes() && lacksOfTarget()) || (!kIsPcls && hasKnownCost()));
    this->findSourceTree();
    if (kIsPcls) {
      this->sourceSearch().offer(this->source_tree_);
      this->Root::initComputeReciprocal();
    }
  }

  const char* whyWhole() {
    if (this->methodName(*this, Rank<1>()).find("VGICP") != std::string::npos) {
      return "a voxel GICP gains only from the covariances";
    }
    fillCovariances(true);
    return lacksOfSource() ? "the base has a way of its own to covariances"
                           : Stages<Base>::whyWhole();
  }

  void solveSample(const std::vector<int>& sample, const Transform& guess) {
    using Holder = std::decay_t<decltype(ofSource())>;
    typename Held<Holder>::List chosen;
    chosen.reserve(sample.size());
    for (const int index : sample) {
      chosen.push_back((*Held<Holder>::get(ofSource()))[static_cast<std::size_t>(index)]);
    }
    // The setter that restores the source clears covariances, so this must be undone after it.
    const Swapped<Holder> kept(ofSource(), Holder());
    const auto solve = [&](const typename Source::ConstPtr& part) {
      ofSource() = Held<Holder>::hold(std::move(chosen));
      this->solveOn(part, guess);
    };
    if (hasKnownCost()) {  // It keeps nothing else that a run reads, and its trees can stay.
      solve(this->partOfSource(sample));
    } else {
      this->withSource(sample, solve);
    }
  }

  void solveWhole(Source& output, const Transform& guess) {
    // It gets exact covariances, and its own if it stalls, unless a map would take it seconds.
    const bool starts_anew = kIsPcls && registeredIndices() == nullptr && !this->hasMap();
    if (starts_anew) {
      clearIfOurs(filled_source_, ofSource());
      clearIfOurs(filled_target_, ofTarget());
    }
    if (!(starts_anew && kStalls)) {
      fillCovariances(this->hasMap());
    }
    solveRegistered(output, guess);
  }

  bool confirms(const Transform& guess) {
    return !kStalls && canRefine() && this->refinesAlike(problem(nullptr), guess);
  }

  bool finish(const Transform& guess) {
    if (!canRefine()) {
      Source output = *this->sourceCloud();
      solveRegistered(output, this->getFinalTransformation());
      return this->hasConverged();
    }
    const Refinement result = this->refinePose(problem(weights(IsPcls())));
    this->keepSums(*this, result, Rank<2>());
    if (kIsPcls) {
      this->Root::transformation_ = this->getFinalTransformation() * guess.inverse();
    }
    return result.converged;
  }
  void keepFinished(Source& output) { this->moveSourceInto(output); }

 private:
  using IsPcls = std::integral_constant<bool, familyOf<Base>() == Family::Gicp>;
  using AnyPtr = pcl::shared_ptr<const void>;
  using Filled = typename WeakOf<AnyPtr>::Type;
  static constexpr bool kIsPcls = IsPcls::value;
  /// The solver of PCL 1.13 and older stops short of its minimum by chance. The last bit of a
  /// covariance can decide where, and nothing but a run of its own tells.
  static constexpr bool kStalls = kIsPcls && PCL_VERSION_COMPARE(<, 1, 14, 0);

  auto& ofSource() { return this->sourceCovariances(*this, Rank<1>()); }
  auto& ofTarget() { return this->targetCovariances(*this, Rank<1>()); }
  bool lacksOfSource() { return countOf(ofSource()) != this->sourceCloud()->size(); }
  bool lacksOfTarget() { return countOf(ofTarget()) != this->targetCloud()->size(); }

  bool hasKnownCost() {
    const std::string name = this->methodName(*this, Rank<1>());
    return kIsPcls || name == "FastGICP" || name == "NanoGICP" || name == "small_gicp GICP";
  }

  bool hasPlanes() { return this->varianceAcross(*this, Rank<2>()) > 0; }

  void fillCovariances(bool may_share) {
    if (hasPlanes() && lacksOfTarget()) {
      filled_target_ = fill(this->target_tree_, this->targetCloud()->size(), may_share, ofTarget());
    }
    const auto& search = this->Root::tree_reciprocal_;
    if (hasPlanes() && lacksOfSource() && (!kIsPcls || (search && measuresPlainly(*search)))) {
      filled_source_ = fill(this->source_tree_, this->sourceCloud()->size(), may_share, ofSource());
    }
  }

  template <typename Holder>
  AnyPtr fill(const TreePtr& tree, std::size_t size, bool may_share, Holder& holder) {
    // PCL's GICP shows no one its covariances. In a large cloud, points that have most of their
    // neighbours in common get the same.
    const bool shares = kIsPcls && may_share && size > kDenseSource;
    const int k = this->neighbourCount(*this, Rank<1>());
    if (!tree || k < 3 || static_cast<std::size_t>(k) > sizeOf(*tree)) {
      return nullptr;
    }
    using List = typename Held<Holder>::List;
    const bool is_all_written = List::value_type::RowsAtCompileTime == 3 && sizeOf(*tree) == size;
    holder = Held<Holder>::hold(is_all_written ? List(size) : List(size, List::value_type::Zero()));
    findCovariances(*tree, k, shares, this->varianceAcross(*this, Rank<2>()), matricesIn(holder));
    return pointerIn(holder, IsPcls());
  }

  template <typename Holder>
  static AnyPtr pointerIn(const Holder& holder, std::true_type /*is_pcls*/) {
    return holder;
  }
  template <typename Holder>
  static AnyPtr pointerIn(const Holder& /*holder*/, std::false_type /*is_pcls*/) {
    return nullptr;
  }

  template <typename Holder>
  static void clearIfOurs(const Filled& filled, Holder& holder) {
    if (filled.lock() == pointerIn(holder, IsPcls())) {
      holder = Holder();
    }
  }

  /// With indices, PCL's GICP gives a point the covariance of another.
  void solveRegistered(Source& output, const Transform& guess) {
    if (registeredIndices() != nullptr && !lacksOfSource()) {
      solveSample(*registeredIndices(), guess);
      this->moveSourceInto(output);
    } else {
      this->solveAfresh(output, guess);
    }
  }

  bool canRefine() {
    this->findTargetTree();  // Newer PCL reads the target again in every run.
    return hasKnownCost() && this->target_tree_ && !lacksOfTarget() && this->findRefinedTree();
  }

  GicpProblem problem(double* mahalanobis) {
    return {*this->target_tree_,    viewOf(*this->targetCloud()), matricesIn(ofSource()),
            matricesIn(ofTarget()), this->corr_dist_threshold_,   mahalanobis};
  }

  /// What PCL's `mahalanobis` returns.
  template <typename Yes>
  std::enable_if_t<Yes::value, double*> weights(Yes /*is_pcls*/) {
    this->mahalanobis_.resize(this->sourceCloud()->size(), Eigen::Matrix3d::Identity());
    return this->mahalanobis_.front().data();
  }
  static double* weights(std::false_type /*is_pcls*/) { return nullptr; }

  Filled filled_source_, filled_target_;  ///< The covariances that PCL's GICP last got from here.
};

}  // namespace detail
}  // namespace pcl_rms
