// Compiles the kernels for each instruction set, and chooses among them at run time.
//
// A set is switched on by a pragma after all headers are read, not by a flag for the file, so that
// no inline function that other files share can come out with instructions that the CPU lacks.

#include "kernels/kernels.h"

#include <pcl_rms/instruction_set.h>

#include <atomic>
#include <cstring>

#if defined(__x86_64__)
#include <immintrin.h>
#elif defined(__aarch64__)
#include <arm_neon.h>
#endif

#define PCL_RMS_PRAGMA(text) _Pragma(#text)
#ifdef __clang__
#define PCL_RMS_BEGIN_TARGET(features) \
  PCL_RMS_PRAGMA(clang attribute push(__attribute__((target(features))), apply_to = function))
#define PCL_RMS_END_TARGET PCL_RMS_PRAGMA(clang attribute pop)
#else
#define PCL_RMS_BEGIN_TARGET(features) \
  PCL_RMS_PRAGMA(GCC push_options) PCL_RMS_PRAGMA(GCC target(features))
#define PCL_RMS_END_TARGET PCL_RMS_PRAGMA(GCC pop_options)
#endif

namespace pcl_rms::detail {
namespace {

/// For each byte, the positions of its set bits and then of the others, and how many are set.
struct SetBits {
  constexpr SetBits() {
    for (unsigned byte = 0; byte < 256; ++byte) {
      for (std::uint16_t bit = 0; bit < 8; ++bit) {
        if ((byte >> bit & 1) != 0) {
          places[byte][counts[byte]++] = bit;
        }
      }
      for (std::uint16_t bit = 0, next = counts[byte]; bit < 8; ++bit) {
        if ((byte >> bit & 1) == 0) {
          places[byte][next++] = bit;
        }
      }
    }
  }
  alignas(16) std::uint16_t places[256][8]{};
  std::uint8_t counts[256]{};
};
constexpr SetBits kSetBits;

namespace base {
#define PCL_RMS_LANES 4
#include "kernels/all.inc"
}  // namespace base

#ifdef __x86_64__
PCL_RMS_BEGIN_TARGET("avx2")
namespace avx2 {
#define PCL_RMS_LANES 8
#include "kernels/all.inc"
}  // namespace avx2
PCL_RMS_END_TARGET

PCL_RMS_BEGIN_TARGET("avx2,avx512f,avx512dq,avx512bw,avx512vl")
namespace avx512 {
#define PCL_RMS_LANES 16
#include "kernels/all.inc"
}  // namespace avx512
PCL_RMS_END_TARGET
#endif

/// The widest first; null for a set that the CPU lacks.
std::array<const Kernels*, 3> supportedKernels() {
#ifdef __x86_64__
  __builtin_cpu_init();  // A user's global may filter before the runtime has called it.
  const bool has_avx512 = __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512dq") &&
                          __builtin_cpu_supports("avx512bw") && __builtin_cpu_supports("avx512vl");
  return {has_avx512 ? &avx512::kKernels : nullptr,
          __builtin_cpu_supports("avx2") ? &avx2::kKernels : nullptr, &base::kKernels};
#else
  return {nullptr, nullptr, &base::kKernels};
#endif
}

// Like the tables, it has neither a constructor nor a destructor to run, so it outlives every user.
std::atomic<const Kernels*> active_kernels{nullptr};

}  // namespace

std::vector<const Kernels*> availableKernels() {
  std::vector<const Kernels*> available;
  for (const Kernels* kernels : supportedKernels()) {
    if (kernels != nullptr) {
      available.push_back(kernels);
    }
  }
  return available;
}

const Kernels& activeKernels() {
  if (active_kernels == nullptr) {
    active_kernels = availableKernels().front();
  }
  return *active_kernels;
}

void useKernels(const Kernels& kernels) { active_kernels = &kernels; }

}  // namespace pcl_rms::detail

const char* pcl_rms::instructionSet() { return detail::activeKernels().name; }
