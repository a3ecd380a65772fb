#pragma once
/// \file
/// Samplers chosen at run time by name.

#include <pcl_rms/detail/sampler_table.h>
#include <pcl_rms/parameters.h>

#include <string>
#include <utility>
#include <vector>

namespace pcl_rms {
namespace detail {

template <typename PointT>
Registry<PointT>& registry() {
  // Never destroyed: a user's global, or a thread that runs on at exit, may still ask for it.
  static auto* const samplers = new Registry<PointT>(addBuiltInSamplers<PointT>);
  return *samplers;
}

}  // namespace detail

/// Makes a sampler. The built-in ones are all a Sampler<PointT>.
///
/// \code
/// pcl::Filter<PointT>::Ptr filter = pcl_rms::makeSampler<PointT>("rms", {{"leaf", "0.4"}});
/// \endcode
///
/// \param name one of listSamplers()
/// \param parameters values for some of that sampler's keys
/// \param extract_removed_indices whether getRemovedIndices is to be filled
/// \throws std::invalid_argument for an unknown name or key, or a bad value, listing the valid ones
template <typename PointT>
pcl::shared_ptr<pcl::FilterIndices<PointT>> makeSampler(const std::string& name,
                                                        const Parameters& parameters = {},
                                                        bool extract_removed_indices = false) {
  return detail::registry<PointT>().find(name, parameters)(parameters, extract_removed_indices);
}

/// The built-in samplers, then those registered for this point type.
template <typename PointT = pcl::PointXYZ>
std::vector<SamplerInfo> listSamplers() {
  return detail::registry<PointT>().list();
}

/// Adds a sampler to makeSampler and listSamplers for this point type.
/// \param info its name, which must be new, and its keys
/// \param maker called as `maker(parameters, extract_removed_indices)` once the keys are checked;
/// returns a shared pointer to any pcl::FilterIndices<PointT>
template <typename PointT, typename Maker>
void registerSampler(const SamplerInfo& info, Maker maker) {
  detail::registry<PointT>().add(info, std::move(maker));
}

}  // namespace pcl_rms
