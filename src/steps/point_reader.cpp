#include "steps/point_reader.h"

#include <algorithm>
#include <cmath>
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

/// Whether x, y and z follow each other and are all of the given width.
bool isPacked(const CloudView& cloud, bool is_double) {
  const std::size_t width = is_double ? sizeof(double) : sizeof(float);
  const auto& [x, y, z] = cloud.axes;
  return x.is_double == is_double && y.is_double == is_double && z.is_double == is_double &&
         y.offset == x.offset + width && z.offset == y.offset + width;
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
  if (cloud.axes[0].is_double || cloud.axes[1].is_double || cloud.axes[2].is_double) {
    chooseOrigin(settings);
  }
  for (std::size_t axis = 0; axis < 3; ++axis) {
    frame_.sensor[axis] = cloud.sensor[axis] - frame_.origin[axis];
    lattice_.sensor[axis] = static_cast<float>(frame_.sensor[axis]);
    if (!std::isfinite(lattice_.sensor[axis])) {
      throw std::runtime_error("the sensor origin is not finite");
    }
  }
  lattice_.min_squared = settings.min_range * settings.min_range;
  lattice_.max_squared = settings.max_range * settings.max_range;
}

// The median of the first points that are neither missing nor no-returns, so that a stray point
// does not move the origin away from the rest.
void PointReader::chooseOrigin(const CommonSettings& settings) {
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
    const double inverse_leaf = 1.0F / settings.leaf[axis];
    const double cell = std::floor(votes[axis][count / 2] * inverse_leaf);
    frame_.origin[axis] = std::abs(cell) > kNearCells ? cell / inverse_leaf : 0;
  }
}

const Point* PointReader::read(std::size_t first, std::size_t count, Point* scratch) const {
  const CloudView cloud = cloud_;  // Local copies: the stores below could alias the members.
  const std::array<double, 3> origin = frame_.origin;
  const bool contiguous = subset_ == nullptr && cloud.row_padding == 0;
  const auto convert_all = [&](const auto& convert) {
    if (contiguous) {
      const std::uint8_t* point = cloud.point(first);
      for (std::size_t i = 0; i < count; ++i, point += cloud.point_step) {
        convert(point, scratch[i]);
      }
    } else {
      for (std::size_t i = 0; i < count; ++i) {
        convert(cloud.point(index(first + i)), scratch[i]);
      }
    }
    return scratch;
  };
  const auto local = [&](double x, double y, double z) {
    return Point{static_cast<float>(x - origin[0]), static_cast<float>(y - origin[1]),
                 static_cast<float>(z - origin[2]), 0};
  };

  const std::size_t x = cloud.axes[0].offset;
  // A whole Point is one load, but the bytes after the last point's z may not exist.
  const bool can_overread = x + sizeof(Point) <= cloud.point_step ||
                            static_cast<std::size_t>(index(first + count - 1)) + 1 < cloud.size;
  if (isPacked(cloud, false) && can_overread) {
    const std::uint8_t* start = cloud.point(first) + x;
    if (contiguous && cloud.point_step == sizeof(Point) &&
        reinterpret_cast<std::uintptr_t>(start) % alignof(Point) == 0) {
      return reinterpret_cast<const Point*>(start);
    }
    return convert_all(
        [x](const std::uint8_t* from, Point& to) { std::memcpy(&to, from + x, sizeof to); });
  }
  if (isPacked(cloud, true)) {
    return convert_all([&](const std::uint8_t* from, Point& to) {
      to = local(readCoordinate(from, {x, true}), readCoordinate(from, {x + 8, true}),
                 readCoordinate(from, {x + 16, true}));
    });
  }
  return convert_all([&](const std::uint8_t* from, Point& to) {
    to = local(readCoordinate(from, cloud.axes[0]), readCoordinate(from, cloud.axes[1]),
               readCoordinate(from, cloud.axes[2]));
  });
}

}  // namespace pcl_rms::detail
