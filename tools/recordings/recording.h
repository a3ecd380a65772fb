#pragma once

#include <memory>
#include <mutex>
#include <string>
#include <vector>

#include "recordings/cloud_message.h"
#include "recordings/container.h"

namespace pcl_rms::tools {

/// Whether the extension is that of a recording: .bag, .mcap or .db3.
bool isRecordingName(const Path& path);

/// The clouds of one topic of a recording, in the order in which they were recorded. It holds where
/// each lies, and reads one at a time.
class Recording {
 public:
  /// `parts` are the files into which the recording is split. Without a `topic` there must be just
  /// one that holds clouds.
  Recording(std::vector<Path> parts, const std::string& topic, Notes& notes);

  /// Of the messages' headers; or when they were recorded, if the headers' do not rise.
  const std::vector<Stamp>& stamps() const { return stamps_; }
  /// Safe in any thread.
  Scan read(std::size_t position, Notes& notes);

 private:
  struct Message {
    Stamp recorded, stamp;
    Serialization serialization;
    std::size_t part;
    Place place;
  };

  void chooseStamps(Notes& notes);

  std::vector<Path> parts_;
  std::vector<std::unique_ptr<Container>> containers_;
  std::vector<Message> messages_;
  std::vector<Stamp> stamps_;
  std::size_t open_part_ = 0;
  std::mutex mutex_;
};

}  // namespace pcl_rms::tools
