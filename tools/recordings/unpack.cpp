#include <algorithm>
#include <functional>
#include <memory>

#include "cli/text.h"
#include "recordings/container.h"

#ifdef PCL_RMS_HAVE_BZ2
#include <bzlib.h>
#endif
#ifdef PCL_RMS_HAVE_LZ4
#include <lz4frame.h>
#endif
#ifdef PCL_RMS_HAVE_ZSTD
#include <zstd.h>
#endif

namespace pcl_rms::tools {
namespace {

enum class Outcome { GoesOn, Ended, Damaged };

/// Unpacks some more. It is given the two sizes that it may use, and leaves those that it did.
using Unpacker =
    std::function<Outcome(const char* in, std::size_t& in_size, char* out, std::size_t& out_size)>;

Unpacker unpackerFor(std::string_view compression) {
#ifdef PCL_RMS_HAVE_BZ2
  if (compression == "bz2") {
    const std::shared_ptr<bz_stream> stream(new bz_stream{}, [](bz_stream* ended) {
      BZ2_bzDecompressEnd(ended);
      delete ended;
    });
    BZ2_bzDecompressInit(stream.get(), 0, 0);
    return [stream](const char* in, std::size_t& in_size, char* out, std::size_t& out_size) {
      stream->next_in = const_cast<char*>(in);
      stream->avail_in = static_cast<unsigned>(std::min<std::size_t>(in_size, kMostUnpackedBytes));
      stream->next_out = out;
      stream->avail_out = static_cast<unsigned>(out_size);
      const int status = BZ2_bzDecompress(stream.get());
      in_size = stream->next_in - in;
      out_size = stream->next_out - out;
      return status == BZ_OK           ? Outcome::GoesOn
             : status == BZ_STREAM_END ? Outcome::Ended
                                       : Outcome::Damaged;
    };
  }
#endif
#ifdef PCL_RMS_HAVE_LZ4
  if (compression == "lz4") {
    LZ4F_dctx* made = nullptr;
    LZ4F_createDecompressionContext(&made, LZ4F_VERSION);
    const std::shared_ptr<LZ4F_dctx> context(made, LZ4F_freeDecompressionContext);
    return [context](const char* in, std::size_t& in_size, char* out, std::size_t& out_size) {
      const std::size_t left =
          LZ4F_decompress(context.get(), out, &out_size, in, &in_size, nullptr);
      return LZ4F_isError(left) != 0 ? Outcome::Damaged
             : left == 0             ? Outcome::Ended
                                     : Outcome::GoesOn;
    };
  }
#endif
#ifdef PCL_RMS_HAVE_ZSTD
  if (compression == "zstd") {
    const std::shared_ptr<ZSTD_DStream> stream(ZSTD_createDStream(), ZSTD_freeDStream);
    return [stream](const char* in, std::size_t& in_size, char* out, std::size_t& out_size) {
      ZSTD_inBuffer from{in, in_size, 0};
      ZSTD_outBuffer to{out, out_size, 0};
      const std::size_t left = ZSTD_decompressStream(stream.get(), &to, &from);
      in_size = from.pos;
      out_size = to.pos;
      return ZSTD_isError(left) != 0 ? Outcome::Damaged
             : left == 0             ? Outcome::Ended
                                     : Outcome::GoesOn;
    };
  }
#endif
  const bool known = compression == "bz2" || compression == "lz4" || compression == "zstd";
  throw Unreadable(known ? "this build cannot unpack " + std::string(compression) +
                               "; install lib" + std::string(compression) + "-dev and build again"
                         : "the compression " + quote(compression) + " is not known");
}

}  // namespace

bool unpack(std::string_view compression, std::string_view data,
            const std::function<void(std::string_view)>& append) {
  const Unpacker more = unpackerFor(compression);
  for (std::string piece(1 << 18, '\0');;) {
    std::size_t used = data.size();
    std::size_t made = piece.size();
    const Outcome outcome = more(data.data(), used, piece.data(), made);
    if (outcome == Outcome::Damaged) {
      throw std::runtime_error("the " + std::string(compression) + " data is damaged");
    }
    append({piece.data(), made});
    data.remove_prefix(used);
    if ((outcome == Outcome::Ended && data.empty()) || used + made == 0) {
      return outcome == Outcome::Ended;
    }
  }
}

bool unpack(std::string_view compression, std::string_view data, std::uint64_t most,
            std::string& bytes) {
  bytes.clear();
  return unpack(compression, data, [&](std::string_view piece) {
    if (bytes.size() + piece.size() > most) {
      throw std::runtime_error("the " + std::string(compression) + " data unpacks to more than " +
                               toText(most) + " bytes");
    }
    bytes.append(piece);
  });
}

}  // namespace pcl_rms::tools
