#pragma once

#include <pcl/filters/filter_indices.h>
#include <pcl_rms/detail/parse.h>

#include <functional>
#include <map>
#include <mutex>
#include <stdexcept>
#include <string>
#include <utility>
#include <vector>

namespace pcl_rms {
namespace detail {

/// The values that a built-in sampler's key takes, for those who must declare it beforehand.
struct Range {
  enum class Kind { Number, Whole, Switch, Text };

  Kind kind = Kind::Text;
  double by_default = 0;  ///< Stands for a key that is not given, even if no setter takes it.
  double low = 0;
  double high = 0;
};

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

  /// Only while the registry is being filled.
  void addRange(const std::string& key, const Range& range) { ranges_[key] = range; }
  Range rangeOf(const std::string& key) const { return ranges_.at(key); }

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
  std::map<std::string, Range> ranges_;
};

}  // namespace detail
}  // namespace pcl_rms
