#pragma once

#include <pcl_rms/detail/core.h>

#include <array>
#include <cstring>
#include <vector>

#include "kernels/chunk.h"
#include "kernels/lattice.h"
#include "voxels/voxels.h"

namespace pcl_rms::detail {

inline double readCoordinate(const std::uint8_t* point, const Coordinate& axis) {
  const auto read = [&](auto value) {
    std::memcpy(&value, point + axis.offset, sizeof value);
    return static_cast<double>(value);
  };
  return axis.is_double ? read(0.0) : read(0.0F);
}

/// Reads the input points of a run, of any layout, as floats about a local origin.
class PointReader {
 public:
  /// Puts the user's indices, ascending and without repeats, in `subset` and reads through it.
  /// Throws std::runtime_error for an index out of range or a sensor that is nowhere.
  PointReader(const CloudView& cloud, const CommonSettings& settings, std::vector<int>& subset);
  /// For points that have been read already. Their positions stand for input indices.
  PointReader(const Buffer<Point>& points, const Lattice& lattice);

  /// From now on reads only the points that pass, whose indices it puts in `passed`.
  void keepWithin(const FieldLimits& limits, std::vector<int>& passed);
  /// Reads for a lattice with these sides, in place of the settings' own.
  void setLeaf(const std::array<float, 3>& sides);

  std::size_t size() const { return size_; }
  /// The input index of the point at a position of [0, size()).
  int index(std::size_t position) const {
    return subset_ != nullptr ? subset_[position] : static_cast<int>(position);
  }
  /// The point at a position. Its `index` is not set.
  Point at(std::size_t position) const;
  /// The same in the cloud's own coordinates, as is the sensor.
  std::array<double, 3> exactly(std::size_t position) const {
    const std::uint8_t* point = cloud_.point(index(position));
    return {readCoordinate(point, cloud_.axes[0]), readCoordinate(point, cloud_.axes[1]),
            readCoordinate(point, cloud_.axes[2])};
  }
  const std::array<double, 3>& sensor() const { return cloud_.sensor; }
  void prefetch(std::size_t position) const { __builtin_prefetch(cloud_.point(index(position))); }
  /// The points from `first` on, in place or else in `scratch`, where NaN pads them.
  Chunk read(std::size_t first, std::size_t count, Point* scratch) const;

  const Frame& frame() const { return frame_; }
  const Lattice& lattice() const { return lattice_; }

 private:
  void chooseOrigin(const std::array<float, 3>& leaf);

  CloudView cloud_;
  const int* subset_ = nullptr;
  std::size_t size_;
  Frame frame_;
  Lattice lattice_;
};

}  // namespace pcl_rms::detail
