#include "registration/sweep.h"

#include <algorithm>

#include "cli/text.h"
#include "formats/positions.h"

namespace pcl_rms::tools {
namespace {

/// The time of each point, or NaN: a missing return often has none. Empty without those fields.
std::vector<double> timesIn(const Scan& scan, std::string_view name) {
  const std::size_t plus = name.find('+');
  const Field* whole = findField(scan.cloud.fields, name.substr(0, plus));
  const Field* nano = findField(scan.cloud.fields, name.substr(plus + 1));
  std::vector<double> times(whole != nullptr && nano != nullptr ? scan.size() : 0);
  const Positions positions(scan);
  for (std::size_t i = 0; i < times.size(); ++i) {
    const auto value = [&](const Field* f) {
      return loadValue(f->datatype, scan.point(i) + f->offset);
    };
    const double time = value(whole) + (nano != whole ? 1e-9 * value(nano) : 0);
    const double range = positions[i].norm();
    times[i] = range > 0 && std::isfinite(range + time) ? time : NAN;
  }
  return times;
}

/// The first and the last of those times that lie near the middle eight tenths.
std::pair<double, double> believedSpan(const std::vector<double>& times) {
  std::vector<double> some;
  for (std::size_t i = 0; i < times.size(); i += times.size() / 2000 | 1) {
    some.insert(some.end(), std::isnan(times[i]) ? 0 : 1, times[i]);
  }
  if (some.empty()) {
    return {0, 0};
  }
  std::sort(some.begin(), some.end());
  const double low = some[some.size() / 10];
  const double high = some[some.size() - 1 - some.size() / 10];
  std::pair span(low, high);
  for (const double time : times) {
    if (time > low - (high - low) && time < high + (high - low)) {
      span = {std::min(span.first, time), std::max(span.second, time)};
    }
  }
  return span;
}

Sweep sweepBy(std::string_view field, const std::vector<double>& times,
              std::optional<Stamp> stamp) {
  Sweep sweep{std::string(field), ""};
  const auto [first, last] = believedSpan(times);
  double unit = 1;
  while (unit > 1.1e-9 && (last - first) * unit > 1) {
    unit /= 1000;
  }
  sweep.duration = (last - first) * unit;
  if (!(sweep.duration >= 1e-3 && sweep.duration <= 1)) {
    sweep.problem = "its field " + quote(field) +
                    (first == last ? " is all " : " spans " + toText(first) + " to ") +
                    toText(last) + ", which is no sweep of 1 ms to 1 s";
    return sweep;
  }
  // Times count from the stamp, as Velodyne's and Ouster's do, or are those of the stamp's clock.
  const double centre = (first + last) / 2;
  const double from_stamp = centre * unit - secondsOf(stamp.value_or(0));
  sweep.middle = std::abs(centre * unit) < 1 ? centre * unit
                 : std::abs(from_stamp) < 1  ? from_stamp
                                             : sweep.duration / 2;
  sweep.seconds.reserve(times.size());
  float believed = 0;  // A point with a stray time gets that of the one before.
  for (const double time : times) {
    believed =
        time >= first && time <= last ? static_cast<float>((time - centre) * unit) : believed;
    sweep.seconds.push_back(believed);
  }
  return sweep;
}

}  // namespace

Sweep Sweep::of(const Scan& scan, std::optional<Stamp> stamp, const std::string& asked) {
  const Words names =
      !asked.empty()
          ? Words{asked}
          : splitWords("time t timestamp time_stamp offset_time time_offset_ns time_sec+time_nsec");
  std::vector<std::string> fields(scan.cloud.fields.size());
  std::transform(scan.cloud.fields.begin(), scan.cloud.fields.end(), fields.begin(),
                 [](const Field& one) { return printable(one.name); });
  Sweep best{
      "", "its fields are " + join(fields, ", ") + "; --time-field names the one with the times"};
  for (const std::string_view name : names) {
    if (const std::vector<double> times = timesIn(scan, name); !times.empty()) {
      Sweep sweep = sweepBy(name, times, stamp);
      if (sweep.isKnown()) {
        return sweep;
      }
      best = best.field.empty() ? sweep : best;
    }
  }
  return best;
}

double shareOfTurn(const Scan& scan) {
  constexpr int kDegrees = 360;
  std::array<bool, kDegrees> seen{};
  const Positions positions(scan);
  for (std::size_t i = 0; i < scan.size(); ++i) {
    if (const Eigen::Vector3d p = positions[i]; p.allFinite() && !p.isZero(0)) {
      seen[static_cast<int>(std::atan2(p.y(), p.x()) * 180 / M_PI + kDegrees) % kDegrees] = true;
    }
  }
  int widest = 0;
  for (int degree = 0, gap = 0; degree < 2 * kDegrees; ++degree) {
    gap = seen[degree % kDegrees] ? 0 : gap + 1;
    widest = std::max(widest, std::min(gap, kDegrees - 1));
  }
  return 1 - static_cast<double>(widest) / kDegrees;
}

Pose shareOf(const Pose& motion, double share) {
  const Eigen::AngleAxisd turn(motion.linear());
  return Eigen::Translation3d(share * motion.translation()) *
         Eigen::AngleAxisd(share * turn.angle(), turn.axis());
}

void deskew(Scan& scan, const Sweep& sweep, const Pose& step, double interval) {
  const Eigen::AngleAxisd turn(step.linear());
  auto seconds = sweep.seconds.begin();
  rewriteCoordinates(scan, coordinateType(scan), [&](const Eigen::Vector3d& p) -> Eigen::Vector3d {
    const double share = *seconds++ / interval;
    return p.isZero(0) ? p  // A no-return stays one.
                       : Eigen::AngleAxisd(share * turn.angle(), turn.axis()) * p +
                             share * step.translation();
  });
}

}  // namespace pcl_rms::tools
