#include "recordings/recording.h"

#include <algorithm>
#include <map>

#include "cli/text.h"
#include "recordings/unpack.h"

namespace pcl_rms::tools {
namespace {

/// rosbag2 can compress each message by itself.
bool isPacked(std::string_view message, Serialization serialization) {
  return serialization == Serialization::Cdr && startsWith(message, "\x28\xB5\x2F\xFD");
}

std::string_view unpacked(std::string_view message, Serialization serialization,
                          std::string& storage) {
  if (!isPacked(message, serialization)) {
    return message;
  }
  unpack("zstd", message, kMostUnpackedBytes, storage);
  return storage;
}

std::unique_ptr<Container> openContainer(const Path& path) {
  const std::string name = lowerCase(path.filename().string());
  if (endsWith(name, ".zstd")) {
    throw std::runtime_error("the whole file is compressed; `unzstd` unpacks it");
  }
  if (endsWith(name, ".db3")) {
    return openDb3(path);
  }
  const MappedFile file(path);
  return (endsWith(name, ".mcap") ? openMcap : openBag)({file.bytes(), [file] { file.release(); }});
}

/// The asked topic, or else the only one with clouds.
std::string chooseTopic(const std::map<std::string, Topic>& topics,
                        const std::vector<std::string>& with_clouds, const std::string& asked) {
  for (const std::string& name : with_clouds) {
    if (name == asked || name == "/" + asked || (asked.empty() && with_clouds.size() == 1)) {
      return name;
    }
  }
  std::string message = !asked.empty() ? "it has no sensor_msgs/PointCloud2 on " + quote(asked)
                        : with_clouds.empty()
                            ? "it holds no sensor_msgs/PointCloud2"
                            : "several topics hold clouds; choose one with --topic";
  message += topics.empty() ? "" : ". Its topics are:";
  for (const auto& [name, topic] : topics) {
    message += "\n  " + printable(name) + "  " + printable(topic.type);
    if (topic.holdsClouds() && std::count(with_clouds.begin(), with_clouds.end(), name) == 0) {
      message += " (no messages in the encoding ros1 or cdr)";
    }
  }
  throw std::runtime_error(message);
}

}  // namespace

bool isRecordingName(const Path& path) {
  const std::string name = lowerCase(path.filename().string());
  const Words endings = splitWords(".bag .bag.active .mcap .db3 .mcap.zstd .db3.zstd");
  return std::any_of(endings.begin(), endings.end(), [&](auto end) { return endsWith(name, end); });
}

Recording::Recording(std::vector<Path> parts, const std::string& topic, Notes& notes)
    : parts_(std::move(parts)) {
  std::map<std::string, Topic> topics;
  std::map<std::string, std::vector<Message>> clouds;
  const auto add_message = [&](const Topic& of, Stamp recorded, std::string_view bytes,
                               const Place& place) {
    if (of.encoding == "ros1" || of.encoding == "cdr") {
      const auto serialization = of.encoding == "cdr" ? Serialization::Cdr : Serialization::Ros1;
      // A message too short for a stamp fails when it is read, and a packed one is stamped below.
      const bool plain = bytes.size() >= 12 && (serialization == Serialization::Ros1 ||
                                                (bytes[0] == 0 && (bytes[1] & ~1) == 0));
      clouds[of.name].push_back({std::clamp<Stamp>(recorded, 0, Stamp{1} << 62),
                                 plain ? stampOfMessage(bytes, serialization) : -1, serialization,
                                 containers_.size() - 1, place});
    }
  };
  for (const Path& part : parts_) {
    naming(part.string(), [&] {
      containers_.push_back(openContainer(part));
      if (!containers_.back()->visit(
              {[&](const Topic& seen) { topics[seen.name] = seen; }, add_message})) {
        notes.push_back(printable(part.string()) + " was cut off; its whole messages are read");
      }
      containers_.back()->rest();
    });
  }

  std::vector<std::string> with_clouds;
  with_clouds.reserve(clouds.size());
  for (const auto& entry : clouds) {
    with_clouds.push_back(entry.first);
  }
  naming(parts_.at(0).string(),
         [&] { messages_ = clouds[chooseTopic(topics, with_clouds, topic)]; });
  std::stable_sort(messages_.begin(), messages_.end(),
                   [](const Message& a, const Message& b) { return a.recorded < b.recorded; });
  chooseStamps(notes);
}

void Recording::chooseStamps(Notes& notes) {
  std::string storage;
  for (Message& message : messages_) {
    if (message.stamp < 0) {
      naming(parts_[message.part].string(), [&] {
        const std::string_view bytes = containers_[message.part]->load(message.place);
        message.stamp = isPacked(bytes, message.serialization)
                            ? stampOfMessage(unpacked(bytes, message.serialization, storage),
                                             message.serialization)
                            : message.recorded;
      });
    }
    stamps_.push_back(message.stamp);
  }
  if (std::adjacent_find(stamps_.begin(), stamps_.end(), std::greater_equal<>()) != stamps_.end()) {
    notes.push_back("the messages' stamps do not rise, so scans are timed as they were recorded");
    for (std::size_t i = 0; i < stamps_.size(); ++i) {  // Each its own, since they name the files.
      stamps_[i] = std::max(messages_[i].recorded, i == 0 ? 0 : stamps_[i - 1] + 1);
    }
  }
}

Scan Recording::read(std::size_t position, Notes& notes) {
  const std::lock_guard lock(mutex_);
  const Message& message = messages_.at(position);
  if (message.part != open_part_) {
    containers_[std::exchange(open_part_, message.part)]->rest();
  }
  Scan scan;
  naming(parts_[message.part].string() + " at " + formatStamp(stamps_[position]), [&] {
    std::string storage;
    const std::string_view bytes = containers_[message.part]->load(message.place);
    scan = parseCloudMessage(unpacked(bytes, message.serialization, storage), message.serialization,
                             notes);
  });
  return scan;
}

}  // namespace pcl_rms::tools
