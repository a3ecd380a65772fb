#pragma once
// The two steps of an iteration of PCL's ICP, with the same results for less.

#include <pcl/registration/correspondence_estimation.h>
#include <pcl_rms/detail/registration/icp.h>
#include <pcl_rms/detail/wrapper.h>

namespace pcl_rms {
namespace detail {

static_assert(sizeof(pcl::Correspondence) == sizeof(Match), "it has two indices and a distance");

/// 0 if it has none.
template <typename PointT>
std::size_t normalOffsetOf() {
  for (const pcl::PCLPointField& field : pcl::getFields<PointT>()) {
    if (field.name == "normal_x") {
      return field.offset;
    }
  }
  return 0;
}

/// It looks for all correspondences at once, and remembers them from one call to the next.
template <typename S, typename T, typename Scalar>
class BulkMatcher : public pcl::registration::CorrespondenceEstimation<S, T, Scalar> {
 public:
  using Stock = pcl::registration::CorrespondenceEstimation<S, T, Scalar>;
  using Any = pcl::registration::CorrespondenceEstimationBase<S, T, Scalar>;

  static bool standsInFor(Any& given) {
    return isA<Stock>(given) && !given.getIndicesTarget() &&
           (!given.getIndicesSource() || given.*&BulkMatcher::fake_indices_) &&
           !(given.*&BulkMatcher::point_representation_);
  }
#if PCL_VERSION_COMPARE(>=, 1, 15, 0)
  static int threadsOf(Any& given) { return static_cast<int>(given.*&BulkMatcher::num_threads_); }
#endif

  BulkMatcher(const Any& stock, TreePtr source, int threads)
      : Stock(static_cast<const Stock&>(stock)),
        matcher_(std::make_shared<Matcher>(std::move(source), threads)) {}

  void determineCorrespondences(pcl::Correspondences& found, double reach) override {
    const TreePtr target =
        this->initCompute() ? StockSearch<T>::pointsIn(this->tree_.get()) : nullptr;
    if (!target) {
      Stock::determineCorrespondences(found, reach);
      return;
    }
    found.resize(this->input_->size());
    found.resize(matcher_->match(pointsOf(*this->input_), target, reach,
                                 reinterpret_cast<Match*>(found.data())));
  }

 private:
  std::shared_ptr<Matcher> matcher_;
};

/// For PCL's estimator by SVD, or with a normal's offset for its point-to-plane one.
template <typename S, typename T, typename Scalar>
class OnePassFitter : public pcl::registration::TransformationEstimationSVD<S, T, Scalar> {
 public:
  using Stock = pcl::registration::TransformationEstimationSVD<S, T, Scalar>;
  using Stock::estimateRigidTransformation;

  OnePassFitter(std::size_t normal_offset, int threads)
      : normal_offset_(normal_offset), threads_(threads) {}

  /// ICP calls it only with some matches.
  void estimateRigidTransformation(const pcl::PointCloud<S>& source,
                                   const pcl::PointCloud<T>& target,
                                   const pcl::Correspondences& found,
                                   Eigen::Matrix<Scalar, 4, 4>& pose) const override {
    const Matches matches{pointsOf(source), pointsOf(target),
                          reinterpret_cast<const Match*>(found.data()), found.size()};
    const Pose16 fitted = normal_offset_ == 0 ? fitToPoints(matches, threads_)
                                              : fitToPlanes(matches, normal_offset_, threads_);
    pose = Eigen::Matrix4d(fitted.data()).cast<Scalar>();
  }

 private:
  std::size_t normal_offset_;
  int threads_;
};

}  // namespace detail
}  // namespace pcl_rms
