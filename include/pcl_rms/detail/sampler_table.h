#pragma once
// The one table of built-in samplers and their parameters. The factory, and through it every
// tool's flags and help and the nodes' parameters, read it.

#include <pcl_rms/balanced_sampling.h>
#include <pcl_rms/covariance_sampling.h>
#include <pcl_rms/detail/parse.h>
#include <pcl_rms/detail/registry.h>
#include <pcl_rms/normal_space_sampling.h>
#include <pcl_rms/random_sampling.h>
#include <pcl_rms/rms_filter.h>
#include <pcl_rms/voxel_sampling.h>

#include <stdexcept>
#include <string>
#include <type_traits>
#include <vector>

namespace pcl_rms {
namespace detail {

using Text = const std::string&;

template <typename S>
struct Option {
  using Set = void (*)(S& sampler, Text value);

  Option(const char* its_key, const char* value_name, const char* help, Range its_range, Set setter)
      : info{its_key, value_name, help}, range(its_range), set(setter) {}
  /// The help ends with the default, or with `in_words` for it.
  template <typename T>
  Option(Setting<T> setting, const char* value_name, const std::string& help, Set setter,
         const char* in_words = nullptr)
      : info{setting.key, value_name,
             help + " (" + (in_words != nullptr ? in_words : shortText(setting.by_default)) + ")"},
        range{std::is_integral<T>::value ? Range::Kind::Whole : Range::Kind::Number,
              parseNumber(shortText(setting.by_default)),
              setting.by_default < setting.low ? 0 : setting.low, setting.high},
        set(setter) {}

