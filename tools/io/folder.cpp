#include "io/folder.h"

#include <algorithm>
#include <cctype>

#include "io/scan_file.h"
#include "io/text.h"

namespace pcl_rms::tools {
namespace {

bool isScanFile(const std::filesystem::directory_entry& entry) {
  const std::string name = lowerCase(entry.path().filename().string());
  const Words companions = splitWords("poses.txt calib.txt times.txt timestamps.txt readme.txt");
  return !entry.is_directory() && name[0] != '.' &&
         std::count(companions.begin(), companions.end(), name) == 0 && isScanName(name);
}

/// The name with each number preceded by its length, so that plain order is natural order.
std::string naturalKey(const Path& path) {
  const std::string name = path.filename().string();
  std::string key;
  for (std::size_t i = 0; i < name.size();) {
    const std::size_t end = std::min(name.find_first_not_of("0123456789", i), name.size());
    if (end == i) {
      key += name[i++];
    } else if (key.size() > 2 && key.back() == '.' && std::isdigit(key[key.size() - 2]) != 0) {
      key += name.substr(i, end - i);  // A time stamp's fraction: 12.25 is before 12.5.
      i = end;
    } else {
      i = std::min(name.find_first_not_of('0', i), end - 1);
      key += std::string{'0', static_cast<char>(end - i)} + name.substr(i, end - i);
      i = end;
    }
  }
  return key;
}

}  // namespace

std::vector<Path> listScans(const Path& folder) {
  if (!std::filesystem::is_directory(folder)) {
    throw std::runtime_error(printable(folder.string()) + " is not a folder");
  }
  for (const Path& place : {folder, folder / "scans", folder / "velodyne"}) {
    std::vector<std::pair<std::string, Path>> found;
    if (std::filesystem::is_directory(place)) {
      for (const auto& entry : std::filesystem::directory_iterator(place)) {
        if (isScanFile(entry)) {
          found.emplace_back(naturalKey(entry.path()), entry.path());
        }
      }
    }
    std::sort(found.begin(), found.end());
    std::vector<Path> paths(found.size());
    std::transform(found.begin(), found.end(), paths.begin(), [](auto& f) { return f.second; });
    if (!paths.empty()) {
      return paths;
    }
  }
  throw std::runtime_error(printable(folder.string()) +
                           " holds no file with the extension of a scan");
}

}  // namespace pcl_rms::tools
