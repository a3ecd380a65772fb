#pragma once
// The covariances that a GICP holds: a vector of matrices, or a shared pointer to one.

#include <pcl_rms/detail/registration/gicp.h>
#include <pcl_rms/detail/wrapper.h>

namespace pcl_rms {
namespace detail {

/// The variance across a plane in fast_gicp and small_gicp, where that along it is 1.
constexpr double kForeignAcross = 1e-3;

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
std::size_t countIn(const Holder& holder) {
  return Held<Holder>::get(holder) != nullptr ? Held<Holder>::get(holder)->size() : 0;
}

/// There must be some.
template <typename Holder>
Matrices matricesIn(const Holder& holder) {
  const auto& first = Held<Holder>::get(holder)->front();
  return {const_cast<double*>(first.data()), static_cast<std::size_t>(first.rows())};
}

/// Leaves it to the base if there is no tree, or too few points in it.
template <typename Holder>
void fillCovariances(Holder& holder, const TreePtr& tree, Planes how, double across, int threads) {
  if (tree && how.neighbours >= 3 && static_cast<std::size_t>(how.neighbours) <= sizeOf(*tree)) {
    holder = Held<Holder>::hold(typename Held<Holder>::List(cloudSizeOf(*tree)));
    findCovariances(*tree, how, across, matricesIn(holder), threads);
  }
}

/// The positions of a rehearsal, with the other fields of some of a cloud's points.
template <typename PointT>
typename pcl::PointCloud<PointT>::ConstPtr cloudAt(
    const std::vector<std::array<float, 4>>& positions, const pcl::PointCloud<PointT>& fields) {
  const typename pcl::PointCloud<PointT>::Ptr cloud(new pcl::PointCloud<PointT>);
  for (const auto& position : positions) {
    cloud->push_back(fields[cloud->size() * fields.size() / positions.size()]);
    cloud->back().x = position[0];
    cloud->back().y = position[1];
    cloud->back().z = position[2];
  }
  return cloud;
}

/// What a base has shown in a rehearsal.
struct Shown {
  bool has_our_covariances = false;
  bool has_gicps_cost = false;
};

template <typename Holder>
Shown judge(const Rehearsal& rehearsal, const Holder& of_source, const Holder& of_target,
            const double* hessian, const Pose16& pose) {
  if (countIn(of_source) != rehearsal.source.size() || countIn(of_target) != countIn(of_source)) {
    return {};
  }
  return {areOurCovariances(rehearsal, kForeignAcross, matricesIn(of_source)),
          isGicpsStep(rehearsal, matricesIn(of_source), matricesIn(of_target), hessian, pose)};
}

/// Our tree of a cloud that the base holds in a tree of its own. While that is the same constant
/// object, the cloud need not be read again.
class Mirror {
 public:
  const TreePtr& of(const CloudView& cloud, const std::shared_ptr<const void>& theirs,
                    int threads) {
    if (!theirs || theirs != theirs_.lock() || !ours_ || cloudSizeOf(*ours_) != cloud.size) {
      ours_ = treeOf(cloud, threads);
      theirs_ = theirs;
    }
    return ours_;
  }

 private:
  std::weak_ptr<const void> theirs_;
  TreePtr ours_;
};

}  // namespace detail
}  // namespace pcl_rms
