#include "registration/deskew.h"

#include <algorithm>

#include "cli/text.h"
#include "formats/positions.h"

namespace pcl_rms::tools {
namespace {

std::optional<Sweep> sweepBy(const Field& field, const Scan& scan, std::optional<Stamp> stamp) {
  const Positions positions(scan);
  const auto time = [&](std::size_t i) {
    return loadValue(field.datatype, scan.point(i) + field.offset);
  };
  double first = HUGE_VAL;
  double last = -HUGE_VAL;
  for (std::size_t i = 0; i < scan.size(); ++i) {
    // A missing return often has no time either.
    if (const double range = positions[i].norm(); range > 0 && std::isfinite(range + time(i))) {
      first = std::min(first, time(i));
      last = std::max(last, time(i));
    }
  }
  double unit = 1;
  while (unit > 1.1e-9 && (last - first) * unit > 1) {
    unit /= 1000;
  }
  const double duration = (last - first) * unit;
  if (!(duration >= 1e-3 && duration <= 1)) {
    return std::nullopt;
  }
  // Times count from the stamp, as Velodyne's and Ouster's do, or are those of the stamp's clock.
  const double centre = (first + last) / 2;
  const double from_stamp = centre * unit - secondsOf(stamp.value_or(0));
  Sweep sweep{field.name, std::vector<float>(scan.size()), duration,
              std::abs(centre * unit) < 1 ? centre * unit
              : std::abs(from_stamp) < 1  ? from_stamp
                                          : duration / 2};
  for (std::size_t i = 0; i < scan.size(); ++i) {
    sweep.seconds[i] =
        time(i) >= first && time(i) <= last ? static_cast<float>((time(i) - centre) * unit) : 0;
  }
  return sweep;
}

}  // namespace

std::optional<Sweep> Sweep::of(const Scan& scan, std::optional<Stamp> stamp) {
  for (const std::string_view name : splitWords("time t timestamp time_stamp offset_time")) {
    const Field* found = findField(scan.cloud.fields, name);
    if (auto sweep = found != nullptr ? sweepBy(*found, scan, stamp) : std::nullopt) {
      return sweep;
    }
  }
  return std::nullopt;
}

Pose shareOf(const Pose& motion, double share) {
  const Eigen::AngleAxisd turn(motion.linear());
  return Eigen::Translation3d(share * motion.translation()) *
         Eigen::AngleAxisd(share * turn.angle(), turn.axis());
}

void deskew(Scan& scan, const Sweep& sweep, const Pose& step, double interval) {
  const Eigen::AngleAxisd turn(step.linear());
  const Positions positions(scan);
  Points points(scan.size());
  for (std::size_t i = 0; i < points.size(); ++i) {
    const double share = sweep.seconds[i] / interval;
    points[i] = positions[i];
    if (!points[i].isZero(0)) {  // A no-return stays one.
      points[i] = Eigen::AngleAxisd(share * turn.angle(), turn.axis()) * points[i] +
                  share * step.translation();
    }
  }
  setCoordinates(scan, coordinateType(scan), points);
}

}  // namespace pcl_rms::tools
