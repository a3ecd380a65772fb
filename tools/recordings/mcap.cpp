// MCAP of major version 0: https://mcap.dev/spec

#include "recordings/chunked.h"

namespace pcl_rms::tools {
namespace {

constexpr std::string_view kMcapMagic = "\x89MCAP0\r\n";

class Mcap : public ChunkedContainer {
 public:
  explicit Mcap(const Bytes& bytes) : ChunkedContainer(bytes) {}

 private:
  enum Op : std::uint8_t { kInvalid = 0, kSchema = 3, kChannel = 4, kMessage = 5, kChunk = 6 };

  std::string_view records(std::string_view file, bool& finished) const override {
    if (!startsWith(file, kMcapMagic)) {
      throw std::runtime_error("it is not an MCAP file");
    }
    file.remove_prefix(kMcapMagic.size());
    finished = endsWith(file, kMcapMagic);
    return file.substr(0, file.size() - (finished ? kMcapMagic.size() : 0));
  }

  std::optional<Chunk> readRecord(ByteReader& reader) override {
    const auto op = reader.number<std::uint8_t>();
    const auto size = reader.number<std::uint64_t>();
    const bool cut = op == kChunk && !finished() && size > reader.rest().size();
    ByteReader record(reader.take(cut ? reader.rest().size() : size));
    if (op == kInvalid) {
      throw std::runtime_error("a record has the type 0");
    }
    if (op == kSchema) {
      const auto id = record.number<std::uint16_t>();
      schemas_[id] = record.counted();
    } else if (op == kChannel) {
      const auto id = record.number<std::uint16_t>();
      const std::string type = schemas_[record.number<std::uint16_t>()];
      const std::string name(record.counted());
      addTopic(id, {name, type, std::string(record.counted())});
    } else if (op == kMessage) {
      const auto channel = record.number<std::uint16_t>();
      record.take(4);  // The sequence number.
      const auto recorded = record.number<Stamp>();
      record.take(8);  // When it was published.
      addMessage(channel, recorded, record.rest());
    } else if (op == kChunk) {
      record.take(16);  // The times of its first and last message.
      const auto unpacked = record.number<std::uint64_t>();
      const auto crc = record.number<std::uint32_t>();
      const std::string_view compression = record.counted();
      const auto packed = record.number<std::uint64_t>();
      return Chunk{compression, cut ? record.rest().substr(0, packed) : record.take(packed),
                   cut ? std::nullopt : std::optional(unpacked), crc};
    }
    return std::nullopt;
  }

  std::map<std::uint16_t, std::string> schemas_;
};

}  // namespace

std::unique_ptr<Container> openMcap(const Bytes& bytes) { return std::make_unique<Mcap>(bytes); }

}  // namespace pcl_rms::tools
