#pragma once

#include <map>
#include <optional>
#include <vector>

#include "recordings/byte_reader.h"
#include "recordings/container.h"

namespace pcl_rms::tools {

/// A file of records, some of which are chunks of further records: a ROS 1 bag, or MCAP.
/// It is read from front to back, so it needs no index and may end anywhere.
class ChunkedContainer : public Container {
 public:
  bool visit(const Visitor& visitor) final;
  std::string_view load(const Place& place) final;
  void rest() final;

 protected:
  struct Chunk {
    std::string_view compression;  ///< Empty for none.
    std::string_view data;
    std::optional<std::uint64_t> size;  ///< Unpacked; not known if the chunk is cut off.
    std::uint32_t crc = 0;              ///< Of the unpacked records; 0 for none.
  };

  explicit ChunkedContainer(Bytes bytes) : file_(std::move(bytes)) {}

  /// The file's records. Sets `finished` if its writer closed it.
  virtual std::string_view records(std::string_view file, bool& finished) const = 0;
  /// Takes one record off the reader, and reports its topic or its message, or returns its chunk.
  virtual std::optional<Chunk> readRecord(ByteReader& reader) = 0;

  bool finished() const { return finished_; }
  void addTopic(std::uint32_t id, const Topic& topic);
  void addMessage(std::uint32_t topic_id, Stamp recorded, std::string_view data);

 private:
  static constexpr std::uint64_t kNoChunk = ~std::uint64_t{0};

  void visitChunk(const Chunk& chunk);

  Bytes file_;
  bool finished_ = false;
  const Visitor* visitor_ = nullptr;
  std::map<std::uint32_t, std::pair<Topic, bool>> topics_;  ///< With whether each is wanted.
  std::vector<Chunk> packed_chunks_;
  std::uint64_t unpacked_chunk_ = kNoChunk;
  std::string unpacked_;
};

}  // namespace pcl_rms::tools
