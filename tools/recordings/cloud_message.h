#pragma once
// A serialized sensor_msgs/PointCloud2.

#include <string_view>

#include "formats/scan.h"
#include "formats/stamp.h"

namespace pcl_rms::tools {

enum class Serialization { Ros1, Cdr };

/// The stamp of the header, from the message's first bytes or all.
Stamp stampOfMessage(std::string_view bytes, Serialization serialization);
Scan parseCloudMessage(std::string_view bytes, Serialization serialization, Notes& notes);

}  // namespace pcl_rms::tools
