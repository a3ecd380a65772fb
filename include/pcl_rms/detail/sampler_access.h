#pragma once

#include <pcl_rms/detail/registration/coarse_stage.h>
#include <pcl_rms/sampler.h>

#include <vector>

namespace pcl_rms {
namespace detail {

/// Runs a sampler on other input than its own cloud, and reads what has no public getter.
struct SamplerAccess {
  template <typename PointT>
  static const Workspace& workspace(const Sampler<PointT>& sampler) {
    return sampler.workspace_;
  }

  /// For those who pass the workspace's warning on themselves.
  template <typename PointT>
  static void mute(Sampler<PointT>& sampler) {
    sampler.warns_ = false;
  }

  /// With the same settings, if it is one of ours.
  template <typename PointT>
  static typename Sampler<PointT>::Ptr copy(const pcl::shared_ptr<Sampler<PointT>>& sampler) {
    const typename Sampler<PointT>::Ptr other(sampler->clone());
    return other ? other : sampler;
  }

  /// Samples the given points of a cloud, or all if those are null.
  template <typename PointT>
  static const Workspace& run(Sampler<PointT>& sampler, const pcl::PointCloud<PointT>& cloud,
                              const std::vector<int>* indices) {
    sampler.run(
        [&] {
          CloudView view = sampler.viewOf(cloud);
          view.indices = indices;
          return view;
        },
        false);
    return sampler.workspace_;
  }

  /// Under the sampler's settings, and apart from its last run. None if those cannot be used.
  template <typename PointT>
  static FitProblem probe(const Sampler<PointT>& sampler, const pcl::PointCloud<PointT>& cloud,
                          const std::vector<int>* indices, Workspace& scratch) {
    try {
      CloudView view = sampler.viewOf(cloud);
      view.indices = indices;
      scratch.clear();
      return probesOf({sampler.completed(view), sampler.settings_, scratch});
    } catch (const std::exception& error) {
      PCL_ERROR("[%s] %s\n", sampler.filter_name_.c_str(), error.what());
      return {};
    }
  }

  /// Keeps the indices that pass the sampler's field limits. Throws if it cannot read the cloud.
  template <typename PointT, typename Cloud>
  static void keepWithinLimits(const Sampler<PointT>& sampler, const Cloud& cloud,
                               std::vector<int>& indices) {
    const CloudView view = sampler.viewOf(cloud);
    if (!sampler.settings_.limits.name.empty()) {
      keepWithin(sampler.settings_.limits, view, indices);
    }
  }

  template <typename PointT, typename View>
  static std::vector<int> indices(Sampler<PointT>& sampler, const View& view) {
    sampler.run(view, sampler.extract_removed_indices_);
    return sampler.kept_;
  }

  template <typename PointT, typename Message>
  static void sampleInto(Sampler<PointT>& sampler, const Message& input, Message& output) {
    sampler.sampleInto(input, output);
  }
};

}  // namespace detail
}  // namespace pcl_rms
