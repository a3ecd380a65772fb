#pragma once
/// \file
/// For code that samples for itself: giving a GICP what the sampler knows.

#include <pcl_rms/detail/covariance_forms.h>

#include <type_traits>

namespace pcl_rms {

/// Gives a registration the covariances of the sampler's last sample, in the form that its
/// `setSourceCovariances` takes. Call it after `setInputSource` with that sample.
///
/// \param sampler has filtered the scan
/// \param registration PCL's GICP, or that of fast_gicp, small_gicp, DLO or DLIO; or a pointer to
///     one. A type that takes no covariances, such as pcl::Registration, does not compile.
/// \throws std::invalid_argument if its source has not the sample's size
template <typename PointT, typename Registration>
std::enable_if_t<detail::TakesCovariances<detail::ToSource, detail::ObjectOf<Registration>>::value>
handOverCovariances(const Sampler<PointT>& sampler, Registration&& registration) {
  auto& to = detail::objectOf(registration, detail::Rank<1>());
  const auto covariances = sampler.getSampleCovariances();
  detail::checkSourceSize(to, covariances->size(), detail::Rank<1>());
  detail::give<detail::ToSource>(to, covariances, detail::Rank<4>());
}

/// Makes the sampler's last voxelized points, with their covariances, the target for the next scan.
/// The points have only x, y and z. If there are none, nothing changes.
///
/// \param sampler has filtered the scan
/// \param registration as for handOverCovariances
template <typename PointT, typename Registration>
std::enable_if_t<detail::TakesCovariances<detail::ToTarget, detail::ObjectOf<Registration>>::value>
handOverTarget(const Sampler<PointT>& sampler, Registration&& registration) {
  auto& to = detail::objectOf(registration, detail::Rank<1>());
  using Target = std::decay_t<decltype(*to.getInputTarget())>;
  const typename Target::Ptr target(new Target);
  sampler.getVoxelizedPoints(*target);
  if (!target->empty()) {
    to.setInputTarget(target);
    detail::offer<detail::ToTarget>(to, [&] { return sampler.getVoxelizedCovariances(); });
  }
}

}  // namespace pcl_rms
