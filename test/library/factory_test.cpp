#include <pcl/filters/passthrough.h>
#include <pcl_rms/sampler_factory.h>

#include "support/clouds.h"
#include "support/comma_locale.h"
#include "support/errors.h"

namespace pcl_rms::test {
namespace {

template <typename Type>
Type made(const std::string& name, const Parameters& parameters) {
  const pcl::FilterIndices<Point>::Ptr filter = makeSampler<Point>(name, parameters);
  return dynamic_cast<Type&>(*filter);
}

std::string refusal(const std::string& name, const Parameters& parameters) {
  return errorOf<std::invalid_argument>([&] { makeSampler<Point>(name, parameters); });
}

TEST(Factory, SetsEveryParameterInAnyLocale) {
  const CommaLocale locale;
  const auto rms = made<pcl::RMSFilter<Point>>("rms", {{"leaf", "0.1,0.2,0.3"},
                                                       {"lambda", "8e-3"},
                                                       {"bins", "7"},
                                                       {"sensor", "32,2170,41.33"},
                                                       {"min-range", "1.5"},
                                                       {"max-range", "80"},
                                                       {"min-points", "10"},
                                                       {"max-points", "2000"},
                                                       {"output-leaf", "1.5"},
                                                       {"engine", "pcl"},
                                                       {"threads", "2"}});
  EXPECT_EQ(rms.getLeafSize(), Eigen::Vector3f(0.1F, 0.2F, 0.3F));
  EXPECT_EQ(
      std::tuple(rms.getLambda(), rms.getNumberOfBins(), rms.getMinPoints(), rms.getMaxPoints(),
                 rms.getOutputLeafSize(), rms.getEngine(), rms.getNumberOfThreads()),
      std::tuple(0.008, 7, 10, 2000, 1.5F, Engine::Pcl, 2));
  std::tuple<int, int, double, float, float> read;
  auto& [rows, columns, fov, near, far] = read;
  rms.getSensorModel(rows, columns, fov);
  rms.getRangeLimits(near, far);
  EXPECT_EQ(read, std::tuple(32, 2170, 41.33, 1.5F, 80.0F));

  const auto normal = made<NormalSpaceSampling<Point>>(
      "normal-space", {{"angular-resolution", "0.2"}, {"k-search", "20"}});
  EXPECT_EQ(std::pair(normal.getAngularResolution(), normal.getKSearch()), std::pair(0.2, 20));
  const auto covariance = made<CovarianceSampling<Point>>(
      "covariance", {{"sampling-ratio", "0.5"}, {"radius-search", "1.25"}});
  EXPECT_EQ(std::pair(covariance.getSamplingRatio(), covariance.getRadiusSearch()),
            std::pair(0.5, 1.25));
  const auto random =
      made<RandomSampling<Point>>("random", {{"points", "9"}, {"seed", "4000000000"}});
  EXPECT_EQ(std::pair(random.getNumberOfPoints(), random.getSeed()), std::pair(9, 4'000'000'000U));
  EXPECT_EQ(made<BalancedSampling<Point>>("balanced", {{"points", "300"}}).getNumberOfPoints(),
            300);
  EXPECT_THAT(refusal("rms", {{"lambda", "1234.5"}}), HasSubstr("lambda is 1234.5"));
}

TEST(Factory, ListsWhatIsValidWhenItRefuses) {
  EXPECT_THAT(refusal("rsm", {}),
              HasSubstr("'rsm'; valid are: rms, voxel, normal-space, covariance, random"));
  EXPECT_THAT(refusal("voxel", {{"lambda", "1"}}),
              HasSubstr("no parameter 'lambda'; valid are: leaf, "));
  EXPECT_THAT(refusal("rms", {{"engine", "gpu"}}), HasSubstr("valid are: grid, pcl"));
  EXPECT_THAT(refusal("rms", {{"min-points", "9"}, {"max-points", "3"}}),
              HasSubstr("valid range is 9 to"));
  for (const char* value : {"", "0,4", "0.4m", "nan", "1e999", "-1", "1 2"}) {
    EXPECT_THAT(refusal("rms", {{"leaf", value}}), HasSubstr("bad value for 'leaf'")) << value;
  }
  for (const char* value : {"2.5", "1e12", "inf"}) {
    EXPECT_THAT(refusal("rms", {{"bins", value}}), HasSubstr("bad value for 'bins'")) << value;
  }
}

TEST(Factory, MakesAndListsAUsersOwnSampler) {
  const SamplerInfo info{"low", "the points below a height", {{"height", "M", "the height"}}};
  const auto maker = [](const Parameters& parameters, bool extract_removed_indices) {
    auto filter = pcl::make_shared<pcl::PassThrough<Point>>(extract_removed_indices);
    filter->setFilterFieldName("z");
    filter->setFilterLimits(-1e9F, static_cast<float>(parseNumber(parameters.at("height"))));
    return filter;
  };
  registerSampler<Point>(info, maker);
  EXPECT_EQ(listSamplers<Point>().back().parameters[0].key, "height");
  const auto low = makeSampler<Point>("low", {{"height", "0.5"}}, true);
  EXPECT_EQ(sampleOf(*low, cloudOf({{0, 0, 1}, {0, 0, 0}})), Indices{1});
  EXPECT_EQ(*low->getRemovedIndices(), Indices{0});
  EXPECT_THAT(refusal("low", {{"leaf", "1"}}), HasSubstr("valid are: height"));
  EXPECT_THAT(errorOf([&] { registerSampler<Point>(info, maker); }), HasSubstr("already"));
}

}  // namespace
}  // namespace pcl_rms::test
