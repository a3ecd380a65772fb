#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

namespace pcl_rms::tools {

/// Nanoseconds, which a double of seconds since 1970 would round.
using Stamp = std::int64_t;
constexpr Stamp kSecond = 1'000'000'000;

inline double secondsOf(Stamp stamp) { return static_cast<double>(stamp) / kSecond; }

/// A number of `unit`s, if it is one within 146 years of zero. Without a unit it is seconds, unless
/// it is so large that only milli-, micro- or nanoseconds since 1970 explain it.
std::optional<Stamp> parseStamp(std::string_view number, std::optional<Stamp> unit = std::nullopt);
/// KITTI's `2011-09-26 13:02:25.964389445`, taken as UTC.
std::optional<Stamp> parseDate(std::string_view text);

/// Seconds with all their digits and no more.
std::string formatStamp(Stamp stamp);
/// Seconds with ten digits before the point and nine after it, so that names sort by time.
std::string paddedStamp(Stamp stamp);

}  // namespace pcl_rms::tools
