#pragma once
// The two steps of an iteration of PCL's ICP, with the same results for less.

#include <pcl/registration/correspondence_estimation.h>
#include <pcl/registration/transformation_estimation_svd.h>
#include <pcl_rms/detail/cloud_access.h>
#include <pcl_rms/detail/point_tree.h>
#include <pcl_rms/detail/registration_traits.h>

#include <Eigen/SVD>
#include <utility>
#include <vector>

namespace pcl_rms {
namespace detail {

/// For the cloud of a given tree, it looks for many correspondences at once.
template <typename S, typename T, typename Scalar>
class BulkCorrespondences : public pcl::registration::CorrespondenceEstimation<S, T, Scalar> {
  using Stock = pcl::registration::CorrespondenceEstimation<S, T, Scalar>;
  using Any = pcl::registration::CorrespondenceEstimationBase<S, T, Scalar>;

 public:
  static const char* whyNotFor(Any& given) {
    if (!isA<Stock>(given)) {
      return "the correspondence estimator is not PCL's usual one";
    }
    auto& stock = static_cast<Stock&>(given);
    const bool has_source_indices =
        stock.getIndicesSource() && !(stock.*&BulkCorrespondences::fake_indices_);
    return has_source_indices || stock.getIndicesTarget() ||
                   stock.*&BulkCorrespondences::point_representation_
               ? "the correspondence estimator has indices or a point representation of its own"
               : nullptr;
  }

  /// The trees may be null.
  BulkCorrespondences(const Any& stock, TreePtr source, TreePtr target)
      : Stock(static_cast<const Stock&>(stock)),
        source_tree_(std::move(source)),
        target_tree_(std::move(target)) {
    this->indices_.reset();
  }

  void determineCorrespondences(pcl::Correspondences& found, double max_distance) override {
    if (!source_tree_ || !target_tree_) {
      Stock::determineCorrespondences(found, max_distance);
      return;
    }
    matchAll(*source_tree_, viewOf(*this->input_), *target_tree_, matches_, max_distance);
    found.resize(matches_.size());
    std::size_t count = 0;
    for (std::size_t i = 0; i < matches_.size(); ++i) {
      found[count] = {static_cast<int>(i), matches_[i].index, matches_[i].squared_distance};
      count += static_cast<std::size_t>(matches_[i].index >= 0);
    }
    found.resize(count);
  }

 private:
  TreePtr source_tree_, target_tree_;
  std::vector<Match> matches_;
};

/// It takes its sums in one pass, where PCL's copies the points several times.
template <typename S, typename T, typename Scalar>
class OnePassSvd : public pcl::registration::TransformationEstimationSVD<S, T, Scalar> {
 public:
  using Stock = pcl::registration::TransformationEstimationSVD<S, T, Scalar>;
  using Stock::estimateRigidTransformation;

  /// There must be some matches.
  void estimateRigidTransformation(const pcl::PointCloud<S>& source,
                                   const pcl::PointCloud<T>& target,
                                   const pcl::Correspondences& matches,
                                   Eigen::Matrix<Scalar, 4, 4>& pose) const override {
    const Eigen::Vector3d origin = positionOf(source, matches.at(0).index_query);
    Eigen::Vector3d from = Eigen::Vector3d::Zero();
    Eigen::Vector3d to = Eigen::Vector3d::Zero();
    Eigen::Matrix3d products = Eigen::Matrix3d::Zero();
    for (const pcl::Correspondence& match : matches) {
      const Eigen::Vector3d a = positionOf(source, match.index_query) - origin;
      const Eigen::Vector3d b = positionOf(target, match.index_match) - origin;
      from += a;
      to += b;
      products.noalias() += b * a.transpose();
    }
    const auto count = static_cast<double>(matches.size());
    const Eigen::JacobiSVD<Eigen::Matrix3d> svd(products - to * from.transpose() / count,
                                                Eigen::ComputeFullU | Eigen::ComputeFullV);
    const double mirror = svd.matrixU().determinant() * svd.matrixV().determinant();
    Eigen::Affine3d motion(svd.matrixU() * Eigen::Vector3d(1, 1, mirror).asDiagonal() *
                           svd.matrixV().transpose());
    motion.translation() = origin + to / count - motion.linear() * (origin + from / count);
    pose = motion.matrix().cast<Scalar>();
  }

 private:
  template <typename Cloud>
  static Eigen::Vector3d positionOf(const Cloud& cloud, int index) {
    const auto& point = cloud[static_cast<std::size_t>(index)];
    return {point.x, point.y, point.z};
  }
};

}  // namespace detail
}  // namespace pcl_rms
