#include "registration/deskew.h"

#include "formats/positions.h"

namespace pcl_rms::tools {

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
