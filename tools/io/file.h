#pragma once
// Whole files in and out. Errors are std::runtime_error and name the file.

#include <filesystem>
#include <functional>
#include <string_view>

namespace pcl_rms::tools {

using Path = std::filesystem::path;

/// Calls `use` with the file's bytes, which are read from disk only as it touches them.
/// The file's name is put before the message of whatever it throws.
void withFileBytes(const Path& path, const std::function<void(std::string_view)>& use);

/// Writes a temporary file and renames it, so that the path holds its old content or all the new.
void writeFile(const Path& path, std::string_view bytes);

/// Throws now if writeFile would find no folder, so that long work is not lost at its end.
void checkCanWrite(const Path& path);

/// Whether the paths name one file, which need not exist yet.
bool sameFile(const Path& a, const Path& b);

}  // namespace pcl_rms::tools
