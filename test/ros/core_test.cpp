#include "core.h"

#include <pcl_rms/sampler_factory.h>

#include <future>

#include "support/clouds.h"
#include "support/errors.h"
#include "support/messages.h"
#include "support/serializer.h"

namespace pcl_rms::test {
namespace {

using namespace std::string_literals;
using node::Status;

std::uint32_t sampledBy(node::Core& core, const Shape& shape) {
  PlainMessage reply;
  EXPECT_EQ(core.sample(messageOf<PlainMessage>(shape), reply), "");
  return reply.width;
}

TEST(NodeCore, ChoosesTheLeafWithinItsBounds) {
  node::Core core;
  const Shape object = box(20'000, {0, 0, 0}, {0.15F, 0.15F, 0});
  ASSERT_EQ(core.set({{"method", "balanced"s}, {"automatic_leaf", true}}), "");
  EXPECT_EQ(sampledBy(core, object), 1500U);
  ASSERT_EQ(core.set({{"min_leaf_size", 0.05}}), "");
  EXPECT_EQ(sampledBy(core, object), 9U);
  EXPECT_THAT(core.set({{"max_leaf_size", 0.01}}), testing::StartsWith("max_leaf_size"));
}

TEST(NodeCore, DeclaresTheDefaultsAndRangesThatTheLibraryHas) {
  const node::Core core;
  std::size_t checked = 0;
  for (const SamplerInfo& sampler : listSamplers<Point>()) {
    for (const ParameterInfo& info : sampler.parameters) {
      const auto parameter = std::find_if(core.parameters().begin(), core.parameters().end(),
                                          [&](const auto& p) { return p.key == info.key; });
      ASSERT_NE(parameter, core.parameters().end()) << info.key;
      const auto made = [&](const node::Value& value) {
        return makeSampler<Point>(sampler.name, {{info.key, node::textOf(value)}});
      };
      // A radius of 0 stands for none, and a field's limits take any number.
      if (parameter->high > 0 && parameter->low >= 0 && info.key != "radius-search") {
        EXPECT_EQ(sampleOf(*made(parameter->by_default), cloudOf(yard(1, 3000))),
                  sampleOf(*makeSampler<Point>(sampler.name), cloudOf(yard(1, 3000))));
        EXPECT_NO_THROW((made(parameter->low), made(parameter->high))) << info.key;
        EXPECT_THROW(made(parameter->low - 1), std::invalid_argument) << info.key;
        ++checked;
      }
    }
  }
  EXPECT_GT(checked, 40U);
}

TEST(NodeCore, RefusesABadValueWithItsNameAndRangeAndKeepsTheOld) {
  node::Core core;
  ASSERT_EQ(core.set({{"max_points", 200.0}, {"leaf_size", std::int64_t{1}}}), "");
  const node::Values before = core.values();
  for (const auto& [name, value, cause] :
       std::vector<std::tuple<std::string, node::Value, std::string>>{
           {"lambda", 5.0, "lambda is 5; the valid range is 0 to 1"},
           {"leaf_size", NAN, "leaf_size is nan"},
           {"bins", 2.5, "2 to 1000, in whole numbers"},
           {"min_points", std::int64_t{300}, "min_points is 300, above max_points of 200"},
           {"method", "rsm"s, "method: unknown sampler 'rsm'; valid are: rms"},
           {"sensor", "64"s, "sensor: '64' is not three numbers"},
           {"min_range", HUGE_VAL, "min_range is inf"},
           {"leaf_size", "1,2,x"s, "leaf_size: 'x' is not a number"},
           {"normals", "yes"s, "true or false"},
           {"leaf", 1.0, "no parameter leaf"}}) {
    EXPECT_THAT(core.set({{name, value}, {"threads", 2.0}}), HasSubstr(cause));
    EXPECT_TRUE(core.values() == before) << name;
  }
  EXPECT_THAT(core.setEach({{"min_points", 400.0}, {"max_points", 400.0}, {"lambda", -1.0}}),
              testing::ElementsAre(AllOf(HasSubstr("lambda is -1"), HasSubstr("it stays 0.004"))));
  EXPECT_EQ(sampledBy(core, yard()), 400U);
}

TEST(NodeCore, ReportsItsWorkADegenerateSceneAndABadCloud) {
  node::Core core;
  EXPECT_EQ(core.status().summary, "no cloud yet");
  const std::uint32_t kept = sampledBy(core, yard());
  EXPECT_EQ(core.status().level, Status::Level::Ok);
  EXPECT_THAT(core.status().values,
              testing::Contains(std::pair("points out"s, std::to_string(kept))));
  sampledBy(core, corridor());
  EXPECT_EQ(core.status().level, Status::Level::Warning);
  EXPECT_THAT(core.status().summary, testing::ContainsRegex("a move along .-?1, "));

  auto broken = messageOf<PlainMessage>(yard());
  broken.fields.pop_back();
  PlainMessage reply;
  EXPECT_EQ(core.sample(broken, reply), "the cloud has no field z");
  EXPECT_EQ(core.status().level, Status::Level::Error);
  ASSERT_EQ(core.set({{"normals", true}}), "");
  EXPECT_EQ(sampledBy(core, {}), 0U);
  EXPECT_EQ(core.sample(PlainMessage(), reply), "");
}

TEST(NodeCore, TakesValuesAsPeopleTypeThem) {
  node::Core core;
  ASSERT_EQ(core.set({{"lambda", "5e-1"s},
                      {"normals", "True"s},
                      {"max_range", HUGE_VAL},
                      {"max_points", ".inf"s},
                      {"seed", std::int64_t{4'000'000'000}},
                      {"leaf_size", "1,1,100"s},
                      {"method", "voxel"s}}),
            "");
  EXPECT_TRUE(core.values().at("lambda") == node::Value(0.5) &&
              core.values().at("normals") == node::Value(true));
  const Shape column = box(900, {0, 0, 0}, {0.9F, 0.9F, 9});
  EXPECT_EQ(sampledBy(core, column), 1U);
  ASSERT_EQ(core.set({{"leaf_size", 1.0}}), "");
  EXPECT_EQ(sampledBy(core, column), 9U);
  EXPECT_THAT(warningOnUnused("leaf", core.parameters()), testing::EndsWith("name is leaf_size"));
  EXPECT_THAT(warningOnUnused("maxpoints", core.parameters()), testing::EndsWith("is max_points"));
  EXPECT_THAT(warningOnUnused("input_frame", core.parameters()), HasSubstr("not transformed"));
}

TEST(NodeCore, HonoursPclRossLimitsOnceAFieldIsNamed) {
  node::Core core;
  const Shape four{{0, 0, 0}, {0, 0, 1}, {0, 0, 2}, {0, 0, 3}};
  ASSERT_EQ(core.set({{"filter_limit_min", 1.0}, {"filter_limit_max", 3.0}}), "");
  EXPECT_EQ(sampledBy(core, four), 4U);
  ASSERT_EQ(core.set({{"filter_field_name", "z"s}}), "");
  EXPECT_EQ(sampledBy(core, four), 3U);
  ASSERT_EQ(core.set({{"filter_field_name", "ring"s},
                      {"filter_limit_negative", true},
                      {"filter_limit_min", "-.inf"s}}),
            "");
  EXPECT_EQ(sampledBy(core, four), 1U);
  ASSERT_EQ(core.set({{"filter_field_name", "w"s}}), "");
  PlainMessage reply;
  EXPECT_THAT(core.sample(messageOf<PlainMessage>(four), reply),
              HasSubstr("filter_field_name is w"));
}

TEST(NodeCore, AnswersALivoxMessageWithItsKeptPoints) {
  node::Core core;
  ASSERT_EQ(core.set({{"normals", true}}), "");
  const Shape shape = yard();
  const Indices kept = sampleOf(pcl::RMSFilter<Point>(), cloudOf(shape));
  for (const bool cdr : {false, true}) {
    const auto form = cdr ? tools::Serialization::Cdr : tools::Serialization::Ros1;
    const std::string message = livoxMessage(shape, firstIndices(shape.size()), cdr);
    std::string reply;
    EXPECT_EQ(core.sampleLivox(message, form, reply), "");
    EXPECT_TRUE(reply == livoxMessage(shape, kept, cdr));
    EXPECT_EQ(core.sampleLivox(livoxMessage(shape, {}, cdr), form, reply), "");
    EXPECT_EQ(reply, livoxMessage(shape, {}, cdr));
    EXPECT_THAT(core.sampleLivox(message.substr(0, 999), form, reply), HasSubstr("that remain"));
  }
}

TEST(NodeCore, JudgesTheSceneAlikeAtACoarseLeafAndKeepsACloudWithNormalsDense) {
  for (const double leaf : {1.0, 2.0, 4.0}) {
    node::Core core;
    ASSERT_EQ(core.set({{"leaf_size", leaf}, {"normals", true}}), "");
    sampledBy(core, yard());
    EXPECT_EQ(core.status().level, Status::Level::Ok) << leaf;
    sampledBy(core, corridor());
    EXPECT_THAT(core.status().summary, HasSubstr("degenerate")) << leaf;
    PlainMessage reply;
    core.sample(messageOf<PlainMessage>({{1, 2, 3}}), reply);
    EXPECT_TRUE(reply.is_dense);
    EXPECT_THAT(std::vector(reply.data.end() - 16, reply.data.end()), testing::Each(0));
  }
}

TEST(InputWatch, WarnsOnlyWhenAConnectedInputStopsOrDrops) {
  node::InputWatch watch;
  EXPECT_EQ(watch.report(0, true).warning, "");
  EXPECT_THAT(watch.report(3, true).warning, HasSubstr("no cloud has come for 3 s"));
  const auto send = [&](int first, int end, int dropped_every) {
    for (int i = first; i < end; ++i) {
      if (i % dropped_every != 0) {
        watch.see(0.1 * i, std::int64_t{1'000'000} * (100 * i + i % 3 * 4));  // Stamps jitter.
      }
    }
    return watch.report(0.1 * end, true);
  };
  const node::InputWatch::Report steady = send(31, 70, 1000);
  EXPECT_EQ(steady.warning, "");
  EXPECT_NEAR(steady.hertz.value_or(0), 10, 0.01);
  EXPECT_NEAR(steady.age.value_or(0), 0.1, 1e-9);
  EXPECT_THAT(send(70, 130, 4).warning,
              testing::ContainsRegex("2[4-6] % of the clouds were dropped"));
  EXPECT_THAT(watch.report(28, true).warning, HasSubstr("for 15 s"));
  EXPECT_EQ(watch.report(29, false).warning, "");
  EXPECT_EQ(send(300, 310, 1000).warning, "");
}

TEST(NodeCore, TakesChangesFromSeparateThreadsWhileItSamples) {
  node::Core core;
  ASSERT_EQ(core.set({{"method", "random"s}, {"points", 100.0}}), "");
  auto changes = std::async(std::launch::async, [&] {
    for (int i = 0; i < 200; ++i) {
      core.set({{"points", i % 2 == 0 ? 200.0 : 100.0},
                {"method", i % 3 == 0 ? "random"s : "balanced"s}});
      core.status();
    }
  });
  do {
    EXPECT_THAT(sampledBy(core, yard()), testing::AnyOf(100U, 200U));
  } while (changes.wait_for(std::chrono::seconds(0)) != std::future_status::ready);
}

}  // namespace
}  // namespace pcl_rms::test
