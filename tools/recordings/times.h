#pragma once
// Which times of a recording can be trusted.

#include <vector>

#include "formats/scan.h"
#include "formats/stamp.h"

namespace pcl_rms::tools {

struct MessageTimes {
  Stamp recorded, stamp;
};

/// Rising times for messages in the order of their recording. They are the stamps. A few that do
/// not fit are named and timed from their neighbours; if many do not, all are timed as recorded.
std::vector<Stamp> trustedStamps(const std::vector<MessageTimes>& messages, Notes& notes);

/// When one file's messages were recorded.
struct PartSpan {
  std::string name;
  Stamp first, last;
  std::size_t messages;
};

/// The parts of one recording follow each other. Throws if two cover the same time, and names those
/// that lie far apart.
void checkPartsFollow(std::vector<PartSpan> parts, Notes& notes);

}  // namespace pcl_rms::tools
