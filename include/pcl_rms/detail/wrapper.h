#pragma once

// X11 defines these, and the part of Eigen that PCL's estimators include uses them as names.
#pragma push_macro("Status")
#pragma push_macro("Success")
#undef Status
#undef Success
#include <pcl/common/copy_point.h>
#include <pcl/common/transforms.h>
#include <pcl/registration/transformation_estimation_lm.h>
#include <pcl/registration/transformation_estimation_point_to_plane_lls.h>
#include <pcl/registration/transformation_estimation_svd.h>
#include <pcl/registration/transformation_estimation_symmetric_point_to_plane_lls.h>
#pragma pop_macro("Status")
#pragma pop_macro("Success")

#include <pcl_rms/balanced_sampling.h>
#include <pcl_rms/detail/registration/plan.h>
#include <pcl_rms/detail/registration_traits.h>
#include <pcl_rms/detail/sampler_access.h>
#include <pcl_rms/detail/stock_search.h>
#include <pcl_rms/detail/swapped.h>

#include <numeric>
#include <tuple>
#include <vector>

namespace pcl_rms {
namespace detail {

template <typename Derived>
Pose16 arrayOf(const Eigen::MatrixBase<Derived>& matrix) {
  Pose16 pose;
  Eigen::Matrix4d::Map(pose.data()) = matrix.template cast<double>();
  return pose;
}

/// False for points that lack the normals that it needs, where it would not even compile.
template <typename Estimator, bool Compiles, typename Any>
bool isEstimator(const Any& estimator) {
  return isA<std::conditional_t<Compiles, Estimator, void>>(estimator);
}

/// What Accelerated and SampledRegistration share: a sampler, our tree in each of PCL's two
/// searches, and the way to the base's members. A copy has a sampler and searches of its own.
template <typename Base, int SampleSize = kNoPointLimit>
class Wrapper : public Base {
  struct Never;
  /// With the latter, the copy constructor below is none, and the implicit one is deleted.
  using Copied = std::conditional_t<std::is_copy_constructible<Base>::value, Wrapper, Never>;
  using Assigned = std::conditional_t<std::is_copy_assignable<Base>::value, Wrapper, Never>;

 protected:
  using Root = typename PartsOf<Base>::Root;
  using SourcePoint = typename PartsOf<Base>::SourcePoint;
  using TargetPoint = typename PartsOf<Base>::TargetPoint;
  using Real = typename PartsOf<Base>::Scalar;
  using Source = pcl::PointCloud<SourcePoint>;
  using Target = pcl::PointCloud<TargetPoint>;
  using Transform = Eigen::Matrix<Real, 4, 4>;

 public:
  using Base::Base;
  Wrapper() = default;
  Wrapper(const Copied& other) : Base(other) { unshare<Wrapper>(other); }
  Wrapper& operator=(const Assigned& other) {
    if (this != &other) {
      Base::operator=(other);
      unshare<Wrapper>(other);
    }
    return *this;
  }

  typename Sampler<SourcePoint>::Ptr getSampler() const { return sampler_; }
  void setSampler(const pcl::shared_ptr<pcl::FilterIndices<SourcePoint>>& sampler) {
    sampler_ = asSampler(sampler);
  }
  void setCoarseStage(bool used) { uses_coarse_stage_ = used; }
  bool getCoarseStage() const { return uses_coarse_stage_; }

 protected:
  typename Source::ConstPtr& sourceCloud() { return this->pcl::PCLBase<SourcePoint>::input_; }
  pcl::IndicesPtr& sourceIndices() { return this->pcl::PCLBase<SourcePoint>::indices_; }
  /// Null unless setIndices was called. Only during `align`.
  const std::vector<int>* usersIndices() {
    return this->pcl::PCLBase<SourcePoint>::fake_indices_ ? nullptr : sourceIndices().get();
  }
  /// The points that the base registers; null for all. Only PCL's GICP and NDT mean to heed
  /// indices.
  const std::vector<int>* registeredIndices() {
    constexpr Family kFamily = familyOf<Base>();
    return kFamily == Family::Gicp || kFamily == Family::Ndt ? usersIndices() : nullptr;
  }
  typename Target::ConstPtr& targetCloud() { return this->Root::target_; }
  bool isAnInput(const void* cloud) {
    return cloud == sourceCloud().get() || cloud == targetCloud().get();
  }

  /// A tree that the user forbade us to recompute stays as it is.
  void adoptSearches(int threads) {
    if (!this->Root::force_no_recompute_) {
      StockSearch<TargetPoint>::adopt(this->Root::tree_.get(), threads);
    }
    if (!this->Root::force_no_recompute_reciprocal_) {
      StockSearch<SourcePoint>::adopt(this->Root::tree_reciprocal_.get(), threads);
    }
  }
  const TreePtr& findSourceTree(int threads) {
    return our_source_ = treeOf(pointsOf(*sourceCloud()), threads);
  }
  /// Null unless the base's search holds the target in a tree of ours.
  TreePtr searchedTree() {
    return StockSearch<TargetPoint>::pointsIn(this->Root::tree_.get(), targetCloud());
  }

  template <typename Any>
  static bool fitsPlanes(const Any& estimator) {
    using namespace pcl::registration;
    return isEstimator<TransformationEstimationPointToPlaneLLS<SourcePoint, TargetPoint, Real>,
                       pcl::traits::has_normal<TargetPoint>::value>(estimator);
  }

