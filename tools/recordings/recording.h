#pragma once

#include <array>
#include <memory>
#include <mutex>
#include <string>
#include <vector>

#include "recordings/container.h"
#include "recordings/messages.h"
#include "recordings/times.h"

namespace pcl_rms::tools {

/// Which messages of a recording are read.
struct Selection {
  Content content = Content::Clouds;
  std::string topic{};  ///< May be empty if just one topic has that content.
  std::string frame{};  ///< Empty for any.
  /// Whether clouds of several frames in turn are an error, or else only worth a note.
  bool needs_one_sensor = false;
};

/// The messages of one topic of a recording, in the order in which they were recorded. It holds
/// where each lies, and reads one at a time.
class Recording {
 public:
  /// `parts` are the files into which the recording is split.
  Recording(std::vector<Path> parts, const Selection& selection, Notes& notes);

  /// One for each message: see trustedStamps.
  const std::vector<Stamp>& stamps() const { return stamps_; }
  /// For Content::Clouds. Safe in any thread.
  Scan read(std::size_t position, Notes& notes);
  /// For Content::Motion.
  Trajectory trajectory();

 private:
  struct Entry {
    MessageTimes times;
    int frame;  ///< Among frames_; negative until the header has been read.
    Serialization serialization;
    std::size_t part;
    Place place;
  };

  void index(const Selection& selection, Notes& notes);
  /// Leaves the entry as it is if the bytes hold no header.
  void readHeader(std::string_view bytes, Entry& entry);
  void chooseFrame(const Selection& selection, Notes& notes);
  /// Only the last two parts in use hold memory, a file handle or a temporary file.
  Container& open(std::size_t part);
  void withMessage(const Entry& entry, const std::string& name,
                   const std::function<void(const Message&)>& use);
  std::string nameOf(std::size_t position) const;

  std::vector<Path> parts_;
  std::vector<std::unique_ptr<Container>> containers_;
  std::array<std::size_t, 2> recent_{};
  Topic topic_;
  std::vector<std::string> frames_;
  std::vector<Entry> entries_;
  std::vector<Stamp> stamps_;
  std::mutex mutex_;
};

}  // namespace pcl_rms::tools
