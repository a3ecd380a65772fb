#pragma once
// The one typed suite that holds the contract of every sampler.

#include <pcl_rms/sampler_factory.h>

#include "support/clouds.h"
#include "support/errors.h"

namespace pcl_rms::test {

template <template <typename> class Template>
struct Kind {
  template <typename PointT>
  using For = Template<PointT>;
};

using Samplers =
    testing::Types<Kind<pcl::RMSFilter>, Kind<VoxelSampling>, Kind<NormalSpaceSampling>,
                   Kind<CovarianceSampling>, Kind<RandomSampling>, Kind<BalancedSampling>>;

template <typename SamplerKind>
class EverySampler : public testing::Test {
 protected:
  template <typename PointT = Point>
  static typename Sampler<PointT>::Ptr make(bool extract_removed_indices = false) {
    return pcl::make_shared<typename SamplerKind::template For<PointT>>(extract_removed_indices);
  }

  /// The sample at the defaults.
  static Indices expected(const Shape& shape) { return sampleOf(*make(), cloudOf(shape)); }
};

TYPED_TEST_SUITE(EverySampler, Samplers, );

/// Checks that a run prints an error with the cause, and leaves every kind of result empty.
template <typename PointT>
void expectRefusal(Sampler<PointT>& sampler, const std::string& cause) {
  for (const bool flags : {false, true}) {
    sampler.setNegative(flags);
    sampler.setKeepOrganized(flags);
    Indices indices{1, 2};
    typename Sampler<PointT>::Cloud output;
    output.width = output.height = 1;
    testing::internal::CaptureStderr();
    sampler.filter(indices);
    sampler.filter(output);
    EXPECT_THAT(testing::internal::GetCapturedStderr(), HasSubstr(cause));
    EXPECT_THAT(sampler.getError(), HasSubstr(cause));
    EXPECT_EQ(indices.size() + output.width + sampler.getRemovedIndices()->size(), 0U);
  }
}

}  // namespace pcl_rms::test
