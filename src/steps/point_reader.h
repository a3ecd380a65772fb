#pragma once

#include <pcl_rms/detail/core.h>

#include <array>
#include <cstring>
#include <vector>

#include "kernels/lattice.h"
#include "kernels/point.h"

namespace pcl_rms::detail {

inline double readCoordinate(const std::uint8_t* point, const Coordinate& axis) {
  const auto read = [&](auto value) {
    std::memcpy(&value, point + axis.offset, sizeof value);
    return static_cast<double>(value);
  };
  return axis.is_double ? read(0.0) : read(0.0F);
}

/// Where a run's points are measured from.
struct Frame {
  /// In the cloud's coordinates. Zero, unless those are doubles far from zero: then it is a
  /// corner of the lattice near the cloud's first points.
  std::array<double, 3> origin{};
  std::array<double, 3> sensor{};  ///< About the origin.
};

/// Reads the input points of a run, of any layout, as floats about a local origin.
class PointReader {
 public:
  /// Puts the user's indices, ascending and without repeats, in `subset` and reads through it.
  /// Throws std::runtime_error for an index out of range or a sensor that is nowhere.
  PointReader(const CloudView& cloud, const CommonSettings& settings, std::vector<int>& subset);

  std::size_t size() const { return size_; }
  /// The input index of the point at a position of [0, size()).
  int index(std::size_t position) const {
    return subset_ != nullptr ? subset_[position] : static_cast<int>(position);
  }
  /// The points from `first` on, in `scratch` or in place. Their `index` is not set.
  const Point* read(std::size_t first, std::size_t count, Point* scratch) const;

  /// Where the points from `first` on lie and their step, if they exist and are worth prefetching.
  std::pair<const void*, std::size_t> peek(std::size_t first, std::size_t count) const {
    if (subset_ != nullptr || first + count > size_ || cloud_.point_step > 64) {
      return {nullptr, 0};
    }
    return {cloud_.point(first), cloud_.point_step};
  }

  const Frame& frame() const { return frame_; }
  const Lattice& lattice() const { return lattice_; }

 private:
  void chooseOrigin(const CommonSettings& settings);

  const CloudView& cloud_;
  const int* subset_ = nullptr;
  std::size_t size_;
  Frame frame_;
  Lattice lattice_;
};

}  // namespace pcl_rms::detail
