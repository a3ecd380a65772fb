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
#include <vector>

namespace pcl_rms {
namespace detail {

using Text = const std::string&;

template <typename S>
struct Option {
  const char* key;
  const char* value_name;
  const char* help;
  Range range;
  void (*set)(S& sampler, Text value);
};

constexpr Range number(double fallback, double low, double high) {
  return {Range::Kind::Number, fallback, low, high};
}
constexpr Range whole(double fallback, double low, double high) {
  return {Range::Kind::Whole, fallback, low, high};
}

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

template <typename S>
std::vector<Option<S>> commonOptions() {
  return {
      {"leaf", "M",
       "voxel side in metres, or X,Y,Z; auto or auto,LEAST,GREATEST lets each scan choose it (0.4)",
       number(0.4, kSmallestLength, kLargestLength), setLeaf<S>},
      {"min-range", "M", "ignore points nearer to the sensor (0)", number(0, 0, kLargestLength),
       setRangeLimit<0, S>},
      {"max-range", "M", "ignore points further from the sensor (inf)",
       number(kLargestLength, 0, kLargestLength), setRangeLimit<1, S>},
      {"min-points", "N", "keep at least this many points (0)", whole(0, 0, kMostPoints),
       [](S& s, Text v) { s.setMinPoints(parseInteger(v)); }},
      {"max-points", "N", "keep at most this many points (no limit)",
       whole(kMostPoints, 1, kMostPoints),
       [](S& s, Text v) {
         s.setMaxPoints(parseInteger(v));
         checkRange("maximum points", s.getMaxPoints(), s.getMinPoints(), kNoPointLimit);
       }},
      {"threads", "N", "threads for one scan; 0 is one a core (1)", whole(1, 0, 256),
       [](S& s, Text v) { s.setNumberOfThreads(parseInteger(v)); }},
  };
}

template <typename S>
std::vector<Option<S>> rmsOptions() {
  return {
      {"lambda", "X", "stop at this share of the peak entropy rate; larger keeps fewer (0.004)",
       number(0.004, 0, 1), [](S& s, Text v) { s.setLambda(parseNumber(v)); }},
      {"bins", "K", "bins of the flow histogram (10)", whole(10, 2, 1000),
       [](S& s, Text v) { s.setNumberOfBins(parseInteger(v)); }},
      {"sensor", "ROWS,COLUMNS,VFOV_DEGREES", "let neighbourhoods grow with range (none)", Range(),
       [](S& s, Text v) {
         const auto parts = splitInThree(v);
         s.setSensorModel(parseInteger(parts[0]), parseInteger(parts[1]), parseNumber(parts[2]));
       }},
      {"output-leaf", "M", "keep at most one pick in each cell of this size (none)",
       number(0, 0, kLargestLength), [](S& s, Text v) { s.setOutputLeafSize(parseFloat(v)); }},
      {"engine", "grid|pcl", "the tuned path or PCL's parts; same result (grid)", Range(),
       [](S& s, Text v) { s.setEngine(parseEngine(v)); }},
  };
}

template <typename S>
std::vector<Option<S>> withNormalOptions(Option<S> own) {
  return {
      own,
      {"k-search", "N", "neighbours for each normal (10)", whole(10, 3, 10000),
       [](S& s, Text v) { s.setKSearch(parseInteger(v)); }},
      {"radius-search", "M", "radius for each normal; overrides k-search (none)",
       number(0, 0, kLargestLength), [](S& s, Text v) { s.setRadiusSearch(parseNumber(v)); }},
  };
}

template <typename S>
Option<S> pointsOption() {
  return {"points", "N", "points to keep (1500)", whole(1500, 1, kMostPoints),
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
    info.parameters.push_back({option.key, option.value_name, option.help});
    registry.addRange(option.key, option.range);
  }
  registry.add(info, [options](const Parameters& parameters, bool extract_removed_indices) {
    typename S::Ptr sampler(new S(extract_removed_indices));
    for (const Option<S>& option : options) {
      const auto given = parameters.find(option.key);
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
  addSampler<NormalSpace>(registry, "normal-space", "one point for each direction of normals",
                          withNormalOptions<NormalSpace>(
                              {"angular-resolution", "DEGREES", "side of a cell of directions (1)",
                               number(1, 0.01, 180), [](NormalSpace& s, Text v) {
                                 s.setAngularResolution(parseNumber(v));
                               }}));

  using Covariance = CovarianceSampling<PointT>;
  addSampler<Covariance>(registry, "covariance", "greedily constrains the weakest motion",
                         withNormalOptions<Covariance>(
                             {"sampling-ratio", "X", "share of the voxelized points to keep (0.1)",
                              number(0.1, 1e-6, 1),
                              [](Covariance& s, Text v) { s.setSamplingRatio(parseNumber(v)); }}));

  using Random = RandomSampling<PointT>;
  addSampler<Random>(registry, "random", "a seeded draw from the voxelized points",
                     {pointsOption<Random>(),
                      {"seed", "N", "seed of the draw (0)", whole(0, 0, UINT32_MAX),
                       [](Random& s, Text v) { s.setSeed(parseSeed(v)); }}});

  using Balanced = BalancedSampling<PointT>;
  addSampler<Balanced>(registry, "balanced",
                       "even steps through space, with more of what a weak direction rests on",
                       {pointsOption<Balanced>()});
}

}  // namespace detail
}  // namespace pcl_rms
