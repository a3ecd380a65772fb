#pragma once
/// \file
/// The base of the samplers that choose by surface normals.

#include <pcl_rms/detail/baselines.h>
#include <pcl_rms/given_normals.h>
#include <pcl_rms/sampler.h>

#include <cstddef>
#include <functional>
#include <type_traits>

namespace pcl_rms {

/// A Sampler that estimates normals with PCL on the voxelized cloud, or takes the user's.
/// Points without a finite normal are never picked.
template <typename PointT>
class SamplerWithNormals : public Sampler<PointT> {
 public:
  /// Estimates each normal from this many nearest voxelized points, 3 to 10000, instead of from a
  /// radius. The default is 10.
  void setKSearch(int k) {
    normals_.k = detail::checked(detail::kKSearch, k);
    normals_.radius = 0;
  }
  /// The number of neighbours; 0 if a radius is set.
  int getKSearch() const { return normals_.k; }

  /// Estimates each normal from the voxelized points within this radius, in metres, instead.
  void setRadiusSearch(double radius) {
    normals_.radius = detail::checked(detail::kRadiusSearch, radius);
    normals_.k = 0;
  }
  /// The search radius; 0 if a number of neighbours is set.
  double getRadiusSearch() const { return normals_.radius; }

  /// Uses these normals, one for each point of the input cloud, instead of estimating any.
  /// \param normals a shared pointer to a pcl::PointCloud of any type with `normal_x`, `normal_y`
  /// and `normal_z`, such as the input cloud itself; if null, normals are estimated again
  template <typename CloudPtr>
  void setNormals(const CloudPtr& normals) {
    setNormals(nullptr);
    if (normals) {
      pointer_ = [normals] {
        using Normals = const std::decay_t<decltype(*normals)>;
        return GivenNormals(pcl::shared_ptr<Normals>(&*normals, [normals](Normals*) {}));
      };
      given_ = [normals] {
        const auto& cloud = *normals;
        return cloud.empty() ? detail::CloudView()
                             : detail::viewOfMembers(cloud, &cloud[0].normal_x, &cloud[0].normal_y,
                                                     &cloud[0].normal_z);
      };
    }
  }
  /// Goes back to estimating normals.
  void setNormals(std::nullptr_t /*none*/) {
    given_ = nullptr;
    pointer_ = nullptr;
  }
  /// What was given to setNormals; null if they are estimated.
  GivenNormals getNormals() const { return pointer_ ? pointer_() : GivenNormals(); }

  /// \cond
 protected:
  using Sampler<PointT>::Sampler;

  virtual void sampleByNormals(const detail::Job& job, const detail::NormalSettings& normals) = 0;

  /// Calls use(settings), with the user's normals as they are now.
  template <typename Use>
  void withNormals(const Use& use) const {
    const detail::CloudView given = given_ ? given_() : detail::CloudView();
    detail::NormalSettings normals = normals_;
    normals.given = given_ ? &given : nullptr;
    use(normals);
  }
  void actAsInPcl() { normals_.is_as_in_pcl = true; }
  /// \endcond

 private:
  void sample(const detail::Job& job) final {
    withNormals([&](const detail::NormalSettings& normals) { sampleByNormals(job, normals); });
  }

  detail::NormalSettings normals_;
  std::function<detail::CloudView()> given_;
  std::function<GivenNormals()> pointer_;
};

}  // namespace pcl_rms
