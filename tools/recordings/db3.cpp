// rosbag2's SQLite files: a table `topics` and a table `messages`.

#include <map>

#include "cli/text.h"
#include "recordings/byte_reader.h"
#include "recordings/container.h"

#ifdef PCL_RMS_HAVE_SQLITE3
#include <sqlite3.h>

namespace pcl_rms::tools {
namespace {

template <typename T>
using Handle = std::unique_ptr<T, int (*)(T*)>;

/// A file that is opened as immutable gets no lock or log beside it, and may lie on a read-only
/// disk. But a log that a crash left there holds the last messages.
std::string uriOf(const Path& path) {
  std::string uri = "file://";
  for (const char c : std::filesystem::absolute(path).string()) {
    uri += c == '%' ? "%25" : c == '?' ? "%3F" : c == '#' ? "%23" : std::string{c};
  }
  return uri + (std::filesystem::exists(path.string() + "-wal") ? "" : "?immutable=1");
}

class Db3 : public Container {
 public:
  explicit Db3(const Path& path) {
    const MappedFile file(path);
    if (!startsWith(file.bytes(), "SQLite format 3")) {
      throw std::runtime_error("it is not an SQLite file");
    }
    ByteReader header = ByteReader::cdr(file.bytes().substr(15).substr(1), true);
    const std::uint64_t coded_page = header.number<std::uint16_t>();
    const std::uint64_t page = coded_page == 1 ? 65536 : std::max<std::uint64_t>(coded_page, 512);
    header.take(10);
    whole_ = page * header.number<std::uint32_t>() <= file.bytes().size();

    sqlite3* opened = nullptr;
    const int status = sqlite3_open_v2(uriOf(path).c_str(), &opened,
                                       SQLITE_OPEN_READONLY | SQLITE_OPEN_URI, nullptr);
    database_.reset(opened);
    require(status == SQLITE_OK);
    sqlite3_db_config(opened, SQLITE_DBCONFIG_ENABLE_VIEW, 0, nullptr);  // One could run for ever.
    if (!whole_) {
      endAt(file.bytes().size() / page * page);
    }
  }

  bool visit(const Visitor& visitor) override {
    std::map<std::int64_t, Topic> topics;
    const auto names = prepare("SELECT id, name, type, serialization_format FROM topics");
    while (nextRow(names)) {
      const auto text = [&](int column) {
        const auto* value = reinterpret_cast<const char*>(sqlite3_column_text(names.get(), column));
        return std::string(value != nullptr ? value : "");
      };
      if (const Topic topic{text(1), text(2), text(3)}; visitor.topic(topic)) {
        topics[sqlite3_column_int64(names.get(), 0)] = topic;
      }
    }
    const auto rows = prepare("SELECT id, topic_id, timestamp FROM messages ORDER BY id");
    while (nextRow(rows)) {
      const auto topic = topics.find(sqlite3_column_int64(rows.get(), 1));
      const Place place{0, static_cast<std::uint64_t>(sqlite3_column_int64(rows.get(), 0)), 0};
      constexpr int kFirstBytes = 128;
      if (topic == topics.end()) {
        continue;
      }
      if (read(place, whole_ ? kFirstBytes : std::numeric_limits<int>::max())) {
        visitor.message(topic->second, sqlite3_column_int64(rows.get(), 2), bytes_, place);
      } else {
        require(!whole_);
      }
    }
    return whole_;
  }

  std::string_view load(const Place& place) override {
    require(read(place, std::numeric_limits<int>::max()));
    return bytes_;
  }

  void rest() override {
    std::string().swap(bytes_);
    sqlite3_db_release_memory(database_.get());
  }

 private:
  /// SQLite's ways with a file, and a size to report in place of the true one.
  struct Shortened : sqlite3_io_methods {
    std::int64_t size;
  };

  /// Hides the page in which the file is cut off: SQLite would fill it with zeros, and read those.
  void endAt(std::uint64_t size) {
    // Only with this does it open a file that is shorter than its header says.
    sqlite3_db_config(database_.get(), SQLITE_DBCONFIG_WRITABLE_SCHEMA, 1, nullptr);
    sqlite3_file* file = nullptr;
    require(sqlite3_file_control(database_.get(), "main", SQLITE_FCNTL_FILE_POINTER,
                                 static_cast<void*>(&file)) == SQLITE_OK);
    shortened_ = {*file->pMethods, static_cast<std::int64_t>(size)};
    shortened_.xFileSize = [](sqlite3_file* asked, sqlite3_int64* bytes) {
      *bytes = static_cast<const Shortened*>(asked->pMethods)->size;
      return SQLITE_OK;
    };
    file->pMethods = &shortened_;
  }

  void require(bool succeeded) const {
    if (!succeeded) {
      throw std::runtime_error(std::string("it cannot be read as a ROS 2 bag: ") +
                               sqlite3_errmsg(database_.get()));
    }
  }

  Handle<sqlite3_stmt> prepare(const char* query) const {
    sqlite3_stmt* statement = nullptr;
    require(sqlite3_prepare_v2(database_.get(), query, -1, &statement, nullptr) == SQLITE_OK);
    return {statement, sqlite3_finalize};
  }

  bool nextRow(const Handle<sqlite3_stmt>& statement) const {
    const int status = sqlite3_step(statement.get());
    require(status == SQLITE_ROW || status == SQLITE_DONE || !whole_);
    return status == SQLITE_ROW;
  }

  /// Up to `most` of the message's bytes. They grow as they are read, whatever size is claimed.
  bool read(const Place& place, int most) {
    constexpr int kStep = 4 << 20;
    sqlite3_blob* opened = nullptr;
    int status = sqlite3_blob_open(database_.get(), "main", "messages", "data",
                                   static_cast<std::int64_t>(place.offset), 0, &opened);
    const Handle<sqlite3_blob> blob(opened, sqlite3_blob_close);
    const int size = status == SQLITE_OK ? std::min(most, sqlite3_blob_bytes(opened)) : 0;
    bytes_.resize(std::min(size, kStep));
    for (int at = 0, step = 0; at < size && status == SQLITE_OK; at += step) {
      step = std::min(kStep, size - at);
      bytes_.resize(at + step);
      status = sqlite3_blob_read(opened, &bytes_[at], step, at);
    }
    return status == SQLITE_OK;
  }

  Shortened shortened_{};  ///< Outlives the database.
  Handle<sqlite3> database_{nullptr, sqlite3_close};
  bool whole_ = true;
  std::string bytes_;
};

}  // namespace

std::unique_ptr<Container> openDb3(const Path& path) { return std::make_unique<Db3>(path); }

}  // namespace pcl_rms::tools

#else

std::unique_ptr<pcl_rms::tools::Container> pcl_rms::tools::openDb3(const Path& /*path*/) {
  throw Unreadable("this build cannot read .db3; install libsqlite3-dev and build again");
}

#endif
