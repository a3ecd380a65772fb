#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <utility>

#include "kernels/point.h"

namespace pcl_rms::detail {

/// The bits that hold any value below `count`.
inline int bitsFor(std::uint64_t count) { return count <= 1 ? 0 : 64 - __builtin_clzll(count - 1); }

/// Sorts stably into `sorted` by `bits` bits from `first_bit` up, in linear time. `values` are
/// overwritten.
inline void radixSort(Buffer<std::uint64_t>& values, int first_bit, int bits,
                      std::uint64_t* sorted) {
  constexpr int kMostDigitBits = 11;
  const int passes = (bits + kMostDigitBits - 1) / kMostDigitBits;
  const std::size_t size = values.size();
  std::uint64_t* from = values.data();
  std::uint64_t* to = sorted;
  for (int pass = 0; pass < passes; ++pass, std::swap(from, to)) {
    const int shift = first_bit + bits * pass / passes;
    const std::size_t digits = std::size_t{1} << (first_bit + bits * (pass + 1) / passes - shift);
    std::array<std::uint32_t, 1U << kMostDigitBits> next;
    std::fill_n(next.begin(), digits, 0);
    for (std::size_t i = 0; i < size; ++i) {
      ++next[from[i] >> shift & (digits - 1)];
    }
    std::uint32_t total = 0;
    for (std::size_t digit = 0; digit < digits; ++digit) {
      total += std::exchange(next[digit], total);
    }
    for (std::size_t i = 0; i < size; ++i) {
      const std::uint64_t value = from[i];
      to[next[value >> shift & (digits - 1)]++] = value;
    }
  }
  if (from != sorted) {
    std::copy_n(from, size, sorted);
  }
}

}  // namespace pcl_rms::detail
