#pragma once

#include <cstdint>
#include <stdexcept>
#include <string>
#include <string_view>

namespace pcl_rms::tools {

/// The most that one chunk or message may unpack to.
constexpr std::uint64_t kMostUnpackedBytes = 2ULL << 30;

/// Unpacks `bz2`, `lz4` or `zstd` data into `bytes`, which grows only as the data really yields.
/// Returns false, with what there was, if the data ends early. Throws if it is damaged, yields more
/// than `most` bytes, or needs a library that this build lacks.
bool unpack(std::string_view compression, std::string_view data, std::uint64_t most,
            std::string& bytes);

/// What unpack throws for a compression that it does not know: no sign of a damaged file.
struct UnknownCompression : std::runtime_error {
  using std::runtime_error::runtime_error;
};

}  // namespace pcl_rms::tools
