#include "recordings/container.h"

#include <algorithm>
#include <cstdlib>

#include "cli/text.h"

namespace pcl_rms::tools {
namespace {

/// On a disk: /tmp is memory on many systems.
class TemporaryFolder {
 public:
  TemporaryFolder() {
    const char* chosen = std::getenv("TMPDIR");
    const std::string parent = chosen != nullptr && *chosen != 0 ? chosen : "/var/tmp";
    path_ = parent + "/pcl_rms_XXXXXX";
    if (mkdtemp(path_.data()) == nullptr) {
      throw Unreadable("it cannot be unpacked in " + printable(parent) + "; set TMPDIR");
    }
  }
  TemporaryFolder(const TemporaryFolder&) = delete;
  TemporaryFolder& operator=(const TemporaryFolder&) = delete;
  ~TemporaryFolder() {
    std::error_code ignored;
    std::filesystem::remove_all(path_, ignored);
  }

  Path path() const { return path_; }

 private:
  std::string path_;
};

/// The unpacked file loses its name once it is open, and so goes with the container.
std::unique_ptr<Container> openPacked(const Path& path) {
  const MappedFile packed(path);
  const TemporaryFolder folder;
  const Path unpacked = folder.path() / path.stem();
  writeFile(unpacked, [&](const Append& append) {
    unpack("zstd", packed.bytes(), [&](std::string_view piece) {
      try {
        append(piece);
      } catch (const std::system_error& error) {
        throw Unreadable("it cannot be unpacked in " + printable(folder.path().string()) + ": " +
                         error.code().message() + "; TMPDIR names another place");
      }
      packed.release();
    });
  });
  return openContainer(unpacked);
}

}  // namespace

std::unique_ptr<Container> openContainer(const Path& path) {
  const std::string name = lowerCase(path.filename().string());
  if (endsWith(name, ".zstd")) {
    return openPacked(path);
  }
  if (endsWith(name, ".db3")) {
    return openDb3(path);
  }
  const MappedFile file(path);
  return (endsWith(name, ".mcap") ? openMcap : openBag)({file.bytes(), [file] { file.release(); }});
}

bool isRecordingName(const Path& path) {
  const std::string name = lowerCase(path.filename().string());
  const Words endings = splitWords(".bag .bag.active .mcap .db3 .mcap.zstd .db3.zstd");
  return std::any_of(endings.begin(), endings.end(), [&](auto end) { return endsWith(name, end); });
}

}  // namespace pcl_rms::tools
