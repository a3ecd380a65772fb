#pragma once

#include <pcl_rms/detail/registration/gicp.h>

#include "registration/expansion.h"

namespace pcl_rms::detail {

/// The motion that a constant turn and shift make in a unit of time.
Eigen::Matrix4d motionOf(const Vector6d& twist);

}  // namespace pcl_rms::detail
