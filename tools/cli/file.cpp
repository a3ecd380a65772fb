#include "cli/file.h"

#include <fcntl.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

#include <atomic>
#include <system_error>

#include "cli/text.h"

namespace pcl_rms::tools {
namespace {

namespace fs = std::filesystem;

constexpr std::uintmax_t kMostBytes = 64ULL << 30;

void require(bool succeeded) {
  if (!succeeded) {
    throw std::system_error(errno, std::generic_category());
  }
}

struct Descriptor {
  explicit Descriptor(int opened) : number(opened) { require(opened >= 0); }
  Descriptor(const Descriptor&) = delete;
  Descriptor& operator=(const Descriptor&) = delete;
  ~Descriptor() { close(number); }

  void writeAll(std::string_view bytes) const {
    while (!bytes.empty()) {
      const ssize_t written = write(number, bytes.data(), bytes.size());
      require(written >= 0 || errno == EINTR);
      bytes.remove_prefix(written > 0 ? written : 0);
    }
  }

  int number;
};

void replace(const Path& target, const std::function<void(const Append&)>& produce) {
  static std::atomic<unsigned> serial{0};
  const Path folder = target.parent_path();
  const Path temporary = folder / (".pcl_rms_" + toText(getpid()) + "_" + toText(serial++));
  // The file has no name until it is whole, so even a kill leaves nothing behind. Where the file
  // system cannot do that, it is hidden.
  const int unnamed = fs::exists("/proc/self/fd")
                          ? open(folder.c_str(), O_TMPFILE | O_WRONLY | O_CLOEXEC, 0666)
                          : -1;
  const Descriptor file(
      unnamed >= 0 ? unnamed
                   : open(temporary.c_str(), O_CREAT | O_EXCL | O_WRONLY | O_CLOEXEC, 0666));
  try {
    if (struct stat earlier{}; stat(target.c_str(), &earlier) == 0) {
      require(access(target.c_str(), W_OK) == 0);
      fchmod(file.number, earlier.st_mode & 0777);
    }
    produce([&](std::string_view bytes) { file.writeAll(bytes); });
    require(fsync(file.number) == 0);
    const std::string open_file = "/proc/self/fd/" + toText(unnamed);
    require(unnamed < 0 || linkat(AT_FDCWD, open_file.c_str(), AT_FDCWD, temporary.c_str(),
                                  AT_SYMLINK_FOLLOW) == 0);
    require(rename(temporary.c_str(), target.c_str()) == 0);
  } catch (...) {
    unlink(temporary.c_str());
    throw;
  }
}

}  // namespace

MappedFile::MappedFile(const Path& path) {
  require(access(path.c_str(), R_OK) == 0);
  if (!fs::is_regular_file(path)) {
    throw std::runtime_error("it is not a regular file");
  }
  if (const std::size_t size = fs::file_size(path); size > 0) {
    const Descriptor file(open(path.c_str(), O_RDONLY | O_CLOEXEC));
    void* start = mmap(nullptr, size, PROT_READ, MAP_SHARED, file.number, 0);
    require(start != MAP_FAILED);  // NOLINT(performance-no-int-to-ptr)
    mapping_.reset(start, [size](void* mapped) { munmap(mapped, size); });
    bytes_ = {static_cast<const char*>(start), size};
  }
}

void MappedFile::release() const { madvise(mapping_.get(), bytes_.size(), MADV_DONTNEED); }

void withNameInErrors(const std::string& name, const std::function<void()>& work) {
  try {
    work();
  } catch (const std::bad_alloc&) {
    throw std::runtime_error(printable(name) + ": there is not enough memory to read it");
  } catch (const std::exception& error) {
    throw std::runtime_error(printable(name) + ": " + error.what());
  }
}

void withFileBytes(const Path& path, const std::function<void(std::string_view)>& use) {
  withNameInErrors(path.string(), [&] {
    const MappedFile file(path);
    if (file.bytes().size() > kMostBytes) {
      throw std::runtime_error("it is past the limit of " + toText(kMostBytes >> 30) + " GiB");
    }
    use(file.bytes());
  });
}

void writeFile(const Path& path, std::string_view bytes) {
  writeFile(path, [&](const Append& append) { append(bytes); });
}

void writeFile(const Path& path, const std::function<void(const Append&)>& produce) {
  try {
    if (fs::exists(path) && !fs::is_regular_file(path)) {  // A pipe or a device is not replaced.
      const Descriptor file(open(path.c_str(), O_WRONLY | O_CLOEXEC));
      produce([&](std::string_view bytes) { file.writeAll(bytes); });
    } else {
      replace(realPath(path), produce);
    }
  } catch (const std::system_error& error) {
    throw std::runtime_error("cannot write " + printable(path.string()) + ": " +
                             error.code().message());
  }
}

void checkCanWrite(const Path& path) {
  if (!fs::is_directory(fs::absolute(path).parent_path()) || fs::is_directory(path)) {
    throw std::runtime_error(
        "cannot write " + printable(path.string()) +
        (fs::is_directory(path) ? ": it is a folder" : ": its folder does not exist"));
  }
}

void checkNotAmong(const Path& path, const std::vector<Path>& kept, const std::string& writer) {
  const Path real = realPath(path);
  for (const Path& other : kept) {
    if (!other.empty() && realPath(other) == real) {
      throw std::invalid_argument(writer + " would overwrite " + printable(path.string()));
    }
  }
}

Path realPath(const Path& path) { return fs::weakly_canonical(fs::absolute(path)); }

}  // namespace pcl_rms::tools
