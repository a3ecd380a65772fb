#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <utility>

#include "kernels/point.h"

namespace pcl_rms::detail {

/// The bits that hold any value below `count`.
inline int bitsFor(std::uint64_t count) { return count <= 1 ? 0 : 64 - __builtin_clzll(count - 1); }

/// Sorts stably by `bits` bits from `first_bit` up, in linear time and without allocating once
/// `scratch` has grown.
inline void radixSort(Buffer<std::uint64_t>& values, int first_bit, int bits,
                      Buffer<std::uint64_t>& scratch) {
  constexpr int kMostDigitBits = 11;
  const int passes = (bits + kMostDigitBits - 1) / kMostDigitBits;
  scratch.resize(values.size());
  for (int pass = 0; pass < passes; ++pass) {
    const int shift = first_bit + bits * pass / passes;
    const std::size_t digits = std::size_t{1} << (first_bit + bits * (pass + 1) / passes - shift);
    std::array<std::uint32_t, 1U << kMostDigitBits> next;
    std::fill_n(next.begin(), digits, 0);
    for (const std::uint64_t value : values) {
      ++next[value >> shift & (digits - 1)];
    }
    std::uint32_t total = 0;
    for (std::size_t digit = 0; digit < digits; ++digit) {
      total += std::exchange(next[digit], total);
    }
    std::uint64_t* out = scratch.data();
    for (const std::uint64_t value : values) {
      out[next[value >> shift & (digits - 1)]++] = value;
    }
    values.swap(scratch);
  }
  if (passes % 2 != 0) {  // Each keeps its own memory, and so the size that it has grown to.
    values.swap(scratch);
    std::copy(scratch.begin(), scratch.end(), values.begin());
  }
}

}  // namespace pcl_rms::detail
