#pragma once
// What the two outlier filters share.

#include <pcl/filters/filter_indices.h>
#include <pcl_rms/detail/cloud_access.h>
#include <pcl_rms/detail/namesake.h>
#include <pcl_rms/detail/neighbourhoods.h>
#include <pcl_rms/detail/stock_search.h>
#include <pcl_rms/detail/swapped.h>

#include <memory>

namespace pcl_rms {
namespace detail {

template <typename Base, typename PointT>
class OutlierFilter : public Base {
  using SearchPtr = typename pcl::search::Search<PointT>::Ptr;

 public:
  OutlierFilter(bool extract_removed_indices = false)  // NOLINT(google-explicit-constructor)
      : Base(extract_removed_indices) {
    markSearch();
  }
  OutlierFilter(const OutlierFilter& other) : Base(other) { copySearch(other); }
  OutlierFilter& operator=(const OutlierFilter& other) {
    if (this != &other) {
      Base::operator=(other);
      copySearch(other);
    }
    return *this;
  }

#if PCL_VERSION_COMPARE(>=, 1, 14, 0)
  void setSearchMethod(const SearchPtr& search) {
    search_ = search;
    markSearch();
  }
#endif

 protected:
  /// Calls split(queries, tree), or if that would not be PCL's answer, PCL's code.
  template <typename Splitter>
  void filterBy(std::vector<int>& indices, bool has_usual_settings, int threads,
                const Splitter& split) {
    const CloudView queries =
        pointsOf(*this->input_, this->fake_indices_ ? nullptr : this->indices_.get());
    const bool knows_search = !mark_.expired();
    if (!has_usual_settings || !knows_search ||
        !(search_ ? StockSearch<PointT>::is(search_.get()) : hasEuclideanDefault<PointT>())) {
      Base::applyFilter(indices);
      if (knows_search) {  // PCL has put a search of its own in place of none.
        markSearch();
      }
      return;
    }
    if (search_) {
      StockSearch<PointT>::adopt(search_.get(), threads);
      search_->setInputCloud(this->input_);
    }
    Split result;
    if (hasValidIndices(queries, this->filter_name_)) {
      result = split(queries, treeOf(pointsOf(*this->input_), threads));
    }
    indices.swap(result.kept);
    *this->removed_indices_ =
        this->extract_removed_indices_ ? std::move(result.removed) : std::vector<int>();
  }

  bool wouldSearchAnImage() const { return !search_ && this->input_->isOrganized(); }

#if PCL_VERSION_COMPARE(<, 1, 11, 0)
  /// PCL's own calls its search directly.
  void applyFilter(pcl::PointCloud<PointT>& output) override {
    std::vector<int> indices;
    const Swapped<bool> extracts(this->extract_removed_indices_,
                                 this->extract_removed_indices_ || this->keep_organized_);
    applyFilter(indices);
    if (this->keep_organized_) {
      blankPoints(*this->input_, *this->removed_indices_, this->user_filter_value_, output);
    } else {
      pcl::copyPointCloud(*this->input_, indices, output);
    }
  }
  using Base::applyFilter;
#endif

 private:
  /// The base keeps its search private, and its setter is not virtual. So it gets a pointer that
  /// only it owns, which expires if another search is set through a pointer to the base.
  void markSearch() {
    const auto holder = std::make_shared<SearchPtr>(search_);
    mark_ = holder;
#if PCL_VERSION_COMPARE(>=, 1, 14, 0)
    Base::setSearchMethod(SearchPtr(holder, search_.get()));
#else
    holder_ = holder;
#endif
  }

  void copySearch(const OutlierFilter& other) {
    search_ = other.search_;
    mark_.reset();
    if (!other.mark_.expired()) {
      markSearch();
    }
  }

  SearchPtr search_;
  std::weak_ptr<void> mark_;
  std::shared_ptr<void> holder_;  ///< Where the base has no such setter.
};

}  // namespace detail
}  // namespace pcl_rms
