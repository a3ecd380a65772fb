#pragma once

#include <pcl/filters/filter_indices.h>
#include <pcl_rms/detail/parse.h>

#include <functional>
#include <mutex>
#include <stdexcept>
#include <string>
#include <utility>
#include <vector>

namespace pcl_rms {
namespace detail {

/// The samplers of one point type by name. Safe in any thread.
template <typename PointT>
class Registry {
 public:
  using Maker = std::function<pcl::shared_ptr<pcl::FilterIndices<PointT>>(const Parameters&, bool)>;

  explicit Registry(void (*fill)(Registry&)) { fill(*this); }

  void add(const SamplerInfo& info, Maker maker) {
    if (info.name.empty() || !maker) {
      throw std::invalid_argument("a sampler needs a name and a function that makes it");
    }
    const std::lock_guard<std::mutex> lock(mutex_);
    for (const SamplerInfo& known : infos_) {
      if (known.name == info.name) {
        throw std::invalid_argument("sampler '" + info.name + "' is registered already");
      }
    }
    infos_.push_back(info);
    makers_.push_back(std::move(maker));
  }

  std::vector<SamplerInfo> list() const {
    const std::lock_guard<std::mutex> lock(mutex_);
    return infos_;
  }

  /// A copy, so that a maker may itself use the registry.
  Maker find(const std::string& name, const Parameters& parameters) const {
    const std::lock_guard<std::mutex> lock(mutex_);
    return makers_[findSampler(infos_, name, parameters)];
  }

 private:
  mutable std::mutex mutex_;
  std::vector<SamplerInfo> infos_;
  std::vector<Maker> makers_;
};

}  // namespace detail
}  // namespace pcl_rms
