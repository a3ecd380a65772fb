#include "sequence/folder.h"

#include <algorithm>
#include <cctype>
#include <map>
#include <set>

#include "cli/text.h"
#include "formats/scan_file.h"
#include "formats/trajectory.h"
#include "recordings/container.h"

namespace pcl_rms::tools {
namespace {

namespace fs = std::filesystem;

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

std::vector<Path> filesIn(const Path& place) {
  std::vector<std::pair<std::string, Path>> found;
  if (fs::is_directory(place)) {
    for (const auto& entry : fs::directory_iterator(place)) {
      if (!entry.is_directory() && entry.path().filename().string()[0] != '.') {
        found.emplace_back(naturalKey(entry.path()), entry.path());
      }
    }
  }
  std::sort(found.begin(), found.end());
  std::vector<Path> paths(found.size());
  std::transform(found.begin(), found.end(), paths.begin(), [](auto& f) { return f.second; });
  return paths;
}

/// What every sequence may have beside its scans, and so is skipped without a word.
bool isCompanion(const Path& file) {
  const Words names = splitWords(
      "poses.txt calib.txt times.txt timestamps.txt timestamps_start.txt timestamps_end.txt "
      "readme.txt");
  return std::count(names.begin(), names.end(), lowerCase(file.filename().string())) != 0;
}

/// Whether its first lines are poses with rotations: the values of a scan hardly ever are.
bool holdsPoses(const Path& file) {
  try {
    const MappedFile mapped(file);
    const std::string_view start = mapped.bytes().substr(0, 2000);
    const Trajectory read = parseTrajectory(start.substr(0, start.find_last_of("\r\n")));
    return !read.poses.empty() && read.has_rotations &&
           std::is_sorted(read.times.begin(), read.times.end());
  } catch (const std::runtime_error&) {
    return false;
  }
}

bool isNumbered(const Path& file) {
  return file.stem().string().find_first_of("0123456789") != std::string::npos;
}

/// As SLAM systems name what they save beside the scans, or people their notes.
bool isNamedLikeAMap(const Path& file) {
  const std::string name = lowerCase(file.filename().string());
  const Words marks =
      splitWords("map global merged combined accumulated scans traj transform pose notes");
  return std::any_of(marks.begin(), marks.end(),
                     [&](auto mark) { return name.find(mark) != std::string::npos; });
}

bool readsAsScan(const Path& file) try {
  Notes ignored;
  return readScan(file, ignored).size() > 0;
} catch (const std::runtime_error&) {
  return false;
}

/// Beside a recording, text is more often an export of another sensor, or notes.
bool areSurelyScans(const std::vector<Path>& files) {
  if (files.empty() || !kindOf(files[0])->is_text) {
    return !files.empty();
  }
  const std::string extension = kindOf(files[0])->extension;
  return ((extension != ".csv" && extension != ".txt") ||
          (files.size() > 1 && isNumbered(files[0]))) &&
         readsAsScan(files[0]);
}

/// The files of the sequence in one folder, if it has any.
std::vector<Path> scansAmong(const std::vector<Path>& files, const std::string& extension,
                             bool in_order) {
  std::map<std::string, std::vector<Path>> kinds;
  for (const Path& file : files) {
    const std::optional<FileKind> kind = kindOf(file);
    if (kind && !isCompanion(file) && !(kind->is_text && holdsPoses(file)) &&
        (extension.empty() || extension == ".all" || extension == kind->extension)) {
      kinds[extension == ".all" ? "" : kind->extension].push_back(file);
    }
  }
  const auto rank = [](const auto& kind) {
    return std::pair(!kindOf(kind.second[0])->is_text, kind.second.size());
  };
  const auto best = std::max_element(
      kinds.begin(), kinds.end(), [&](const auto& a, const auto& b) { return rank(a) < rank(b); });
  if (best == kinds.end() || extension == ".all") {
    return best == kinds.end() ? std::vector<Path>() : best->second;
  }
  std::vector<Path> scans = best->second;
  if (2 * static_cast<std::size_t>(std::count_if(scans.begin(), scans.end(), isNumbered)) >
      scans.size()) {
    const auto is_no_scan = [&](const Path& file) {
      return !isNumbered(file) &&
             (in_order || isNamedLikeAMap(file) || (kindOf(file)->is_text && !readsAsScan(file)));
    };
    scans.erase(std::remove_if(scans.begin(), scans.end(), is_no_scan), scans.end());
  }
  return scans;
}

/// rosbag2 lists its parts, and one that is gone would leave a silent hole.
void noteMissingParts(const Path& folder, Notes& notes) {
  if (fs::is_regular_file(folder / "metadata.yaml")) {
    withFileBytes(folder / "metadata.yaml", [&](std::string_view bytes) {
      for (LineReader lines(bytes); const auto line = lines.next();) {
        const Words words = splitWords(*line, " \t\"'");
        if (words.size() == 2 && words[0] == "-" && isRecordingName(words[1]) &&
            !fs::exists(folder / Path(words[1]).filename()) &&
            !fs::exists(folder / Path(words[1]).stem())) {  // It may have been unpacked.
          notes.push_back("the part " + quote(words[1]) + " that metadata.yaml lists is missing");
        }
      }
    });
  }
}

void noteSkipped(const std::vector<Path>& skipped, const Path& scan, Notes& notes) {
  constexpr std::size_t kNamed = 10;
  std::vector<std::string> names;
  for (std::size_t i = 0; i < std::min(kNamed, skipped.size()); ++i) {
    names.push_back(printable(skipped[i].filename().string()));
  }
  notes.push_back(
      "skipped " + join(names, ", ") +
      (skipped.size() > kNamed ? " and " + toText(skipped.size() - kNamed) + " more" : "") +
      ": the sequence is " + printable(scan.filename().string()) +
      " and its like; --extension chooses another kind, or all");
}

}  // namespace

std::vector<Path> recordingsIn(const Path& folder, Notes& notes) {
  std::vector<Path> parts;
  for (const Path& file : filesIn(folder)) {
    // `rosbag compress` and `rosbag reindex` leave run.orig.bag beside run.bag.
    const Path original = folder / (file.stem().stem().string() + file.extension().string());
    if (isRecordingName(file) && file.stem().extension() == ".orig" && fs::exists(original)) {
      notes.push_back("skipped " + printable(file.filename().string()) + ", which is a backup");
    } else if (isRecordingName(file) && !(lowerCase(file.extension().string()) == ".zstd" &&
                                          fs::exists(folder / file.stem()))) {
      parts.push_back(file);
    }
  }
  noteMissingParts(folder, notes);
  return parts;
}

Folder listFolder(const Path& folder, const std::string& extension, bool in_order, Notes& notes) {
  const std::string wanted =
      lowerCase(extension.empty() || extension[0] == '.' ? extension : "." + extension);
  const auto is_binary = [](const std::vector<Path>& scans) {
    return !scans.empty() && !kindOf(scans[0])->is_text;
  };
  std::vector<Path> files = filesIn(folder);
  Folder found{scansAmong(files, wanted, in_order), {}, {}};
  for (const char* name : {"scans", "velodyne", "velodyne_points/data", "data"}) {
    if (is_binary(found.scans) && found.scans.size() > 1) {
      break;
    }
    const std::vector<Path> below = filesIn(folder / name);
    const std::vector<Path> scans = scansAmong(below, wanted, in_order);
    if ((found.scans.empty() && !scans.empty()) ||
        (is_binary(scans) && (!is_binary(found.scans) || scans.size() > 1))) {
      found.scans = scans;
      files.insert(files.end(), below.begin(), below.end());
    }
  }
  if (const auto recording = std::find_if(files.begin(), files.end(), isRecordingName);
      recording != files.end() && wanted.empty()) {
    if (!areSurelyScans(found.scans)) {
      found = {{}, recordingsIn(recording->parent_path(), notes), {}};
    } else if (!is_binary(found.scans)) {
      notes.push_back("the scans are the text files; to read " +
                      printable(recording->filename().string()) + ", name it");
    }
  }

  const std::vector<Path>& chosen = found.scans.empty() ? found.recordings : found.scans;
  const std::set<Path> read(chosen.begin(), chosen.end());
  std::vector<Path> skipped;
  for (const Path& file : files) {
    if (isScanName(file) && read.count(file) == 0) {
      found.others.push_back(file);
      skipped.insert(skipped.end(),
                     isCompanion(file) || (found.scans.empty() && isRecordingName(file)) ? 0 : 1,
                     file);
    }
  }
  if (chosen.empty()) {
    if (!skipped.empty() && !kindOf(skipped[0]) && wanted.empty()) {
      readScan(skipped[0], notes);  // Throws, with a way to convert it.
    }
    throw std::runtime_error(
        printable(folder.string()) + " holds no scan" +
        (wanted.empty() ? " and no recording" : " with the extension " + quote(wanted)));
  }
  if (!skipped.empty()) {
    noteSkipped(skipped, chosen[0], notes);
  }
  return found;
}

}  // namespace pcl_rms::tools
