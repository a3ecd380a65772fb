#pragma once
// One file of a recording, whatever its format.

#include <functional>
#include <memory>
#include <stdexcept>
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

/// The most that one chunk or message may unpack to. Recorders write chunks of about 1 MiB, or of
/// one message.
constexpr std::uint64_t kMostUnpackedBytes = 1ULL << 30;

/// Unpacks `bz2`, `lz4` or `zstd` data into `bytes`, which grows only as the data really yields.
/// Returns false, with what there was, if the data ends early. Throws if it is damaged, yields more
/// than `most` bytes, or needs a library that this build lacks.
bool unpack(std::string_view compression, std::string_view data, std::uint64_t most,
            std::string& bytes);
/// The same in pieces, and with no limit.
bool unpack(std::string_view compression, std::string_view data,
            const std::function<void(std::string_view)>& append);

/// For what is beyond this program or its limits, and so no sign of a file that was cut off.
struct Unreadable : std::runtime_error {
  using std::runtime_error::runtime_error;
};

}  // namespace pcl_rms::tools
