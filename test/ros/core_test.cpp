#include "core.h"

#include <pcl_rms/sampler_factory.h>

#include <fstream>
#include <future>
#include <sstream>

#include "support/clouds.h"
#include "support/errors.h"
#include "support/messages.h"
#include "support/serializer.h"

namespace pcl_rms::test {
namespace {

using namespace std::string_literals;
using node::Level;

struct Surroundings {
  std::string log, news;
  double now = 0;
};

/// A core with a connected input, its log, and a clock that the test sets.
struct TestCore : Surroundings, node::Core {
  TestCore()
      : Core([this](Level level,
                    const std::string& text) { (level == Level::Ok ? news : log) += text + "\n"; },
             {}, [this] { return now; }) {
    start({}, "/in", "/out");
    setInput({"sensor_msgs/PointCloud2"});
  }
  node::Values values() const { return settings().values(); }
  /// Why it was refused, or nothing.
  std::string refusalOf(const PlainMessage& message, PlainMessage& reply) {
    return sample(message, reply, "lidar", 0) ? "" : status().summary;
  }
  /// A small room's cloud, that arrives and is stamped at these seconds.
  void see(double arrival, double stamp, const std::string& frame = "lidar") {
    PlainMessage reply;
    now = std::max(now, arrival);
    sample(room, reply, frame, std::llround(1e9 * stamp));
  }

