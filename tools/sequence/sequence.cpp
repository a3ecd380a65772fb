#include "sequence/sequence.h"

#include <algorithm>
#include <map>

#include "cli/text.h"
#include "formats/positions.h"
#include "formats/scan_file.h"
#include "recordings/recording.h"
#include "sequence/folder.h"

namespace pcl_rms::tools {
namespace {

template <typename T>
std::vector<T> slice(const std::vector<T>& all, std::size_t first, std::size_t count) {
  first = std::min(first, all.size());
  return {all.data() + first, all.data() + first + std::min(count, all.size() - first)};
}

Sequence fromRecording(const std::vector<Path>& parts, const SourceOptions& options, Notes& notes) {
  const auto recording = std::make_shared<Recording>(
      parts, Selection{Content::Clouds, options.topic, options.frame, options.is_one_path}, notes);
  Sequence sequence;
  sequence.stamps = recording->stamps();
  for (const Stamp stamp : sequence.stamps) {
    sequence.names.push_back(paddedStamp(stamp) + ".pcd");
  }
  sequence.read = [recording](std::size_t i, Notes& own) { return recording->read(i, own); };
  sequence.others = parts;
  return sequence;
}

Sequence fromFiles(std::vector<Path> files, const ReadOptions& options, Notes& notes) {
  Sequence sequence;
  const std::vector<Stamp> stamps = stampsInNames(files, notes);
  std::map<Stamp, Path> by_time;
  for (std::size_t i = 0; i < stamps.size(); ++i) {
    by_time[stamps[i]] = files[i];
  }
  for (const auto& [stamp, file] : by_time) {
    files[sequence.stamps.size()] = file;
    sequence.stamps.push_back(stamp);
  }
  for (const Path& file : files) {
    sequence.names.push_back(file.filename().string());
  }
  sequence.files = files;
  sequence.read = [files = std::make_shared<const std::vector<Path>>(files), options](
                      std::size_t i, Notes& own) { return readScan((*files)[i], own, options); };
  return sequence;
}

/// Refuses a flag that this source would ignore.
void checkOptionsApply(const Sequence& sequence, const SourceOptions& options) {
  const auto has = [&](const auto& test) {
    return std::any_of(sequence.files.begin(), sequence.files.end(),
                       [&](const Path& file) { return !kindOf(file) || test(*kindOf(file)); });
  };
  if (!options.topic.empty() && !sequence.files.empty()) {
    throw std::invalid_argument("--topic is only for recordings");
  }
  if (!options.frame.empty() && !sequence.files.empty()) {
    throw std::invalid_argument("--frame is only for recordings");
  }
  if (!options.reading.layout.empty() &&
      !has([](const FileKind& kind) { return endsWith(kind.extension, ".bin"); })) {
    throw std::invalid_argument("--layout is only for .bin files");
  }
  if (!options.reading.columns.empty() && !has([](const FileKind& kind) { return kind.is_text; })) {
    throw std::invalid_argument("--columns is only for text files");
  }
}

}  // namespace

Sequence Sequence::part(std::size_t first, std::size_t count) const {
  Sequence part = *this;
  part.names = slice(names, first, count);
  part.stamps = slice(stamps, first, count);
  part.files = slice(files, first, count);
  part.read = [all = read, first](std::size_t i, Notes& notes) { return all(first + i, notes); };
  for (std::size_t i = 0; i < files.size(); ++i) {
    if (i < first || i - first >= count) {
      part.others.push_back(files[i]);
    }
  }
  const std::size_t start = std::max(first, first_true);
  part.first_true = std::min(start - first, part.size());
  part.truth = fromFirst(slice(truth, start - first_true, part.size() - part.first_true));
  return part;
}

Sequence openSequence(const Path& source, const SourceOptions& options, Notes& notes) {
  Folder folder;
  if (std::filesystem::is_directory(source)) {
    folder = listFolder(source, options.extension, options.is_one_path, notes);
  } else {
    (isRecordingName(source) ? folder.recordings : folder.scans).push_back(source);
  }
  Sequence sequence = folder.scans.empty() ? fromRecording(folder.recordings, options, notes)
                                           : fromFiles(folder.scans, options.reading, notes);
  sequence.others.insert(sequence.others.end(), folder.others.begin(), folder.others.end());
  sequence.has_own_stamps = !sequence.stamps.empty();
  checkOptionsApply(sequence, options);
  if (!options.extension.empty() && !std::filesystem::is_directory(source)) {
    notes.push_back("--extension has no effect: it is for a folder");
  }
  if (options.metres_a_unit != 1) {
    sequence.read = [read = sequence.read, scale = options.metres_a_unit](std::size_t i,
                                                                          Notes& own) {
      Scan scan = read(i, own);
      rewriteCoordinates(scan, coordinateType(scan),
                         [&](const Eigen::Vector3d& p) -> Eigen::Vector3d { return scale * p; });
      Eigen::Vector3d::Map(scan.viewpoint.data()) *= scale;
      return scan;
    };
  }
  return sequence;
}

std::vector<Path> foldersNear(const Sequence& sequence) {
  if (sequence.files.empty()) {
    return {};
  }
  const Path own = realPath(std::filesystem::absolute(sequence.files[0]).parent_path());
  return {own, own.parent_path()};
}

Path findIn(const std::vector<Path>& folders, const std::string& name) {
  for (const Path& folder : folders) {
    if (std::filesystem::is_regular_file(folder / name)) {
      return folder / name;
    }
  }
  return {};
}

void addListedTimes(Sequence& sequence, const std::vector<Path>& folders, Notes& notes) {
  const Path times = findIn(folders, "times.txt");
  const Path file = times.empty() ? findIn(folders, "timestamps.txt") : times;
  if (file.empty() || sequence.files.empty()) {
    return;
  }
  try {
    withFileBytes(file, [&](std::string_view bytes) {
      const std::vector<Stamp> stamps = parseTimes(bytes);
      if (stamps.size() != sequence.size()) {
        throw std::runtime_error("it has " + toText(stamps.size()) + " times, but there are " +
                                 toText(sequence.size()) + " scans");
      }
      sequence.stamps = stamps;
    });
  } catch (const std::runtime_error& error) {
    notes.push_back(std::string("ignored ") + error.what());
  }
}

}  // namespace pcl_rms::tools
