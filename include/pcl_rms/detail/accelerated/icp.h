#pragma once

#include <pcl_rms/detail/accelerated/icp_parts.h>

namespace pcl_rms {
namespace detail {

/// For pcl::IterativeClosestPoint and the classes that keep its loop. That loop runs, with our
/// parts in place of its stock ones.
template <typename Base>
class IcpAdapter : public Wrapper<Base> {
 public:
  using Wrapper<Base>::Wrapper;

 protected:
  using typename Wrapper<Base>::Real;
  using typename Wrapper<Base>::Root;
  using typename Wrapper<Base>::Source;
  using typename Wrapper<Base>::SourcePoint;
  using typename Wrapper<Base>::TargetPoint;
  using typename Wrapper<Base>::Transform;

#if PCL_VERSION_COMPARE(>=, 1, 15, 0)
  int threadsToUse() { return Bulk::threadsOf(*this->Root::correspondence_estimation_); }
#else
  int threadsToUse() { return this->thread_count_; }
#endif

  void addFacts(Facts& facts, const Source& /*output*/) {
    facts.has_our_search = targetTree() != nullptr;
    facts.has_stock_matcher = Bulk::standsInFor(*this->Root::correspondence_estimation_);
    facts.moves_freely = this->movesFreely();
    facts.takes_sample = false;
  }

  void runPlain(Source& output, const Transform& guess, bool may_help) {
    if (may_help && targetTree() && Bulk::standsInFor(*this->Root::correspondence_estimation_)) {
      solveInBulk(nullptr, output, guess);
    } else {
      this->solveAfresh(output, guess);
    }
  }

  bool prepareRuns(const PointTree& /*points*/, const Transform& /*guess*/) { return true; }
  TreePtr targetTree() { return this->searchedTree(); }

  void runOnPoints(const TreePtr& points, const Transform& start) {
    auto& fitter = this->Root::transformation_estimation_;
    auto ours = fitter;
    if (isA<typename Fitter::Stock>(*fitter) || this->fitsPlanes(*fitter)) {
      ours.reset(new Fitter(this->fitsPlanes(*fitter) ? normalOffsetOf<TargetPoint>() : 0,
                            threadsToUse()));
    }
    const Swapped<typename Root::TransformationEstimationPtr> swapped(fitter, ours);
    const Swapped<bool> moves(moves_points_, true);
    solveInBulk(points, moved_, start);
    state_ = static_cast<int>(this->getConvergeCriteria()->getConvergenceState());
    matched_ = this->Root::correspondence_estimation_->getInputSource();
  }

  auto runResults() {
    return std::tuple_cat(this->commonResults(),
                          std::tie(*this->Root::correspondences_, moved_, state_, matched_));
  }

  void writeOutput(Source& output) {
    auto& criteria = *this->getConvergeCriteria();
    criteria.setConvergenceState(static_cast<decltype(criteria.getConvergenceState())>(state_));
    this->Root::correspondence_estimation_->setInputSource(std::exchange(matched_, nullptr));
    output = std::exchange(moved_, Source());
  }

  void transformCloud(const Source& input, Source& output, const Transform& pose) override {
    if (!moves_points_) {
      Base::transformCloud(input, output, pose);
      return;
    }
    using WithNormals = pcl::IterativeClosestPointWithNormals<SourcePoint, TargetPoint, Real>;
    if (std::is_same<Base, WithNormals>::value) {  // It alone copies the other fields.
      output = input;
    }
    movePoints(pointsOf(input), normal_offset_, arrayOf(pose), output.points.data(),
               threadsToUse());
  }

 private:
  using Bulk = BulkMatcher<SourcePoint, TargetPoint, Real>;
  using Fitter = OnePassFitter<SourcePoint, TargetPoint, Real>;

  void solveInBulk(const TreePtr& points, Source& output, const Transform& guess) {
    auto& matcher = this->Root::correspondence_estimation_;
    const auto stock = matcher;
    const pcl::shared_ptr<Bulk> bulk(new Bulk(*stock, points, threadsToUse()));
    const Swapped<typename Root::CorrespondenceEstimationPtr> swapped(matcher, bulk);
    this->solveAfresh(output, guess);
    // Users ask their estimator for the last correspondences.
    static_cast<typename Bulk::Stock&>(*stock) = *bulk;
  }

  std::size_t normal_offset_ = normalOffsetOf<SourcePoint>();
  bool moves_points_ = false;
  Source moved_;
  int state_ = 0;
  typename Source::ConstPtr matched_;
};

}  // namespace detail
}  // namespace pcl_rms