  PlainMessage room = messageOf<PlainMessage>(yard(1, 3000, 6));
};

std::uint32_t sampledBy(TestCore& core, const Shape& shape) {
  PlainMessage reply;
  EXPECT_EQ(core.refusalOf(messageOf<PlainMessage>(shape), reply), "");
  return reply.width;
}

TEST(NodeCore, ChoosesTheLeafWithinItsBounds) {
  TestCore core;
  const Shape object = box(20'000, {0, 0, 0}, {0.15F, 0.15F, 0});
  ASSERT_EQ(core.set({{"method", "balanced"s}, {"automatic_leaf", true}}), "");
  EXPECT_EQ(sampledBy(core, object), 1500U);
  ASSERT_EQ(core.set({{"min_leaf_size", 0.05}}), "");
  EXPECT_EQ(sampledBy(core, object), 9U);
  EXPECT_THAT(core.set({{"max_leaf_size", 0.01}}), testing::StartsWith("max_leaf_size"));
}

TEST(NodeCore, DeclaresTheDefaultsAndRangesThatTheLibraryHas) {
  const std::vector<node::Parameter> all = node::nodeParameters();
  std::size_t checked = 0;
  for (const SamplerInfo& sampler : listSamplers<Point>()) {
    for (const ParameterInfo& info : sampler.parameters) {
      const auto parameter =
          std::find_if(all.begin(), all.end(), [&](const auto& p) { return p.key == info.key; });
      ASSERT_NE(parameter, all.end()) << info.key;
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
  TestCore core;
  ASSERT_EQ(core.set({{"max_points", 200.0}, {"leaf_size", std::int64_t{1}}}), "");
  const node::Values before = core.values();
  for (const auto& [name, value, cause] :
       std::vector<std::tuple<std::string, node::Value, std::string>>{
           {"lambda", 5.0, "lambda is 5; the valid range is 0 to 1"},
           {"leaf_size", NAN, "leaf_size is nan"},
           {"bins", 2.5, "2 to 1000, in whole numbers"},
           {"min_points", std::int64_t{300}, "min_points is 300, above max_points of 200"},
           {"method", "rsm"s, "method is rsm; valid are: rms"},
           {"sensor", "64"s, "sensor: '64' is not three numbers"},
           {"min_range", HUGE_VAL, "min_range is inf"},
           {"leaf_sides", "1,2,x"s, "leaf_size: 'x' is not a number"},
           {"normals", "yes"s, "true or false"},
           {"leaf", 1.0, "no parameter leaf"}}) {
    EXPECT_THAT(core.set({{name, value}, {"threads", 2.0}}), HasSubstr(cause));
    EXPECT_TRUE(core.values() == before) << name;
  }
  core.setEach({{"min_points", 400.0}, {"max_points", 400.0}, {"lambda", -1.0}});
  EXPECT_EQ(core.log, "lambda is -1; the valid range is 0 to 1; it stays 0.004\n");
  EXPECT_EQ(sampledBy(core, yard()), 400U);
}

TEST(NodeCore, ReportsItsWorkADegenerateSceneAndABadCloud) {
  TestCore core;
  EXPECT_EQ(core.status().summary, "no cloud yet");
  const std::uint32_t kept = sampledBy(core, yard());
  EXPECT_EQ(core.status().level, Level::Ok);
  EXPECT_THAT(core.status().values,
              testing::Contains(std::pair("points out"s, std::to_string(kept))));
  sampledBy(core, corridor());
  EXPECT_EQ(core.status().level, Level::Warning);
  EXPECT_THAT(core.status().summary, testing::ContainsRegex("a move along .-?1, "));

  auto broken = messageOf<PlainMessage>(yard());
  broken.fields.pop_back();
  PlainMessage reply;
  EXPECT_THAT(core.refusalOf(broken, reply), HasSubstr("the cloud has no field z"));
  EXPECT_EQ(core.status().level, Level::Error);
  ASSERT_EQ(core.set({{"normals", true}}), "");
  EXPECT_EQ(sampledBy(core, {}), 0U);
  EXPECT_EQ(core.refusalOf(PlainMessage(), reply), "");
}

TEST(NodeCore, TakesValuesAsPeopleTypeThem) {
  TestCore core;
  core.setEach({{"lambda", "5e-1"s},
                {"normals", "True"s},
                {"max_range", HUGE_VAL},
                {"max_points", ".inf"s},
                {"seed", std::int64_t{4'000'000'000}},
                {"leaf_size", "[1, 1, 100]"s},
                {"method", "voxel"s}});
  EXPECT_TRUE(core.values().at("lambda") == node::Value(0.5) &&
              core.values().at("normals") == node::Value(true));
  const Shape column = box(900, {0, 0, 0}, {0.9F, 0.9F, 9});
  EXPECT_EQ(sampledBy(core, column), 1U);
  node::Values all = core.values();  // As a client sends them back.
  all["threads"] = 2.0;
  core.setEach(all);
  core.setEach({{"leaf_size", -1.0}});
  EXPECT_EQ(sampledBy(core, column), 1U);
  all["leaf_size"] = 1.0;
  core.setEach(all);
  EXPECT_EQ(sampledBy(core, column), 9U);
  EXPECT_THAT(warningOnUnused("leaf", node::nodeParameters()),
              testing::EndsWith("name is leaf_size"));
  EXPECT_THAT(warningOnUnused("maxpoints", node::nodeParameters()),
              testing::EndsWith("is max_points"));
  EXPECT_THAT(warningOnUnused("input_frame", node::nodeParameters()), HasSubstr("not transformed"));
}

TEST(NodeCore, HonoursPclRossLimitsOnceAFieldIsNamed) {
  TestCore core;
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
  EXPECT_THAT(core.refusalOf(messageOf<PlainMessage>(four), reply),
              HasSubstr("filter_field_name is w"));
}

TEST(NodeCore, AnswersALivoxMessageWithItsKeptPoints) {
  TestCore core;
  ASSERT_EQ(core.set({{"normals", true}}), "");
  const Shape shape = yard();
  const Indices kept = sampleOf(pcl::RMSFilter<Point>(), cloudOf(shape));
  for (const bool cdr : {false, true}) {
    const auto form = cdr ? tools::Serialization::Cdr : tools::Serialization::Ros1;
    const std::string message = livoxMessage(shape, firstIndices(shape.size()), cdr);
    std::string reply;
    EXPECT_TRUE(core.sampleLivox(message, form, reply));
    EXPECT_TRUE(reply == livoxMessage(shape, kept, cdr));
    EXPECT_TRUE(core.sampleLivox(livoxMessage(shape, {}, cdr), form, reply));
    EXPECT_EQ(reply, livoxMessage(shape, {}, cdr));
    EXPECT_FALSE(core.sampleLivox(message.substr(0, 999), form, reply));
    EXPECT_THAT(core.status().summary, HasSubstr("that remain"));
  }
}

TEST(NodeCore, JudgesTheSceneAlikeAtACoarseLeafAndKeepsACloudWithNormalsDense) {
  for (const double leaf : {1.0, 2.0, 4.0}) {
    TestCore core;
    ASSERT_EQ(core.set({{"leaf_size", leaf}, {"normals", true}}), "");
    sampledBy(core, yard());
    EXPECT_EQ(core.status().level, Level::Ok) << leaf;
    sampledBy(core, corridor());
    EXPECT_THAT(core.status().summary, HasSubstr("degenerate")) << leaf;
    PlainMessage reply;
    core.refusalOf(messageOf<PlainMessage>({{1, 2, 3}}), reply);
    EXPECT_TRUE(reply.is_dense);
    EXPECT_THAT(std::vector(reply.data.end() - 16, reply.data.end()), testing::Each(0));
  }
}

TEST(NodeCore, SortsByAFieldSoThatTheLastPointIsTheLatest) {
  TestCore core;
  ASSERT_EQ(core.set({{"sort_field_name", "z"s}}), "");
  const auto message = messageOf<PlainMessage>({{0, 0, 2}, {5, 0, 3}, {9, 0, -1}});
  PlainMessage reply;
  EXPECT_EQ(core.refusalOf(message, reply), "");
  EXPECT_EQ(reply.data, bytesAt(message, {2, 0, 1}));
  ASSERT_EQ(core.set({{"sort_field_name", "t"s}}), "");
  EXPECT_THAT(core.refusalOf(message, reply), HasSubstr("sort_field_name is t"));
}

TEST(NodeCore, NamesEachSettingThatHasNoEffectOnce) {
  for (const node::Values& given : std::vector<node::Values>{
           {{"points", 1500.0}},
           {{"lambda", 0.1}, {"method", "balanced"s}},
           {{"leaf_size", 0.2}, {"leaf_sides", "1,1,2"s}},
           {{"automatic_leaf", true}, {"leaf_size", 0.4}},
           {{"min_leaf_size", 0.1}},
           {{"filter_limit_max", 9.0}},
           {{"k_search", 9.0}, {"method", "covariance"s}, {"radius_search", 1.0}}}) {
    TestCore core;
    core.set(given);
    core.set({{"threads", 2.0}});
    EXPECT_THAT(core.log, testing::MatchesRegex("the parameter [a-z_]+ is not used: [^\n]*\n"));
    EXPECT_EQ(core.status().values.back().first, "note");
  }
}

TEST(NodeCore, HasEveryParameterAsAnArgumentOfBothLaunchFiles) {
  for (const std::string file : {"ros1/launch/sampler.launch", "ros2/launch/sampler.launch.py"}) {
    std::ostringstream text;
    text << std::ifstream(PCL_RMS_SOURCE_DIR "/tools/ros/" + file).rdbuf();
    for (const node::Parameter& parameter : node::nodeParameters()) {
      EXPECT_THAT(text.str(), testing::ContainsRegex("[\" ]" + parameter.name + "[\" \n]")) << file;
    }
  }
}

/// The status after 40 clouds with these gaps, in turn and in tenths of a second.
std::string summaryAfter(const std::vector<double>& gaps, double clock_step = 0) {
  TestCore core;
  double time = 0;
  for (std::size_t i = 0; i < 40; ++i) {
    time += gaps[i % gaps.size()] / 10;
    core.see(time, time + 0.004 * static_cast<double>(i % 3) + (i > 25 ? clock_step : 0));
  }
  return core.status().summary;
}

TEST(NodeStatus, CountsDroppedCloudsAndNoStepOfTheClock) {
  EXPECT_THAT(summaryAfter({1, 1, 2}), testing::ContainsRegex("2[4-6] % of the clouds were drop"));
  EXPECT_THAT(summaryAfter({2, 2, 2, 3}), testing::ContainsRegex("5[4-7] % of"));
  EXPECT_THAT(summaryAfter({3, 3, 4}), testing::ContainsRegex("(69|70) % of"));
  for (const double step : {0.0, 0.3, 3600.0, -5.0}) {
    EXPECT_EQ(summaryAfter({1}, step), "sampling") << step;
  }
}

TEST(NodeStatus, WarnsOfSilenceUnlessNobodyListensOrTheInputIsLatched) {
  TestCore core;
  core.now = 3;
  EXPECT_THAT(core.status().summary, HasSubstr("no cloud has come for 3 s"));
  for (const int first : {30, 300}) {  // A driver that is killed and comes back has dropped none.
    for (int i = first; i < first + 10; ++i) {
      core.see(0.1 * i, 0.1 * i);
    }
    EXPECT_EQ(core.status().summary, "sampling");
    EXPECT_THAT(core.status().values, testing::Contains(std::pair("input rate (Hz)"s, "10"s)));
    core.now += 15;
    EXPECT_EQ(core.status().summary, "no cloud has come for 15 s");
  }
  for (const bool is_latched : {false, true}) {
    core.setInput({"sensor_msgs/PointCloud2", is_latched, is_latched});
    core.now += 9;
    EXPECT_EQ(core.status().level, Level::Ok);
  }
}

TEST(NodeLog, HasALineAtTheStartOnConnectingAndForEachSpellOfSilence) {
  TestCore core;
  const auto wait = [&](const std::string& type) {
    for (int i = 0; i < 200; ++i) {
      core.now += 0.05;
      core.setInput({type});
    }
    return std::exchange(core.log, "");
  };
  EXPECT_EQ(core.news,
            "sampling /in into /out with rms\nconnected to /in, a sensor_msgs/PointCloud2\n");
  EXPECT_EQ(wait(""), "no cloud is coming on /in, which has no known publisher\n");
  EXPECT_EQ(wait("sensor_msgs/PointCloud2"), "");
  core.see(core.now, 0);
  core.setInput({"sensor_msgs/PointCloud2"});
  EXPECT_EQ(core.log, "");
  EXPECT_EQ(wait("sensor_msgs/PointCloud2"), "no cloud is coming on /in\n");
}

TEST(NodeCore, KeepsAFieldsNameAsItWasTyped) {
  TestCore core;
  for (const std::string name : {"y", "true", "1e3", "[a]", "0x10"}) {
    ASSERT_EQ(core.set({{"filter_field_name", name}}), "");
    EXPECT_EQ(core.settings().get("filter_field_name"), name);
  }
  EXPECT_THAT(core.set({{"filter_field_name", true}}), HasSubstr("may need quotes"));
}

TEST(NodeStatus, KeepsSensorsApartAndForgetsOneThatWasRenamed) {
  TestCore core;
  ASSERT_EQ(core.set({{"automatic_leaf", true}}), "");
  const auto run = [&](int first, const std::vector<std::string>& frames) {
    for (int i = first; i < first + 30; ++i) {
      for (const std::string& frame : frames) {
        const double time = 0.1 * i + (frame == "rear" ? 0.03 : 0);
        core.see(time, time, frame);
      }
    }
    return core.status().summary;
  };
  EXPECT_EQ(run(0, {"front", "rear"}), "sampling");
  EXPECT_EQ(run(30, {"front"}), "rear: no cloud has come for 3 s");
  EXPECT_EQ(run(60, {"renamed"}), "sampling");

  std::string reply;
  for (int i = 90; i < 130; ++i) {
    core.now = 0.1 * i;
    for (const int id : {0, 1}) {
      const Shape shape = yard(1, 3000, 6);
      std::string bytes = livoxMessage(shape, firstIndices(shape.size()), false,
                                       std::int64_t{10'000'000} * (10 * i + 3 * id));
      bytes[33] = static_cast<char>(id);
      core.sampleLivox(bytes, tools::Serialization::Ros1, reply);
    }
  }
  EXPECT_EQ(core.status().summary, "sampling");
  EXPECT_THAT(core.status().values, testing::Contains(testing::Key("livox 1: leaf size")));
}

TEST(NodeStatus, KnowsAnOverloadThatTheStampsDoNotShow) {
  for (const double seconds : {0.03, 0.3}) {
    node::SensorWatch watch;
    for (int i = 0; i < 20; ++i) {
      watch.see({0.3 * i, std::int64_t{300'000'000} * i, seconds, ""});
    }
    EXPECT_NEAR(watch.load(), seconds / 0.3, 1e-9);
  }
}

TEST(NodeCore, TakesChangesFromSeparateThreadsWhileItSamples) {
  TestCore core;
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
