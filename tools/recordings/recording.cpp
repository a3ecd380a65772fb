#include "recordings/recording.h"

#include <algorithm>
#include <map>
#include <set>

#include "cli/text.h"
#include "recordings/container.h"

namespace pcl_rms::tools {
namespace {

std::string_view withoutSlash(std::string_view name) {
  return name.substr(startsWith(name, "/") ? 1 : 0);
}

/// The asked topic, or else the only one of those that have messages to read.
std::string chooseTopic(const std::map<std::string, Topic>& topics,
                        const std::set<std::string>& readable, const Selection& selection) {
  const std::string& asked = selection.topic;
  for (const std::string& name : readable) {
    if (name == asked || name == "/" + asked || (asked.empty() && readable.size() == 1)) {
      return name;
    }
  }
  const bool clouds = selection.content == Content::Clouds;
  const std::string wanted =
      clouds ? "sensor_msgs/PointCloud2"
             : "Odometry, PoseStamped, PoseWithCovarianceStamped or TransformStamped";
  std::string message = !asked.empty()     ? "it has no " + wanted + " on " + quote(asked)
                        : readable.empty() ? "it holds no " + wanted
                        : clouds           ? "several topics hold clouds; choose one with --topic"
                                 : "several topics hold poses; choose one with --pose-topic";
  message += topics.empty() ? "" : ". Its topics are:";
  for (const auto& [name, topic] : topics) {
    message += "\n  " + printable(name) + "  " + printable(topic.type);
    if (contentOf(topic.type) == selection.content && readable.count(name) == 0) {
      message += " (no messages in the encoding ros1 or cdr)";
    } else if (const std::string converter = converterFor(topic.type);
               clouds && !converter.empty()) {
      message += " (convert it with " + converter + ")";
    }
  }
  throw std::runtime_error(message);
}

}  // namespace

Recording::Recording(std::vector<Path> parts, const Selection& selection, Notes& notes)
    : parts_(std::move(parts)), containers_(parts_.size()) {
  index(selection, notes);
  std::vector<PartSpan> spans;
  for (std::size_t i = 0; i < entries_.size(); ++i) {
    Entry& entry = entries_[i];
    if (entry.frame < 0) {  // It is packed, or else it fails when it is read.
      withMessage(entry, parts_[entry.part].string(),
                  [&](const Message& message) { readHeader(message.bytes, entry); });
    }
    const Stamp recorded = entry.times.recorded;
    if (i == 0 || entry.part != entries_[i - 1].part) {
      spans.push_back({parts_[entry.part].string(), recorded, recorded, 0});
    }
    PartSpan& span = spans.back();
    span = {span.name, std::min(span.first, recorded), std::max(span.last, recorded),
            span.messages + 1};
  }
  checkPartsFollow(spans, notes);
  std::stable_sort(entries_.begin(), entries_.end(), [](const Entry& a, const Entry& b) {
    return a.times.recorded < b.times.recorded;
  });
  if (selection.content == Content::Clouds) {
    withNameInErrors(parts_[0].string(), [&] { chooseFrame(selection, notes); });
  }
  std::vector<MessageTimes> times(entries_.size());
  std::transform(entries_.begin(), entries_.end(), times.begin(), [](auto& e) { return e.times; });
  stamps_ = trustedStamps(times, notes);
}

void Recording::index(const Selection& selection, Notes& notes) {
  std::map<std::string, Topic> topics;
  std::map<std::string, std::vector<Entry>> entries;
  std::set<std::string> readable;
  const auto wants = [&](const Topic& topic) {
    topics[topic.name] = topic;
    return contentOf(topic.type) == selection.content &&
           (topic.encoding == "ros1" || topic.encoding == "cdr");
  };
  for (std::size_t part = 0; part < parts_.size(); ++part) {
    const std::string name = printable(parts_[part].string());
    bool has_messages = false;
    const auto add = [&](const Topic& topic, Stamp time, std::string_view bytes,
                         const Place& place) {
      const Stamp recorded = std::clamp<Stamp>(time, 0, Stamp{1} << 62);
      const auto serialization = topic.encoding == "cdr" ? Serialization::Cdr : Serialization::Ros1;
      readHeader(bytes, entries[topic.name].emplace_back(
                            Entry{{recorded, recorded}, -1, serialization, part, place}));
      readable.insert(topic.name);
      has_messages = true;
    };
    withNameInErrors(name, [&] {
      if (parts_.size() > 1 && MappedFile(parts_[part]).bytes().empty()) {
        notes.push_back(name + " is empty");
        return;
      }
      try {
        containers_[part] = openContainer(parts_[part]);
        if (!open(part).visit({wants, add})) {
          notes.push_back(name + " was cut off; its whole messages are read");
        }
      } catch (const Unreadable&) {
        throw;
      } catch (const std::runtime_error& error) {  // As after a power cut.
        if (part == 0 || part + 1 < parts_.size() || has_messages) {
          throw;
        }
        notes.push_back("skipped the last part, " + name + ": " + error.what());
      }
    });
  }
  withNameInErrors(parts_.at(0).string(),
                   [&] { topic_ = topics[chooseTopic(topics, readable, selection)]; });
  entries_ = std::move(entries[topic_.name]);
}

void Recording::readHeader(std::string_view bytes, Entry& entry) try {
  const MessageHeader header(bytes, entry.serialization);
  const std::string_view frame = withoutSlash(header.frame);
  constexpr std::size_t kMostFrames = 1000;  // Some drivers count the scans there.
  const auto known = std::find(frames_.begin(), frames_.end(), frame);
  entry.times.stamp = header.nanoseconds;
  entry.frame = static_cast<int>(std::min<std::size_t>(known - frames_.begin(), kMostFrames - 1));
  if (known == frames_.end() && frames_.size() < kMostFrames) {
    frames_.emplace_back(frame);
  }
} catch (const std::runtime_error&) {
  return;
}

void Recording::chooseFrame(const Selection& selection, Notes& notes) {
  constexpr std::size_t kNamed = 8;
  std::vector<std::string> names;
  std::set<int> seen;
  std::size_t turns = 0;
  int last = -1;
  for (const Entry& entry : entries_) {
    if (entry.frame >= 0 && entry.frame != std::exchange(last, entry.frame)) {
      ++turns;
      if (seen.insert(entry.frame).second && names.size() < kNamed) {
        names.push_back(quote(frames_[entry.frame]));
      }
    }
  }
  const std::string has =
      "the clouds on " + quote(topic_.name) + " have the frame_id " + join(names, " or ");
  if (!selection.frame.empty()) {
    const auto is_other = [&](const Entry& entry) {
      return entry.frame < 0 || frames_[entry.frame] != withoutSlash(selection.frame);
    };
    entries_.erase(std::remove_if(entries_.begin(), entries_.end(), is_other), entries_.end());
    if (entries_.empty()) {
      throw std::runtime_error(has + ", and not " + quote(selection.frame));
    }
  } else if (selection.needs_one_sensor && turns > seen.size()) {
    throw std::runtime_error(has + " in turn, as from several sensors; choose one with --frame");
  } else if (seen.size() > 1) {
    notes.push_back(has + "; if they are from several sensors, --frame chooses one");
  }
}

Container& Recording::open(std::size_t part) {
  if (part != recent_[0]) {
    const std::size_t old = std::exchange(recent_[1], recent_[0]);
    recent_[0] = part;
    if (old != part && old != recent_[1] && containers_[old]) {
      containers_[old]->rest();
      const std::string extension = lowerCase(parts_[old].extension().string());
      if (extension == ".db3" || extension == ".zstd") {
        containers_[old].reset();
      }
    }
  }
  if (!containers_[part]) {
    containers_[part] = openContainer(parts_[part]);
    containers_[part]->visit({[](const Topic& /*topic*/) { return false; }, {}});
  }
  return *containers_[part];
}

void Recording::withMessage(const Entry& entry, const std::string& name,
                            const std::function<void(const Message&)>& use) {
  const std::lock_guard lock(mutex_);
  withNameInErrors(name, [&] {
    Message message{topic_.type, entry.serialization, open(entry.part).load(entry.place)};
    std::string storage;  // rosbag2 can compress each message by itself.
    if (entry.serialization == Serialization::Cdr &&
        startsWith(message.bytes, "\x28\xB5\x2F\xFD")) {
      unpack("zstd", message.bytes, kMostUnpackedBytes, storage);
      message.bytes = storage;
    }
    use(message);
  });
}

std::string Recording::nameOf(std::size_t position) const {
  return parts_[entries_.at(position).part].string() + " at " + formatStamp(stamps_[position]);
}

Scan Recording::read(std::size_t position, Notes& notes) {
  Scan scan;
  withMessage(entries_.at(position), nameOf(position),
              [&](const Message& message) { scan = parseCloudMessage(message, notes); });
  return scan;
}

Trajectory Recording::trajectory() {
  Trajectory trajectory{{}, stamps_};
  std::string frames;
  for (std::size_t i = 0; i < entries_.size(); ++i) {
    withMessage(entries_[i], nameOf(i), [&](const Message& message) {
      const FramedPose read = parsePoseMessage(message);
      if (i > 0 && read.frames != frames) {
        throw std::runtime_error(quote(topic_.name) + " has poses of " + frames + " and of " +
                                 read.frames + ", so it is not one trajectory");
      }
      frames = read.frames;
      trajectory.poses.push_back(read.pose);
    });
  }
  return trajectory;
}

}  // namespace pcl_rms::tools
