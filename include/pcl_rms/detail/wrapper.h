#pragma once

#include <pcl/common/copy_point.h>
#include <pcl/registration/transformation_estimation_lm.h>
#include <pcl/registration/transformation_estimation_point_to_plane_lls.h>
#include <pcl/registration/transformation_estimation_svd.h>
#include <pcl/registration/transformation_estimation_symmetric_point_to_plane_lls.h>
#include <pcl_rms/balanced_sampling.h>
#include <pcl_rms/detail/coarse_stage.h>
#include <pcl_rms/detail/fast_search.h>
#include <pcl_rms/detail/registration_traits.h>
#include <pcl_rms/detail/sampler_access.h>
#include <pcl_rms/detail/swapped.h>

#include <algorithm>
#include <numeric>
#include <type_traits>
#include <utility>
#include <vector>

namespace pcl_rms {
namespace detail {

/// What Accelerated and SampledRegistration share: a sampler, a FastSearch for each of PCL's two
/// trees, and the way from the coarse stage to the target. A copy has its own of each.
template <typename Base>
class Wrapper : public Base {
  struct Never;
  /// With the latter, the copy constructor below is none, and the implicit one is deleted.
  using Copied = std::conditional_t<std::is_copy_constructible<Base>::value, Wrapper, Never>;
  using Assigned = std::conditional_t<std::is_copy_assignable<Base>::value, Wrapper, Never>;

 protected:
  using Parts = PartsOf<Base>;
  using Root = typename Parts::Root;
  using SourcePoint = typename Parts::SourcePoint;
  using TargetPoint = typename Parts::TargetPoint;
  using Source = pcl::PointCloud<SourcePoint>;
  using Target = pcl::PointCloud<TargetPoint>;
  using Transform = Eigen::Matrix<typename Parts::Scalar, 4, 4>;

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
  const typename Target::ConstPtr& targetCloud() { return this->Root::target_; }

  /// False if the user has turned the base's tree off, or given it one of another cloud.
  bool searchesTarget() {
    const auto& search = this->Root::tree_;
    return search && search->getInputCloud() == targetCloud();
  }

  /// Whether the base has none, or one of PCL's that know nothing but the matched points.
  bool hasUsualEstimator() {
    using namespace pcl::registration;
    using Scalar = typename Parts::Scalar;
    const auto* estimator = this->Root::transformation_estimation_.get();
    return estimator == nullptr ||
           isA<TransformationEstimationSVD<SourcePoint, TargetPoint, Scalar>>(*estimator) ||
           isA<TransformationEstimationPointToPlaneLLS<SourcePoint, TargetPoint, Scalar>>(
               *estimator) ||
           isA<TransformationEstimationSymmetricPointToPlaneLLS<SourcePoint, TargetPoint, Scalar>>(
               *estimator);
  }

  /// Whether the base may move the source in all six degrees of freedom, and in no other way.
  bool movesFreely() {
    using Lm = pcl::registration::TransformationEstimationLM<SourcePoint, TargetPoint,
                                                             typename Parts::Scalar>;
    struct WarpOf : Lm {
      static int freedoms(const Lm& lm) { return (lm.*&WarpOf::warp_point_)->getDimension(); }
    };
    const auto* lm = dynamic_cast<const Lm*>(this->Root::transformation_estimation_.get());
    return lm != nullptr ? WarpOf::freedoms(*lm) == 6 : hasUsualEstimator();
  }

  /// Whether the coarse stage may replace the user's guess. From any guess but the identity, PCL's
  /// ICP blanks the fields that a point representation of the user's would read.
  bool takesOtherStart() {
    const auto& search = this->Root::tree_;
    return uses_coarse_stage_ && movesFreely() &&
           (familyOf<Base>() != Family::Icp || (search && measuresPlainly(*search)));
  }

  /// Runs the base from the state in which `align` leaves it to do so.
  void solveAfresh(Source& output, const Transform& guess) {
    this->Root::converged_ = false;
    this->Root::final_transformation_.setIdentity();
    this->Root::transformation_.setIdentity();
    this->Root::previous_transformation_.setIdentity();
    Solver<Base>::computeTransformation(output, guess);
  }

  /// The same, as if this were its source.
  void solveOn(const typename Source::ConstPtr& part, const Transform& guess) {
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

  static FitProblem fitProblem(const Workspace& run, FindNearest find_nearest) {
    const std::array<float, 3> sides = run.leaf();
    return {run.probes(), *std::max_element(sides.begin(), sides.end()), std::move(find_nearest)};
  }

  /// By the base's tree. A query has all the fields of the probe's point in `probed`, since the
  /// user's point representation may read them.
  FindNearest nearestBySearch(const Source& probed) {
    return [this, &probed, found = std::vector<int>(1), distances = std::vector<float>(1)](
               const Probe& probe, std::array<double, 3>& position) mutable {
      TargetPoint query{};
      pcl::copyPoint(probed[probe.index], query);
      query.x = static_cast<float>(position[0]);
      query.y = static_cast<float>(position[1]);
      query.z = static_cast<float>(position[2]);
      return this->Root::tree_->nearestKSearch(query, 1, found, distances) > 0 &&
             readTarget(found[0], position);
    };
  }

  bool readTarget(int index, std::array<double, 3>& position) {
    if (static_cast<std::size_t>(index) >= targetCloud()->size()) {  // It was cut in place.
      return false;
    }
    const TargetPoint& point = (*targetCloud())[static_cast<std::size_t>(index)];
    position = {{point.x, point.y, point.z}};
    return true;
  }

  /// These are the base's trees, unless the user has set others.
  FastSearch<TargetPoint>& targetSearch() { return *target_search_; }
  FastSearch<SourcePoint>& sourceSearch() { return *source_search_; }
  typename Root::KdTreePtr targetSearchPtr() const { return target_search_; }

 private:
  static typename Sampler<SourcePoint>::Ptr usualSampler() {
    typename Sampler<SourcePoint>::Ptr sampler(new BalancedSampling<SourcePoint>);
    sampler->setAutomaticLeaf();
    return sampler;
  }

  template <typename PointT>
  static typename FastSearch<PointT>::Ptr replace(
      pcl::shared_ptr<pcl::search::KdTree<PointT>>& stock) {
    typename FastSearch<PointT>::Ptr search(new FastSearch<PointT>);
    if (FastSearch<PointT>::standsInFor(stock.get()) && stock.use_count() == 1 &&
        !stock->getInputCloud()) {
      stock = search;
    }
    return search;
  }

  template <typename Other>
  void unshare(const Other& other) {
    sampler_ = SamplerAccess::copy(other.sampler_);
    uses_coarse_stage_ = other.uses_coarse_stage_;
    target_search_ = other.target_search_->copy();
    source_search_ = other.source_search_->copy();
    if (this->Root::tree_ == other.target_search_) {
      this->Root::tree_ = target_search_;
    }
    if (this->Root::tree_reciprocal_ == other.source_search_) {
      this->Root::tree_reciprocal_ = source_search_;
    }
    if (sourceIndices() && usersIndices() == nullptr) {  // PCL's copies share what a run resizes.
      sourceIndices().reset();
    }
  }

  typename Sampler<SourcePoint>::Ptr sampler_ = usualSampler();
  bool uses_coarse_stage_ = true;
  typename FastSearch<TargetPoint>::Ptr target_search_ = replace(this->Root::tree_);
  typename FastSearch<SourcePoint>::Ptr source_search_ = replace(this->Root::tree_reciprocal_);
};

}  // namespace detail
}  // namespace pcl_rms
