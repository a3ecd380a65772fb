#pragma once
// The members in which the GICPs of PCL, fast_gicp, small_gicp, DLO, DLIO and ndt_omp differ.

#include <pcl_rms/detail/accelerated/stages.h>

#include <string>
#include <type_traits>
#include <vector>

namespace pcl_rms {
namespace detail {

/// Covariances are held as a vector of matrices, or as a shared pointer to one.
template <typename Holder, typename = void>
struct Held {
  using List = Holder;
  static const List* get(const Holder& holder) { return &holder; }
  static Holder hold(List list) { return list; }
};
template <typename Holder>
struct Held<Holder, decltype(void(std::declval<Holder>().get()))> {
  using List = std::remove_const_t<typename Holder::element_type>;
  static const List* get(const Holder& holder) { return holder.get(); }
  static Holder hold(List list) { return Holder(new List(std::move(list))); }
};

template <typename Holder>
std::size_t countOf(const Holder& holder) {
  return Held<Holder>::get(holder) != nullptr ? Held<Holder>::get(holder)->size() : 0;
}

/// There must be some.
template <typename Holder>
Matrices matricesIn(const Holder& holder) {
  const auto& first = Held<Holder>::get(holder)->front();
  return {const_cast<double*>(first.data()), static_cast<std::size_t>(first.rows())};
}

/// Each function takes the object as `Self`, so that a member that it lacks rules an overload out.
template <typename Base>
class GicpMembers : public Stages<Base> {
 public:
  using Stages<Base>::Stages;

  template <typename Self>
  static auto holdsCovariances(Self& self, Rank<1> rank)
      -> decltype(Self::sourceCovariances(self, rank), Self::targetCovariances(self, rank),
                  std::true_type());
  template <typename Self>
  static std::false_type holdsCovariances(Self& self, Rank<0> /*unused*/);

  template <typename Self>
  static auto sourceCovariances(Self& self, Rank<1> /*unused*/) -> decltype((self.source_covs_)) {
    return self.source_covs_;
  }
  template <typename Self>
  static auto sourceCovariances(Self& self, Rank<0> /*unused*/)
      -> decltype((self.input_covariances_)) {
    return self.input_covariances_;
  }
  template <typename Self>
  static auto targetCovariances(Self& self, Rank<1> /*unused*/) -> decltype((self.target_covs_)) {
    return self.target_covs_;
  }
  template <typename Self>
  static auto targetCovariances(Self& self, Rank<0> /*unused*/)
      -> decltype((self.target_covariances_)) {
    return self.target_covariances_;
  }

 protected:
  using Matrix6d = Eigen::Matrix<double, 6, 6>;

  template <typename Self>
  static auto neighbourCount(Self& self, Rank<1> /*unused*/) -> decltype(+self.k_correspondences_) {
    return self.k_correspondences_;
  }
  template <typename Self>
  static int neighbourCount(Self& /*self*/, Rank<0> /*unused*/) {
    return 20;
  }

  /// The variance across a plane, where that along it is 1. Zero for another model than planes.
  template <typename Self>
  static auto varianceAcross(Self& self, Rank<2> /*unused*/) -> decltype(+self.gicp_epsilon_) {
    return self.gicp_epsilon_;
  }
  template <typename Self>
  static auto varianceAcross(Self& self, Rank<1> /*unused*/)
      -> decltype(void(decltype(self.regularization_method_)::PLANE), 0.0) {
    return self.regularization_method_ == decltype(self.regularization_method_)::PLANE ? 1e-3 : 0;
  }
  template <typename Self>
  static double varianceAcross(Self& /*self*/, Rank<0> /*unused*/) {
    return 1e-3;
  }

  /// small_gicp has one class for both its methods.
  template <typename Self>
  static auto methodName(Self& self, Rank<1> /*unused*/)
      -> decltype(std::string(self.registration_type_)) {
    return "small_gicp " + self.registration_type_;
  }
  template <typename Self>
  static std::string methodName(Self& self, Rank<0> /*unused*/) {
    return static_cast<typename Stages<Base>::Root&>(self).getClassName();
  }

  /// fast_gicp, DLO and DLIO: by a turn about the target's origin, and then a shift.
  template <typename Self>
  static auto keepSums(Self& self, const Refinement& sums, Rank<2> /*unused*/)
      -> decltype(void(self.final_hessian_)) {
    const Matrix6d order = turnFirst(Eigen::Affine3d::Identity());
    self.final_hessian_ = order.transpose() * Matrix6d(sums.hessian.data()) * order;
    keepMatches(self, sums, Rank<1>());
  }
  /// small_gicp: the same in the source's frame.
  template <typename Self>
  static auto keepSums(Self& self, const Refinement& sums, Rank<1> /*unused*/)
      -> decltype(void(self.result_.T_target_source)) {
    const Eigen::Affine3d pose{Eigen::Matrix4d(sums.pose.data())};
    const Matrix6d order = turnFirst(pose);
    self.result_.T_target_source.matrix() = pose.matrix();
    self.result_.H = order.transpose() * Matrix6d(sums.hessian.data()) * order;
    self.result_.b = order.transpose() * Eigen::Matrix<double, 6, 1>(sums.gradient.data());
    self.result_.error = sums.cost;
    self.result_.num_inliers = sums.matches;
  }
  template <typename Self>
  static void keepSums(Self& /*self*/, const Refinement& /*sums*/, Rank<0> /*unused*/) {}

 private:
  /// From a turn and a shift in this frame to a Refinement's shift and turn.
  static Matrix6d turnFirst(const Eigen::Affine3d& frame) {
    Matrix6d order;
    order << -frame.linear().colwise().cross(frame.translation()), frame.linear(), frame.linear(),
        Eigen::Matrix3d::Zero();
    return order;
  }

  template <typename Self>
  static auto keepMatches(Self& self, const Refinement& sums, Rank<1> /*unused*/)
      -> decltype(void(self.num_correspondences)) {
    self.num_correspondences = static_cast<int>(sums.matches);
  }
  template <typename Self>
  static void keepMatches(Self& /*self*/, const Refinement& /*sums*/, Rank<0> /*unused*/) {}
};

}  // namespace detail
}  // namespace pcl_rms