  /// Whether the base may move the source in all six degrees of freedom, and in no other way.
  bool movesFreely() {
    using namespace pcl::registration;
    using Lm = TransformationEstimationLM<SourcePoint, TargetPoint, Real>;
    struct WarpOf : Lm {
      static int freedoms(const Lm& lm) { return (lm.*&WarpOf::warp_point_)->getDimension(); }
    };
    const auto* estimator = this->Root::transformation_estimation_.get();
    return this->Root::correspondence_rejectors_.empty() &&
           (estimator == nullptr || fitsPlanes(*estimator) ||
            isA<TransformationEstimationSVD<SourcePoint, TargetPoint, Real>>(*estimator) ||
            isEstimator<
                TransformationEstimationSymmetricPointToPlaneLLS<SourcePoint, TargetPoint, Real>,
                (pcl::traits::has_normal<SourcePoint>::value &&
                 pcl::traits::has_normal<TargetPoint>::value)>(*estimator) ||
            (isA<Lm>(*estimator) && WarpOf::freedoms(static_cast<const Lm&>(*estimator)) == 6));
  }

  /// Runs the base from the state in which `align` leaves it to do so.
  void solveAfresh(Source& output, const Transform& guess) {
    this->Root::converged_ = false;
    this->Root::final_transformation_.setIdentity();
    this->Root::transformation_.setIdentity();
    this->Root::previous_transformation_.setIdentity();
    Solver<Base>::computeTransformation(output, guess);
  }

  /// The same, as if these points were its whole source. It writes no output.
  void solveOn(const std::vector<int>& chosen, const Transform& guess) {
    const typename Source::Ptr part(new Source);
    copyPoints(*sourceCloud(), chosen, *part);
    const Swapped<typename Source::ConstPtr> source(sourceCloud(), part);
    const Swapped<pcl::IndicesPtr> indices(sourceIndices(),
                                           pcl::IndicesPtr(new std::vector<int>(part->size())));
    std::iota(sourceIndices()->begin(), sourceIndices()->end(), 0);
    Source output = *part;
    for (auto& point : output) {
      point.data[3] = 1;
    }
    solveAfresh(output, guess);
  }

  /// What every run writes.
  auto commonResults() {
    return std::tie(this->Root::final_transformation_, this->Root::transformation_,
                    this->Root::previous_transformation_, this->Root::nr_iterations_,
                    this->Root::converged_);
  }
  void keepOutcome(const Outcome& outcome) {
    commonResults() =
        std::make_tuple(matrixOf(outcome.pose), matrixOf(outcome.step),
                        matrixOf(outcome.previous_step), outcome.iterations, outcome.converged);
  }
  void moveSourceInto(Source& output) {
    pcl::transformPointCloud(*sourceCloud(), output, this->getFinalTransformation());
  }
  static Transform matrixOf(const Pose16& pose) {
    return Eigen::Matrix4d(pose.data()).cast<Real>();
  }

  /// Of the whole source. It is kept, since this source is often the next target.
  TreePtr our_source_;
  /// For a base that has no setting of its own, or hides it as PCL 1.15's GICP does.
#if defined(_OPENMP) && PCL_VERSION_COMPARE(>=, 1, 15, 0)
  int thread_count_ = familyOf<Base>() == Family::Gicp ? 0 : 1;
#else
  int thread_count_ = 1;
#endif

 private:
  template <typename PointT>
  using SearchPtr = pcl::shared_ptr<pcl::search::KdTree<PointT>>;

  static typename Sampler<SourcePoint>::Ptr usualSampler() {
    const typename BalancedSampling<SourcePoint>::Ptr sampler(new BalancedSampling<SourcePoint>);
    sampler->setNumberOfPoints(SampleSize);
    sampler->setAutomaticLeaf();
    return sampler;
  }

  /// The search that the base has made for itself; null if it has another.
  template <typename PointT>
  static SearchPtr<PointT> adopted(const SearchPtr<PointT>& search) {
    if (search.use_count() != 1 || !StockSearch<PointT>::is(search.get()) ||
        search->getInputCloud()) {
      return nullptr;
    }
    StockSearch<PointT>::adopt(search.get());
    return search;
  }

  template <typename PointT>
  static SearchPtr<PointT> unshared(SearchPtr<PointT>& search, const SearchPtr<PointT>& own) {
    return own && search == own ? search = StockSearch<PointT>::copyOf(*own) : nullptr;
  }

  template <typename Other>
  void unshare(const Other& other) {
    sampler_ = SamplerAccess::copy(other.sampler_);
    uses_coarse_stage_ = other.uses_coarse_stage_;
    thread_count_ = other.thread_count_;
    own_target_search_ = unshared(this->Root::tree_, other.own_target_search_);
    own_source_search_ = unshared(this->Root::tree_reciprocal_, other.own_source_search_);
    if (sourceIndices() && usersIndices() == nullptr) {  // PCL's copies share what a run resizes.
      sourceIndices().reset();
    }
  }

  typename Sampler<SourcePoint>::Ptr sampler_ = usualSampler();
  bool uses_coarse_stage_ = true;
  SearchPtr<TargetPoint> own_target_search_ = adopted(this->Root::tree_);
  SearchPtr<SourcePoint> own_source_search_ = adopted(this->Root::tree_reciprocal_);
};

}  // namespace detail
}  // namespace pcl_rms
