#pragma once
// What the two forms of NormalEstimation share.

#include <pcl_rms/detail/namesake.h>
#include <pcl_rms/detail/neighbourhoods.h>
#include <pcl_rms/detail/stock_search.h>

namespace pcl_rms {
namespace detail {

template <typename Base, typename PointInT, typename PointOutT>
class NormalEstimator : public Base {
  using Stock = StockSearch<PointInT>;

 public:
  using Base::Base;

 protected:
  /// A stock search that PCL is about to build gets our tree. One that is built stays as it is.
  bool initCompute() override {
    if (!this->tree_ && hasEuclideanDefault<PointInT>()) {
      this->tree_ = own_search_ = pcl::make_shared<ExactSearch<PointInT>>(false);
    }
    if (this->tree_ &&
        this->tree_->getInputCloud() != (this->surface_ ? this->surface_ : this->input_)) {
      Stock::adopt(this->tree_.get(), threadsToUse());
    }
    return Base::initCompute();
  }

  void computeFeature(pcl::PointCloud<PointOutT>& output) override {
    const CloudView queries =
        pointsOf(*this->input_, this->fake_indices_ ? nullptr : this->indices_.get());
    if (!hasValidIndices(queries, this->feature_name_)) {
      output.clear();
    } else if (!Stock::is(this->tree_.get()) || output.empty() ||
               !(this->k_ > 0 || this->search_radius_ > 0)) {
      Base(*this).compute(output);  // The base's computeFeature may be private.
    } else {
      const CloudView surface = pointsOf(*this->surface_, this->tree_->getIndices().get());
      const bool is_image = this->tree_ == own_search_ && this->surface_->isOrganized() &&
                            this->input_->isOrganized();
      output.is_dense = findNormals({queries,
                                     surface,
                                     treeOf(surface, threadsToUse()),
                                     static_cast<std::size_t>(this->k_),
                                     this->search_radius_,
                                     is_image ? Within::UpToFloat : Within::BelowFloat,
                                     {{this->vpx_, this->vpy_, this->vpz_}},
                                     threadsToUse(),
                                     &output[0].normal[0],
                                     &output[0].curvature,
                                     sizeof(PointOutT)});
    }
  }

 private:
  virtual int threadsToUse() const = 0;

  typename pcl::search::Search<PointInT>::Ptr own_search_;
};

}  // namespace detail
}  // namespace pcl_rms
