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
  auto seconds = sweep.seconds.begin();
  rewriteCoordinates(scan, coordinateType(scan), [&](const Eigen::Vector3d& p) -> Eigen::Vector3d {
    const double share = *seconds++ / interval;
    return p.isZero(0) ? p  // A no-return stays one.
                       : Eigen::AngleAxisd(share * turn.angle(), turn.axis()) * p +
                             share * step.translation();
  });
}

}  // namespace pcl_rms::tools
