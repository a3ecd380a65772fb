#include "search/kd_order.h"

#include <algorithm>
#include <array>
#include <cstdint>

#include "kernels/neighbour_sum.h"
#include "neighbours/radix_sort.h"

namespace pcl_rms::detail {
namespace {

using Member = float Point::*;
using FourFloats = float __attribute__((vector_size(sizeof(Point))));
using FourWords = std::int32_t __attribute__((vector_size(sizeof(Point))));

/// So few points are sorted by counting, which no mispredicted branch holds up.
constexpr std::size_t kFew = 32;

Member longestSide(const Point* points, std::size_t size) {
  const std::size_t step = 1 + size / 64;  // Some dozens of points tell it.
  const auto coordinates = [](const Point& p) {
    return FourFloats(bitCast<FourWords>(p) & FourWords{-1, -1, -1, 0});
  };
  FourFloats low = coordinates(points[size - 1]);
  FourFloats high = low;
  for (std::size_t i = 0; i < size; i += step) {
    const FourFloats p = coordinates(points[i]);
    low = low < p ? low : p;
    high = high > p ? high : p;
  }
  const FourFloats side = high - low;
  const Member longer = side[0] >= side[1] ? &Point::x : &Point::y;
  return std::max(side[0], side[1]) >= side[2] ? longer : &Point::z;
}

/// Up to `Size` points. Those whose coordinates agree in all but the last five bits keep their
/// order.
template <std::size_t Size>
void sortFew(Point* points, std::size_t size, Member axis) {
  std::array<Point, Size> copy;
  std::array<FourWords, Size / 4> keys;
  for (std::size_t i = 0; i < Size; ++i) {
    copy[i] = points[std::min(i, size - 1)];
    const auto bits = bitCast<std::int32_t>(copy[i].*axis);
    const std::int32_t ordered = bits ^ (bits >> 31 & 0x7FFFFFFF);
    keys[i / 4][i % 4] = i < size ? (ordered & ~31) | static_cast<int>(i) : INT32_MAX;
  }
  std::array<FourWords, Size / 4> ranks{};
  for (std::size_t i = 0; i < size; ++i) {
    for (std::size_t quad = 0; quad < Size / 4; ++quad) {
      ranks[quad] -= keys[quad] > keys[i / 4][i % 4];
    }
  }
  for (std::size_t i = 0; i < size; ++i) {
    points[ranks[i / 4][i % 4]] = copy[i];
  }
}

void sortFew(Point* points, std::size_t size, Member axis) {
  (size <= 8 ? sortFew<8> : size <= 16 ? sortFew<16> : sortFew<kFew>)(points, size, axis);
}

/// Moves the points that pass to the front, without a branch, and returns their number.
template <typename Passes>
std::size_t partition(Point* points, std::size_t size, const Passes& passes) {
  Point* front = points;
  for (Point* p = points; p != points + size; ++p) {
    const bool passed = passes(*p);
    const auto moved = bitCast<FourWords>(*p);
    std::memmove(p, front, sizeof moved);
    std::memcpy(front, &moved, sizeof moved);
    front += static_cast<int>(passed);
  }
  return front - points;
}

/// As std::nth_element, in a quarter of its time.
void select(Point* points, std::size_t size, std::size_t rank, Member axis) {
  constexpr int kMostRounds = 32;
  for (int round = 0; size > kFew && rank > 0 && rank < size; ++round) {
    if (round == kMostRounds) {  // The order defeats the choice of a pivot.
      std::nth_element(points, points + rank, points + size,
                       [&](const Point& a, const Point& b) { return a.*axis < b.*axis; });
      return;
    }
    std::array<Point, kFew> votes;
    const std::size_t count = size < 8 * kFew ? 8 : kFew;
    for (std::size_t i = 0; i < count; ++i) {
      votes[i] = points[(2 * i + 1) * size / (2 * count)];
    }
    sortFew(votes.data(), count, axis);
    // A little toward the middle, so that the rank most often lies in the smaller part.
    const std::size_t vote = rank * count / size;
    const float pivot = votes[2 * vote < count ? vote + 1 : vote - 1].*axis;
    std::size_t cut = partition(points, size, [&](const Point& p) { return p.*axis < pivot; });
    if (cut == 0) {
      cut = partition(points, size, [&](const Point& p) { return p.*axis <= pivot; });
      if (rank <= cut) {
        return;
      }
    }
    if (rank < cut) {
      size = cut;
    } else {
      points += cut;
      size -= cut;
      rank -= cut;
    }
  }
  if (rank > 0 && rank < size) {
    sortFew(points, size, axis);
  }
}

void sortCell(Point* points, std::size_t size) {
  constexpr std::size_t kNarrowestVector = 4;
  while (size > kNarrowestVector) {
    const std::size_t half = std::size_t{1} << (bitsFor(size) - 1);
    select(points, size, half, longestSide(points, size));
    sortCell(points, half);
    points += half;
    size -= half;
  }
}

}  // namespace

void sortIntoKdOrder(Buffer<Point>& points) { sortCell(points.data(), points.size()); }

}  // namespace pcl_rms::detail
