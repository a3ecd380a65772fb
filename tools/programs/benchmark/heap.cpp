#include "programs/benchmark/heap.h"

#include <malloc.h>

#include <algorithm>
#include <atomic>
#include <cstdlib>
#include <mutex>
#include <new>

namespace pcl_rms::tools {
namespace {

std::atomic<HeapUse*> watched{nullptr};
std::mutex mutex;

void record(void* block, std::ptrdiff_t sign) {
  if (HeapUse* use = watched; use != nullptr && block != nullptr) {
    const std::lock_guard lock(mutex);
    use->allocations += sign > 0 ? 1 : 0;
    use->kept_bytes += sign * static_cast<std::ptrdiff_t>(malloc_usable_size(block));
    use->peak_bytes = std::max(static_cast<std::ptrdiff_t>(use->peak_bytes), use->kept_bytes);
  }
}

}  // namespace

HeapUse watchHeap(const std::function<void()>& work) {
  HeapUse use;
  watched = &use;
  work();
  watched = nullptr;
  return use;
}

}  // namespace pcl_rms::tools

// NOLINTBEGIN(bugprone-reserved-identifier,readability-identifier-naming): the linker's --wrap
extern "C" {
void* __real_malloc(std::size_t bytes);
void __real_free(void* block);

void* __wrap_malloc(std::size_t bytes) {
  void* block = __real_malloc(bytes);
  pcl_rms::tools::record(block, 1);
  return block;
}

void __wrap_free(void* block) {
  pcl_rms::tools::record(block, -1);
  __real_free(block);
}
}
// NOLINTEND(bugprone-reserved-identifier,readability-identifier-naming)

// Not inlined, or GCC takes their malloc and free for mismatches with new and delete.
[[gnu::noinline]] void* operator new(std::size_t bytes) {
  void* block = std::malloc(std::max<std::size_t>(bytes, 1));
  return block != nullptr ? block : throw std::bad_alloc();
}

[[gnu::noinline]] void operator delete(void* block) noexcept { std::free(block); }
void operator delete(void* block, std::size_t /*bytes*/) noexcept { operator delete(block); }

[[gnu::noinline]] void* operator new(std::size_t bytes, std::align_val_t alignment) {
  void* block = memalign(static_cast<std::size_t>(alignment), std::max<std::size_t>(bytes, 1));
  pcl_rms::tools::record(block, 1);
  return block != nullptr ? block : throw std::bad_alloc();
}

void operator delete(void* block, std::align_val_t /*alignment*/) noexcept {
  operator delete(block);
}
void operator delete(void* block, std::size_t /*bytes*/, std::align_val_t /*alignment*/) noexcept {
  operator delete(block);
}
