#pragma once
// A user's program, run on a plain class and on the accelerated one through a base reference.

#include <cassert>
// PCL's headers take that for granted.
#include <pcl/registration/gicp.h>
#include <pcl/registration/icp_nl.h>
#include <pcl/registration/ndt.h>
#include <pcl_rms/accelerated.h>
#include <pcl_rms/sampled_registration.h>

#include "support/errors.h"
#include "support/room.h"

namespace pcl_rms::test {

using Icp = pcl::IterativeClosestPoint<Point, Point>;
using IcpNonLinear = pcl::IterativeClosestPointNonLinear<Point, Point>;
using IcpWithNormals = pcl::IterativeClosestPointWithNormals<pcl::PointNormal, pcl::PointNormal>;
using Gicp = pcl::GeneralizedIterativeClosestPoint<Point, Point>;
using Ndt = pcl::NormalDistributionsTransform<Point, Point>;
using Matrix = Eigen::Matrix4f;

constexpr float kSame = 1e-3F;  ///< Metres between two runs on the same points.
/// Between two runs that stop near the same minimum, as PCL's GICP does on shuffled points.
constexpr float kAlike = 0.01F;

template <typename Registration>
void setUp(Registration& registration) {
  registration.setMaxCorrespondenceDistance(0.5);
  registration.setMaximumIterations(30);
  registration.setTransformationEpsilon(std::is_base_of_v<Gicp, Registration> ? 5e-4 : 1e-6);
}

template <typename Registration>
Matrix poseBy(Registration& registration, const Matrix& guess = Matrix::Identity()) {
  pcl::PointCloud<typename detail::PartsOf<Registration>::SourcePoint> moved;
  registration.align(moved, guess);
  return registration.getFinalTransformation();
}

template <typename Base>
class Sameness : public testing::Test {
 protected:
  using PointT = typename detail::PartsOf<Base>::SourcePoint;
  using Any = pcl::Registration<PointT, PointT>;
  using Room = RoomPair<PointT>;
  static constexpr bool kIsIcp = detail::familyOf<Base>() == detail::Family::Icp;

  Sameness() {
    setUp(plain);
    setUp(ours);
  }

  /// How far apart program(registration, room) leaves the two. Each has a room of its own.
  template <typename Program>
  float gapAfter(const Program& program, std::size_t sources = 4000, std::size_t targets = 6000) {
    const auto run = [&](Base& registration) {
      Room room(sources, targets);
      room.setOn(registration);
      return Matrix(program(registration, room));
    };
    const Matrix wanted = run(plain);
    const Matrix found = run(ours);
    EXPECT_EQ(ours.hasConverged(), plain.hasConverged());
    return apart(found, wanted);
  }
  static Matrix align(Any& registration, Room& /*room*/) { return poseBy(registration); }
  AlignMode mode() const { return ours.getAlignReport().mode; }

  Base plain;
  Accelerated<Base> ours;
};

using Bases = testing::Types<Icp, IcpNonLinear, IcpWithNormals, Gicp, Ndt>;
using SamenessOfIcp = Sameness<Icp>;
using SamenessOfNonLinearIcp = Sameness<IcpNonLinear>;
using SamenessOfPlaneIcp = Sameness<IcpWithNormals>;
using SamenessOfGicp = Sameness<Gicp>;
using SamenessOfNdt = Sameness<Ndt>;

}  // namespace pcl_rms::test
