#include "recordings/chunked.h"

#include <boost/crc.hpp>
#include <utility>

#include "recordings/container.h"

namespace pcl_rms::tools {

bool ChunkedContainer::visit(const Visitor& visitor) {
  constexpr std::size_t kReleaseEvery = 8 << 20;
  visitor_ = &visitor;
  ByteReader reader(records(file_.all, finished_));
  std::size_t released = 0;
  try {
    while (!reader.rest().empty()) {
      unpacked_chunk_ = kNoChunk;
      if (const std::optional<Chunk> chunk = readRecord(reader)) {
        visitChunk(*chunk);
      }
      if (const std::size_t at = reader.rest().data() - file_.all.data();
          at - released > kReleaseEvery) {
        file_.release();
        released = at;
      }
    }
  } catch (const Unreadable&) {
    throw;
  } catch (const std::runtime_error& error) {
    if (finished_) {  // In a file that was never closed, this is where the writing stopped.
      throw std::runtime_error("the recording is damaged near byte " +
                               toText(reader.rest().data() - file_.all.data()) + ": " +
                               error.what());
    }
  }
  return finished_;
}

void ChunkedContainer::rest() {
  unpacked_chunk_ = kNoChunk;
  std::string().swap(unpacked_);
  file_.release();
}

void ChunkedContainer::visitChunk(const Chunk& chunk) {
  std::string_view bytes = chunk.data;
  if (!chunk.compression.empty()) {
    if (chunk.size > kMostUnpackedBytes) {
      throw Unreadable("a chunk claims " + toText(*chunk.size) + " bytes, and the limit is " +
                       toText(kMostUnpackedBytes >> 30) + " GiB; record with smaller chunks");
    }
    unpack(chunk.compression, chunk.data, chunk.size.value_or(kMostUnpackedBytes), unpacked_);
    unpacked_chunk_ = packed_chunks_.size();
    packed_chunks_.push_back(chunk);
    bytes = unpacked_;
  }
  if (chunk.size && *chunk.size != bytes.size()) {
    throw std::runtime_error("a chunk claims " + toText(*chunk.size) + " bytes, and holds " +
                             toText(bytes.size()));
  }
  if (chunk.size && chunk.crc != 0) {
    boost::crc_32_type crc;
    crc.process_bytes(bytes.data(), bytes.size());
    if (crc.checksum() != chunk.crc) {
      throw std::runtime_error("a chunk's checksum is wrong");
    }
  }
  for (ByteReader reader(bytes); !reader.rest().empty();) {
    if (readRecord(reader)) {
      throw std::runtime_error("a chunk lies within a chunk");
    }
  }
}

void ChunkedContainer::addTopic(std::uint32_t id, const Topic& topic) {
  topics_[id] = {topic, visitor_->topic(topic)};
}

void ChunkedContainer::addMessage(std::uint32_t topic_id, Stamp recorded, std::string_view data) {
  const auto topic = topics_.find(topic_id);
  if (topic == topics_.end()) {
    throw std::runtime_error("a message comes before its topic");
  }
  if (const auto& [of, is_wanted] = topic->second; is_wanted) {
    const char* start = unpacked_chunk_ == kNoChunk ? file_.all.data() : unpacked_.data();
    visitor_->message(
        of, recorded, data,
        {unpacked_chunk_, static_cast<std::uint64_t>(data.data() - start), data.size()});
  }
}

std::string_view ChunkedContainer::load(const Place& place) {
  file_.release();
  if (place.chunk == kNoChunk) {
    return file_.all.substr(place.offset, place.size);
  }
  if (place.chunk != std::exchange(unpacked_chunk_, kNoChunk)) {
    const Chunk& chunk = packed_chunks_[place.chunk];
    unpack(chunk.compression, chunk.data, kMostUnpackedBytes, unpacked_);
  }
  unpacked_chunk_ = place.chunk;
  return std::string_view(unpacked_).substr(place.offset, place.size);
}

}  // namespace pcl_rms::tools
