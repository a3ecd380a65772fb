#include <pcl_conversions/pcl_conversions.h>
#include <pcl_rms/rms_filter.h>

#include "support/clouds.h"
#include "support/own_point.h"

namespace pcl_rms::test {
namespace {

TEST(Ros, AMessageMakesTheRoundTripWithItsHeaderAndFields) {
  const auto scan = cloudOf<OwnPoint>(Shape{{0, 0, 0}} + yard());
  for (std::size_t i = 0; i < scan->size(); ++i) {
    (*scan)[i].ring = static_cast<std::uint16_t>(i);
  }
  sensor_msgs::PointCloud2 message;
  pcl::toROSMsg(*scan, message);
  message.header.frame_id = "lidar";
  message.header.stamp = ros::Time(1'700'000'000, 5000);
  sensor_msgs::PointCloud2 reply;
#include "snippets/ros.inc"

  EXPECT_EQ(reply.header, message.header);
  EXPECT_EQ(reply.fields, message.fields);
  pcl::PointCloud<OwnPoint> sample;
  pcl::fromROSMsg(reply, sample);
  Indices rings;
  for (const OwnPoint& point : sample) {
    rings.push_back(point.ring - 1);
  }
  EXPECT_EQ(rings, sampleOf(pcl::RMSFilter<Point>(), cloudOf(yard())));
}

}  // namespace
}  // namespace pcl_rms::test
