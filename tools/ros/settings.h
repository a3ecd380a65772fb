#pragma once

#include <pcl/PCLPointCloud2.h>
#include <pcl_rms/sampler.h>

#include <set>
#include <string>
#include <vector>

#include "parameters.h"

namespace pcl_rms::node {

using SamplerPtr = Sampler<pcl::PCLPointCloud2>::Ptr;

/// A value for each of a node's parameters. Together they are always valid.
class Settings {
 public:
  /// The defaults. `own` are further parameters, which the node itself reads.
  explicit Settings(const std::vector<Parameter>& own);

  const std::vector<Parameter>& parameters() const { return parameters_; }
  const Values& values() const { return values_; }
  template <typename T = std::string>
  T get(const std::string& name) const {
    return std::get<T>(values_.at(name));
  }

  /// The changes that one value of a request stands for, in their parameters' types. A client may
  /// send back all that it has read, so among several values an unchanged one stands for none.
  /// Throws std::invalid_argument for a bad value, as does `with`.
  Values changesFor(const std::string& name, const Values& request) const;
  Values changesFor(const Values& request) const;
  Settings with(const Values& changes) const;

  SamplerPtr makeSampler(const std::string& method) const;
  /// A warning for each parameter that was set, and has no effect.
  std::vector<std::string> unused(bool is_livox) const;

 private:
  const Parameter& find(const std::string& name) const;
  std::string whyUnused(const Parameter& parameter, bool is_livox) const;

  std::vector<Parameter> parameters_ = nodeParameters();
  Values values_;
  std::set<std::string> given_;
  bool has_started_ = false;  ///< The first request is all news.
};

}  // namespace pcl_rms::node
