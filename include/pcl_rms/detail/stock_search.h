#pragma once
// Putting our tree inside PCL's stock search. It is then built exactly when PCL's would be, and the
// search stays the object that the user holds.

#include <pcl/search/kdtree.h>
#include <pcl_rms/detail/exact_tree.h>

namespace pcl_rms {
namespace detail {

/// A search's tree as PCL's class names it, and the one that ours holds.
template <typename Tree>
struct TreePair {
  using Pcls = Tree;
  using Ours = Tree;
};
template <typename PointT, typename Dist>
struct TreePair<pcl::KdTreeFLANN<PointT, Dist>> {
  using Pcls = pcl::KdTreeFLANN<PointT, Dist>;
  using Ours = ExactTree<PointT, Dist>;
};
template <typename PointT, typename Dist>
struct TreePair<ExactTree<PointT, Dist>> : TreePair<pcl::KdTreeFLANN<PointT, Dist>> {};

template <typename PointT, typename Tree = ExactTree<PointT>>
class ExactSearch : public pcl::search::KdTree<PointT, typename TreePair<Tree>::Pcls> {
 public:
  using Ptr = pcl::shared_ptr<ExactSearch>;
  using ConstPtr = pcl::shared_ptr<const ExactSearch>;

  ExactSearch(bool sorted = true)  // NOLINT(google-explicit-constructor)
      : pcl::search::KdTree<PointT, typename TreePair<Tree>::Pcls>(sorted) {
    this->tree_.reset(new typename TreePair<Tree>::Ours(sorted));
  }
};

template <typename PointT>
struct StockSearch : pcl::search::KdTree<PointT> {
  using Any = pcl::search::Search<PointT>;
  using Stock = pcl::search::KdTree<PointT>;
  using Ours = ExactTree<PointT>;

  /// The one test for a search that ours may stand in for.
  static bool is(Any* search) {
    return search != nullptr && (isA<Stock>(*search) || isA<ExactSearch<PointT>>(*search)) &&
           (isA<Ours>(*treeIn(search)) || isA<pcl::KdTreeFLANN<PointT>>(*treeIn(search))) &&
           treeIn(search)->getEpsilon() == 0 &&
           isEuclidean(*treeIn(search)->getPointRepresentation());
  }

  /// Does nothing to any other search.
  static void adopt(Any* search, int threads = 1) {
    if (!is(search)) {
      return;
    }
    auto& tree = treeIn(search);
    const bool was_flanns = !isA<Ours>(*tree);
    if (was_flanns) {
      tree.reset(new Ours(search->getSortedResults()));
    }
    static_cast<Ours&>(*tree).threads_ = threads;
    if (was_flanns && search->getInputCloud()) {
      tree->setInputCloud(search->getInputCloud(), search->getIndices());
    }
  }

  /// Null unless a tree of ours answers for it.
  static TreePtr pointsIn(Any* search) {
    return is(search) && isA<Ours>(*treeIn(search)) ? static_cast<Ours&>(*treeIn(search)).tree_
                                                    : nullptr;
  }

  /// Null unless that is of all of this cloud, too.
  static TreePtr pointsIn(Any* search, const typename Any::PointCloudConstPtr& cloud) {
    return is(search) && search->getInputCloud() == cloud && !search->getIndices()
               ? pointsIn(search)
               : nullptr;
  }

  /// Of one that was adopted. A plain copy would share its tree's next input.
  static typename Stock::Ptr copyOf(const Stock& search) {
    const typename Stock::Ptr copy(new Stock(search));
    treeIn(copy.get()) = static_cast<Ours&>(*treeIn(copy.get())).makeShared();
    return copy;
  }

 private:
  static auto& treeIn(Any* search) { return static_cast<Stock*>(search)->*&StockSearch::tree_; }
};

}  // namespace detail
}  // namespace pcl_rms