  ParameterInfo info;
  Range range;
  Set set;
};

template <typename S>
void setLeaf(S& sampler, Text value) {
  if (value == "auto") {
    sampler.setAutomaticLeaf();
  } else if (value.find("auto,") == 0) {
    const auto parts = splitInThree(value);
    sampler.setAutomaticLeaf(parseFloat(parts[1]), parseFloat(parts[2]));
  } else if (value.find(',') == std::string::npos) {
    sampler.setLeafSize(parseFloat(value));
  } else {
    const auto sides = splitInThree(value);
    sampler.setLeafSize(parseFloat(sides[0]), parseFloat(sides[1]), parseFloat(sides[2]));
  }
}

template <std::size_t Which, typename S>
void setRangeLimit(S& sampler, Text value) {
  float limits[2] = {};
  sampler.getRangeLimits(limits[0], limits[1]);
  limits[Which] = parseFloat(value);
  sampler.setRangeLimits(limits[0], limits[1]);
}

template <std::size_t Which, typename S>
void setFilterLimit(S& sampler, Text value) {
  double limits[2] = {};
  sampler.getFilterLimits(limits[0], limits[1]);
  limits[Which] = parseNumber(value);
  sampler.setFilterLimits(limits[0], limits[1]);
}

template <typename S>
std::vector<Option<S>> commonOptions() {
  const FieldLimits none;
  return {
      {kLeaf, "M",
       "voxel side in metres, or X,Y,Z; auto or auto,LEAST,GREATEST lets each scan choose it",
       setLeaf<S>},
      {kMinRange, "M", "ignore points nearer to the sensor", setRangeLimit<0, S>},
      {"max-range", "M", "ignore points further from the sensor (inf)",
       Range{Range::Kind::Number, kLargestLength, 0, kLargestLength}, setRangeLimit<1, S>},
      {"filter-field-name", "NAME",
       "ignore points for which this field is outside its limits (none)", Range(),
       [](S& s, Text v) { s.setFilterFieldName(v); }},
      {"filter-limit-min", "X", "the lower limit of that field (none)",
       Range{Range::Kind::Number, none.min, none.min, none.max}, setFilterLimit<0, S>},
      {"filter-limit-max", "X", "the upper limit of that field (none)",
       Range{Range::Kind::Number, none.max, none.min, none.max}, setFilterLimit<1, S>},
      {"filter-limit-negative", "true|false", "ignore points between those limits instead (false)",
       Range{Range::Kind::Switch, 0},
       [](S& s, Text v) { s.setFilterLimitsNegative(parseSwitch(v)); }},
      {kMinPointsPerVoxel, "N", "ignore voxels with fewer points, as of dust or rain",
       [](S& s, Text v) { s.setMinimumPointsNumberPerVoxel(parseUnsigned(v)); }},
      {"downsample-all-data", "true|false",
       "as in VoxelGrid; a kept point is whole either way (true)", Range{Range::Kind::Switch, 1},
       [](S& s, Text v) { s.setDownsampleAllData(parseSwitch(v)); }},
      {kMinPoints, "N", "keep at least this many points",
       [](S& s, Text v) { s.setMinPoints(parseInteger(v)); }},
      {kMaxPoints, "N", "keep at most this many points",
       [](S& s, Text v) {
         s.setMaxPoints(parseInteger(v));
         checkRange(kMaxPoints.name, s.getMaxPoints(), s.getMinPoints(), kMaxPoints.high);
       },
       "no limit"},
      {kThreads, "N", "threads for one scan; 0 is one a core",
       [](S& s, Text v) { s.setNumberOfThreads(parseInteger(v)); }},
  };
}

template <typename S>
std::vector<Option<S>> rmsOptions() {
  return {
      {kLambda, "X", "stop at this share of the peak entropy rate; larger keeps fewer",
       [](S& s, Text v) { s.setLambda(parseNumber(v)); }},
      {kBins, "K", "bins of the flow histogram",
       [](S& s, Text v) { s.setNumberOfBins(parseInteger(v)); }},
      {"sensor", "ROWS,COLUMNS,VFOV_DEGREES", "let neighbourhoods grow with range (none)", Range(),
       [](S& s, Text v) {
         const auto parts = splitInThree(v);
         s.setSensorModel(parseInteger(parts[0]), parseInteger(parts[1]), parseNumber(parts[2]));
       }},
      {kOutputLeaf, "M", "keep at most one pick in each cell of this size",
       [](S& s, Text v) { s.setOutputLeafSize(parseFloat(v)); }, "none"},
      {"engine", "grid|pcl", "the tuned path or PCL's parts; same result (grid)", Range(),
       [](S& s, Text v) { s.setEngine(parseEngine(v)); }},
  };
}

template <typename S>
std::vector<Option<S>> withNormalOptions(const Option<S>& own) {
  return {
      own,
      {kKSearch, "N", "neighbours for each normal",
       [](S& s, Text v) { s.setKSearch(parseInteger(v)); }},
      {kRadiusSearch, "M", "radius for each normal; overrides k-search",
       [](S& s, Text v) { s.setRadiusSearch(parseNumber(v)); }, "none"},
  };
}

template <typename S>
Option<S> pointsOption() {
  return {kPoints, "N", "points to keep",
          [](S& s, Text v) { s.setNumberOfPoints(parseInteger(v)); }};
}

/// Options are applied in the order of the table, the common ones first.
template <typename S, typename PointT>
void addSampler(Registry<PointT>& registry, const char* name, const char* summary,
                const std::vector<Option<S>>& own) {
  std::vector<Option<S>> options = commonOptions<S>();
  options.insert(options.end(), own.begin(), own.end());
  SamplerInfo info{name, summary, {}};
  for (const Option<S>& option : options) {
    info.parameters.push_back(option.info);
    registry.addRange(option.info.key, option.range);
  }
  registry.add(info, [options](const Parameters& parameters, bool extract_removed_indices) {
    typename S::Ptr sampler(new S(extract_removed_indices));
    for (const Option<S>& option : options) {
      const auto given = parameters.find(option.info.key);
      try {
        if (given != parameters.end()) {
          option.set(*sampler, given->second);
        }
      } catch (const std::invalid_argument& error) {
        throw std::invalid_argument("bad value for '" + given->first + "': " + error.what());
      }
    }
    return sampler;
  });
}

template <typename PointT>
void addBuiltInSamplers(Registry<PointT>& registry) {
  using Rms = pcl::RMSFilter<PointT>;
  addSampler<Rms>(registry, "rms", "Redundancy-Minimizing Sampling", rmsOptions<Rms>());

  addSampler<VoxelSampling<PointT>>(registry, "voxel", "the first point of each voxel", {});

  using NormalSpace = NormalSpaceSampling<PointT>;
  addSampler<NormalSpace>(
      registry, "normal-space", "one point for each direction of normals",
      withNormalOptions<NormalSpace>(
          {kAngularResolution, "DEGREES", "side of a cell of directions",
           [](NormalSpace& s, Text v) { s.setAngularResolution(parseNumber(v)); }}));

  using Covariance = CovarianceSampling<PointT>;
  addSampler<Covariance>(registry, "covariance", "greedily constrains the weakest motion",
                         withNormalOptions<Covariance>(
                             {kSamplingRatio, "X", "share of the voxelized points to keep",
                              [](Covariance& s, Text v) { s.setSamplingRatio(parseNumber(v)); }}));

  using Random = RandomSampling<PointT>;
  addSampler<Random>(
      registry, "random", "a seeded draw from the voxelized points",
      {pointsOption<Random>(),
       {kSeed, "N", "seed of the draw", [](Random& s, Text v) { s.setSeed(parseUnsigned(v)); }}});

  using Balanced = BalancedSampling<PointT>;
  addSampler<Balanced>(registry, "balanced",
                       "even steps through space, with more of what constrains the pose",
                       {pointsOption<Balanced>()});
}

}  // namespace detail
}  // namespace pcl_rms
