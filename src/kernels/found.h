#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <vector>

#include "kernels/chunk.h"
#include "kernels/neighbour_sum.h"

namespace pcl_rms::detail {

/// The points that one query has found. A few lie on the stack, and more in the caller's vectors,
/// so a query allocates nothing once those have grown, and shares nothing with other threads.
class Found {
 public:
  /// The kernels sort so many by themselves.
  static constexpr std::size_t kFew = 96;

  Found(std::vector<int>& index_result, std::vector<float>& square_result)
      : index_result_(index_result), square_result_(square_result) {
    indices = few_indices_.data();
    squares = few_squares_.data();
  }
  Found(const Found&) = delete;
  Found& operator=(const Found&) = delete;

  /// For another bucket's points.
  void makeRoom() {
    if (count + kMaxLanes > room_) {
      grow();
    }
  }

  /// Puts the nearest `most` first, in order.
  void sort(std::size_t most) {
    std::array<std::uint64_t, kRoom> few;
    Buffer<std::uint64_t> many(count > kRoom ? count : 0);
    std::uint64_t* keys = count > kRoom ? many.data() : few.data();
    for (std::size_t i = 0; i < count; ++i) {
      keys[i] = std::uint64_t{bitCast<std::uint32_t>(squares[i])} << 32 |
                static_cast<std::uint32_t>(indices[i]);
    }
    const std::size_t kept = std::min(count, most);
    std::nth_element(keys, keys + kept, keys + count);
    std::sort(keys, keys + kept);
    for (std::size_t i = 0; i < kept; ++i) {
      squares[i] = bitCast<float>(static_cast<std::uint32_t>(keys[i] >> 32));
      indices[i] = static_cast<int>(keys[i] & 0xFFFFFFFF);
    }
  }

  void handOver() {
    index_result_.resize(count);
    square_result_.resize(count);
    if (room_ == kRoom) {
      std::copy_n(indices, count, index_result_.data());
      std::copy_n(squares, count, square_result_.data());
    }
  }

  int* indices;
  float* squares;
  std::size_t count = 0;

 private:
  static constexpr std::size_t kRoom = 512;

  void grow() {
    handOver();
    room_ *= 2;
    index_result_.resize(room_);
    square_result_.resize(room_);
    indices = index_result_.data();
    squares = square_result_.data();
  }

  std::vector<int>& index_result_;
  std::vector<float>& square_result_;
  std::size_t room_ = kRoom;
  alignas(64) std::array<int, kRoom> few_indices_;
  alignas(64) std::array<float, kRoom> few_squares_;
};

}  // namespace pcl_rms::detail
