#pragma once

#include <cstdint>
#include <functional>
#include <stdexcept>
#include <string>
#include <string_view>

namespace pcl_rms::tools {

/// The most that one chunk or message may unpack to. Recorders write chunks of about 1 MiB, or of
/// one message.
constexpr std::uint64_t kMostUnpackedBytes = 1ULL << 30;

/// Unpacks `bz2`, `lz4` or `zstd` data into `bytes`, which grows only as the data really yields.
/// Returns false, with what there was, if the data ends early. Throws if it is damaged, yields more
/// than `most` bytes, or needs a library that this build lacks.
bool unpack(std::string_view compression, std::string_view data, std::uint64_t most,
            std::string& bytes);
/// The same in pieces, and with no limit.
bool unpack(std::string_view compression, std::string_view data,
            const std::function<void(std::string_view)>& append);

/// For what is beyond this program or its limits, and so no sign of a file that was cut off.
struct Unreadable : std::runtime_error {
  using std::runtime_error::runtime_error;
};

}  // namespace pcl_rms::tools
