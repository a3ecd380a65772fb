#pragma once
// The key, the default and the bounds of each setting that is a number. The setters, the factory,
// the tools' help and the nodes all take them from here.

#include <pcl_rms/detail/check.h>

#include <cstdint>
#include <limits>

namespace pcl_rms {
namespace detail {

constexpr int kMostPoints = std::numeric_limits<int>::max();
// Within these, squared distances neither overflow nor underflow a float.
constexpr double kSmallestLength = 1e-9;
constexpr double kLargestLength = 1e9;

template <typename T>
struct Setting {
  const char* key;
  const char* name;  ///< In messages.
  T by_default;      ///< If it is below `low`, it stands for none.
  double low, high;
};

/// Returns the value if it is within the setting's bounds, and else throws.
template <typename T>
T checked(Setting<T> setting, T value) {
  checkRange(setting.name, static_cast<double>(value), setting.low, setting.high);
  return value;
}

constexpr Setting<float> kLeaf{"leaf", "leaf size", 0.4F, kSmallestLength, kLargestLength};
constexpr Setting<float> kMinRange{"min-range", "minimum range", 0, 0, kLargestLength};
constexpr Setting<std::uint32_t> kMinPointsPerVoxel{"min-points-per-voxel",
                                                    "minimum points per voxel", 0, 0, UINT32_MAX};
constexpr Setting<int> kMinPoints{"min-points", "minimum points", 0, 0, kMostPoints};
constexpr Setting<int> kMaxPoints{"max-points", "maximum points", kMostPoints, 1, kMostPoints};
constexpr Setting<int> kThreads{"threads", "number of threads", 1, 0, 256};
constexpr Setting<double> kLambda{"lambda", "lambda", 0.004, 0, 1};
constexpr Setting<int> kBins{"bins", "number of bins", 10, 2, 1000};
constexpr Setting<float> kOutputLeaf{"output-leaf", "output leaf size", 0, 0, kLargestLength};
constexpr Setting<int> kPoints{"points", "number of points", 1500, 1, kMostPoints};
constexpr Setting<std::uint32_t> kSeed{"seed", "seed", 0, 0, UINT32_MAX};
constexpr Setting<int> kKSearch{"k-search", "number of neighbours", 10, 3, 10000};
constexpr Setting<double> kRadiusSearch{"radius-search", "search radius", 0, kSmallestLength,
                                        kLargestLength};
constexpr Setting<double> kAngularResolution{"angular-resolution", "angular resolution in degrees",
                                             1, 0.01, 180};
constexpr Setting<double> kSamplingRatio{"sampling-ratio", "sampling ratio", 0.1, 1e-6, 1};

}  // namespace detail
}  // namespace pcl_rms
