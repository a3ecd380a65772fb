#pragma once
// The types of message that are read: what they hold, and how it is taken from their bytes.

#include <string_view>

#include "formats/scan.h"
#include "formats/trajectory.h"
#include "recordings/byte_reader.h"

namespace pcl_rms::tools {

enum class Content { Other, Clouds, Motion };

Content contentOf(std::string_view type);
/// What makes PointCloud2 messages of a type that holds points and is not read; else nothing.
std::string converterFor(std::string_view type);

struct Message {
  std::string_view type;
  Serialization serialization;
  std::string_view bytes;
};

Scan parseCloudMessage(const Message& message, Notes& notes);

struct FramedPose {
  Pose pose;
  std::string frames;  ///< Its frame and, if the message names one, its child's.
};
FramedPose parsePoseMessage(const Message& message);

}  // namespace pcl_rms::tools
