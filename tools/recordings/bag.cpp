// ROS 1 bags of format 2.0: http://wiki.ros.org/Bags/Format/2.0

#include "recordings/chunked.h"

namespace pcl_rms::tools {
namespace {

constexpr std::string_view kBagMagic = "#ROSBAG V2.0\n";

/// The value of one of the `name=value` fields that follow each other in a header.
std::string_view fieldOf(std::string_view header, const std::string& name) {
  for (ByteReader reader(header); !reader.rest().empty();) {
    if (const std::string_view field = reader.counted(); startsWith(field, name + "=")) {
      return field.substr(name.size() + 1);
    }
  }
  throw std::runtime_error("a record has no field " + name);
}

template <typename T>
T numberOf(std::string_view header, const std::string& name) {
  return ByteReader(fieldOf(header, name)).number<T>();
}

class Bag : public ChunkedContainer {
 public:
  explicit Bag(const Bytes& bytes) : ChunkedContainer(bytes) {}

 private:
  enum Op : std::uint8_t { kMessage = 2, kChunk = 5, kConnection = 7 };

  std::string_view records(std::string_view file, bool& finished) const override {
    if (!startsWith(file, kBagMagic)) {
      throw std::runtime_error("it is not a ROS 1 bag of format 2.0");
    }
    ByteReader reader(file.substr(kBagMagic.size()));
    const std::string_view header = reader.counted();
    if (header.find("encryptor=") != std::string_view::npos &&
        fieldOf(header, "encryptor") != "rosbag/NoEncryptor") {
      throw std::runtime_error("the bag is encrypted; `rosbag decrypt` opens it");
    }
    // The index repeats what the chunks hold, so a file that is cut off within it lacks nothing.
    const auto index = numberOf<std::uint64_t>(header, "index_pos");
    finished = index > kBagMagic.size() && index <= file.size();
    return file.substr(0, finished ? index : file.size()).substr(kBagMagic.size());
  }

  std::optional<Chunk> readRecord(ByteReader& reader) override {
    const std::string_view header = reader.counted();
    const auto op = numberOf<std::uint8_t>(header, "op");
    const auto size = reader.number<std::uint32_t>();
    if (op == kChunk) {
      // The writer fills in a chunk's two sizes when it has ended the chunk.
      const bool cut = !finished() && (size == 0 || size > reader.rest().size());
      const std::string_view compression = fieldOf(header, "compression");
      return Chunk{compression == "none" ? "" : compression,
                   reader.take(cut ? reader.rest().size() : size),
                   cut ? std::nullopt
                       : std::optional<std::uint64_t>(numberOf<std::uint32_t>(header, "size"))};
    }
    const std::string_view data = reader.take(size);
    if (op == kConnection) {
      addTopic(numberOf<std::uint32_t>(header, "conn"),
               {std::string(fieldOf(header, "topic")), std::string(fieldOf(data, "type")), "ros1"});
    } else if (op == kMessage) {
      ByteReader time(fieldOf(header, "time"));
      const Stamp seconds = time.number<std::uint32_t>();
      addMessage(numberOf<std::uint32_t>(header, "conn"),
                 seconds * kSecond + time.number<std::uint32_t>(), data);
    }
    return std::nullopt;
  }
};

}  // namespace

std::unique_ptr<Container> openBag(const Bytes& bytes) { return std::make_unique<Bag>(bytes); }

}  // namespace pcl_rms::tools
