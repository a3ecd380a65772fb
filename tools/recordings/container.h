#pragma once
// One file of a recording, whatever its format.

#include <functional>
#include <memory>
#include <string>
#include <string_view>

#include "cli/file.h"
#include "formats/stamp.h"

namespace pcl_rms::tools {

struct Topic {
  std::string name;
  std::string type;
  std::string encoding;  ///< `ros1`, `cdr`, or one that is not read.
};

/// Where a container finds a message again.
struct Place {
  std::uint64_t chunk, offset, size;
};

/// What a container reports as it goes through its file.
struct Visitor {
  /// Returns whether the topic's messages are wanted.
  std::function<bool(const Topic&)> topic;
  /// For each whole message that is wanted: when it was recorded, and its first bytes or all.
  std::function<void(const Topic&, Stamp, std::string_view, const Place&)> message;
};

/// Errors are std::runtime_error, and do not name the file.
class Container {
 public:
  virtual ~Container() = default;

  /// Returns false if the file was cut off.
  virtual bool visit(const Visitor& visitor) = 0;
  /// Valid until the next call.
  virtual std::string_view load(const Place& place) = 0;
  /// Gives back the memory that reading took, so that it does not add up over the parts.
  virtual void rest() = 0;
};

/// Bytes, and a way to give back the memory of those that have been read.
struct Bytes {
  std::string_view all;
  std::function<void()> release;
};

std::unique_ptr<Container> openBag(const Bytes& bytes);
std::unique_ptr<Container> openMcap(const Bytes& bytes);
std::unique_ptr<Container> openDb3(const Path& path);
/// By its extension. A file that is compressed as a whole is unpacked to a temporary one.
std::unique_ptr<Container> openContainer(const Path& path);

/// Whether the extension is that of a recording: .bag, .mcap or .db3, the last two also with .zstd.
bool isRecordingName(const Path& path);

}  // namespace pcl_rms::tools
