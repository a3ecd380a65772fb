#include "voxels/point_reader.h"

#include <algorithm>
#include <cmath>
#include <optional>
#include <stdexcept>
#include <string>

namespace pcl_rms::detail {
namespace {

void sortSubset(const CloudView& cloud, std::vector<int>& subset) {
  subset = *cloud.indices;
  if (!std::is_sorted(subset.begin(), subset.end())) {
    std::sort(subset.begin(), subset.end());
  }
  subset.erase(std::unique(subset.begin(), subset.end()), subset.end());
  if (!subset.empty() &&
      (subset.front() < 0 || static_cast<std::size_t>(subset.back()) >= cloud.size)) {
    const int index = subset.front() < 0 ? subset.front() : subset.back();
    throw std::runtime_error("index " + std::to_string(index) + " is out of range for a cloud of " +
                             std::to_string(cloud.size) + " points");
  }
}

/// How the kernels can load the cloud's points, if they can.
std::optional<Chunk::Layout> layoutOf(const CloudView& cloud) {
  const auto& [x, y, z] = cloud.axes;
  const std::size_t width = x.is_double ? sizeof(double) : sizeof(float);
  if (y.is_double != x.is_double || z.is_double != x.is_double || y.offset < x.offset ||
      z.offset - y.offset != y.offset - x.offset) {
    return std::nullopt;
  }
  if (cloud.point_step == width) {
    return x.is_double ? Chunk::Layout::DoublePlanes : Chunk::Layout::FloatPlanes;
  }
  if (y.offset - x.offset == width) {
    return x.is_double ? Chunk::Layout::Doubles : Chunk::Layout::Floats;
  }
  return std::nullopt;
}

}  // namespace

PointReader::PointReader(const CloudView& cloud, const CommonSettings& settings,
                         std::vector<int>& subset)
    : cloud_(cloud), size_(cloud.size), lattice_(settings.leaf) {
  if (cloud.size > static_cast<std::size_t>(kMostPoints)) {
    throw std::runtime_error("the cloud has more points than an index can count");
  }
  if (cloud.indices != nullptr) {
    sortSubset(cloud, subset);
    subset_ = subset.data();
    size_ = subset.size();
  }
  lattice_.min_squared = settings.min_range * settings.min_range;
  lattice_.max_squared = settings.max_range * settings.max_range;
  setLeaf(settings.leaf);
}

void PointReader::keepWithin(const FieldLimits& limits, std::vector<int>& passed) {
  passed.resize(size_);
  for (std::size_t i = 0; i < size_; ++i) {
    passed[i] = index(i);
  }
  detail::keepWithin(limits, cloud_, passed);
  subset_ = passed.data();
  size_ = passed.size();
}

void PointReader::setLeaf(const std::array<float, 3>& sides) {
  lattice_.inverse_leaf = Lattice(sides).inverse_leaf;
  if (cloud_.axes[0].is_double || cloud_.axes[1].is_double || cloud_.axes[2].is_double) {
    chooseOrigin(sides);
  }
  for (std::size_t axis = 0; axis < 3; ++axis) {
    frame_.sensor[axis] = cloud_.sensor[axis] - frame_.origin[axis];
    lattice_.sensor[axis] = static_cast<float>(frame_.sensor[axis]);
    if (!std::isfinite(lattice_.sensor[axis])) {
      throw std::runtime_error("the sensor origin is not finite");
    }
  }
}

PointReader::PointReader(const Buffer<Point>& points, const Lattice& lattice)
    : size_(points.size()), lattice_(lattice) {
  cloud_.data = reinterpret_cast<const std::uint8_t*>(points.data());
  cloud_.size = points.size();
  cloud_.point_step = sizeof(Point);
  cloud_.axes = {{{offsetof(Point, x)}, {offsetof(Point, y)}, {offsetof(Point, z)}}};
}

// The median of the first points that are neither missing nor no-returns, so that a stray point
// does not move the origin away from the rest.
void PointReader::chooseOrigin(const std::array<float, 3>& leaf) {
  constexpr std::size_t kVotes = 31;
  constexpr double kNearCells = 4096;  // Nearer clouds give the same sample as their floats.
  std::array<std::array<double, kVotes>, 3> votes{};
  std::size_t count = 0;
  for (std::size_t i = 0; i < size_ && count < kVotes; ++i) {
    double magnitude = 0;
    for (std::size_t axis = 0; axis < 3; ++axis) {
      votes[axis][count] = readCoordinate(cloud_.point(index(i)), cloud_.axes[axis]);
      magnitude += std::abs(votes[axis][count]);
    }
    count += static_cast<std::size_t>(magnitude > 0 && magnitude < 1e30);
  }
  for (std::size_t axis = 0; axis < 3 && count > 0; ++axis) {
    std::sort(votes[axis].begin(), votes[axis].begin() + count);
    const double inverse_leaf = 1.0F / leaf[axis];
    const double cell = std::floor(votes[axis][count / 2] * inverse_leaf);
    frame_.origin[axis] = std::abs(cell) > kNearCells ? cell / inverse_leaf : 0;
  }
}

Point PointReader::at(std::size_t position) const {
  const std::array<double, 3> point = exactly(position);
  const auto local = [&](std::size_t axis) {
    return static_cast<float>(point[axis] - frame_.origin[axis]);
  };
  return {local(0), local(1), local(2), 0};
}

Chunk PointReader::read(std::size_t first, std::size_t count, Point* scratch) const {
  const std::optional<Chunk::Layout> layout = layoutOf(cloud_);
  const std::size_t x = cloud_.axes[0].offset;
  // The kernels read a value past each z, which after the cloud's last point may not exist.
  const bool loadable =
      layout && static_cast<std::size_t>(index(first + count - 1)) + 1 < cloud_.size;
  if (loadable && subset_ == nullptr && cloud_.row_padding == 0 && count % kMaxLanes == 0) {
    const bool goes_on = first + 2 * count <= size_ && cloud_.point_step <= 64;
    return {*layout,
            cloud_.point(first) + x,
            cloud_.point_step,
            cloud_.axes[1].offset - x,
            count,
            frame_.origin,
            goes_on ? cloud_.point(first + count) : nullptr};
  }
  if (loadable && *layout == Chunk::Layout::Floats) {
    const CloudView cloud = cloud_;  // The stores below could alias the member.
    for (std::size_t i = 0; i < count; ++i) {
      std::memcpy(&scratch[i], cloud.point(index(first + i)) + x, sizeof(Point));
    }
  } else {
    for (std::size_t i = 0; i < count; ++i) {
      scratch[i] = at(first + i);
    }
  }
  std::fill(scratch + count, scratch + paddedCount(count), Point{NAN, NAN, NAN, 0});
  return Chunk::of(scratch, paddedCount(count));
}

}  // namespace pcl_rms::detail
