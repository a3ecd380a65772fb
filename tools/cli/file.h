#pragma once
// Whole files in and out. Errors are std::runtime_error and name the file.

#include <filesystem>
#include <functional>
#include <memory>
#include <string_view>
#include <vector>

namespace pcl_rms::tools {

using Path = std::filesystem::path;

/// A file's bytes, which are read from disk only as they are touched. Errors do not name the file.
class MappedFile {
 public:
  explicit MappedFile(const Path& path);

  std::string_view bytes() const { return bytes_; }
  /// Hands back the memory of what has been touched. The bytes stay valid.
  void release() const;

 private:
  std::shared_ptr<void> mapping_;
  std::string_view bytes_;
};

/// Calls `work`, and puts the name before the message of whatever it throws.
void withNameInErrors(const std::string& name, const std::function<void()>& work);

/// Calls `use` with the file's bytes.
/// The file's name is put before the message of whatever it throws.
void withFileBytes(const Path& path, const std::function<void(std::string_view)>& use);

/// Writes a temporary file and renames it, so that the path holds its old content or all the new.
void writeFile(const Path& path, std::string_view bytes);
/// The same, for bytes that `produce` appends piece by piece.
using Append = std::function<void(std::string_view)>;
void writeFile(const Path& path, const std::function<void(const Append&)>& produce);

/// Throws now if writeFile would find no folder, so that long work is not lost at its end.
void checkCanWrite(const Path& path);

/// Throws, naming the writer, if the path names one of those files. None need exist yet.
void checkNotAmong(const Path& path, const std::vector<Path>& kept, const std::string& writer);

/// The one name of a file, which need not exist yet.
Path realPath(const Path& path);

}  // namespace pcl_rms::tools
