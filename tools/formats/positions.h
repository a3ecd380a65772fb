#pragma once
// Between a Scan and plain positions.

#include <Eigen/Core>
#include <array>
#include <functional>
#include <vector>

#include "formats/fields.h"

namespace pcl_rms::tools {

using Points = std::vector<Eigen::Vector3d>;
/// The type of pcl_rms::Covariances, without the library's headers.
using Covariances = std::vector<Eigen::Matrix3d, Eigen::aligned_allocator<Eigen::Matrix3d>>;

/// Reads the positions of a scan's points, which must outlive it.
class Positions {
 public:
  explicit Positions(const Scan& scan) : scan_(scan), axes_(coordinateFields(scan.cloud.fields)) {}

  Eigen::Vector3d operator[](std::size_t index) const {
    const auto load = [&](const Field& axis) {
      return loadValue(axis.datatype, scan_.point(index) + axis.offset);
    };
    return {load(axes_[0]), load(axes_[1]), load(axes_[2])};
  }

  Points at(const std::vector<int>& indices) const {
    Points points;
    points.reserve(indices.size());
    for (const int index : indices) {
      points.push_back((*this)[index]);
    }
    return points;
  }

 private:
  const Scan& scan_;
  std::array<Field, 3> axes_;
};

/// Gives each point in turn new coordinates, as floats or doubles, and keeps its other fields.
void rewriteCoordinates(Scan& scan, std::uint8_t datatype,
                        const std::function<Eigen::Vector3d(const Eigen::Vector3d&)>& change);

/// Doubles if x, y or z is one, and else floats.
inline std::uint8_t coordinateType(const Scan& scan) {
  const std::array<Field, 3> axes = coordinateFields(scan.cloud.fields);
  return std::max({axes[0].datatype, axes[1].datatype, axes[2].datatype});
}

/// A scan of floats, from as many values a point as there are names.
inline Scan scanOfFloats(const std::vector<std::string>& names, const std::vector<float>& values) {
  Scan scan;
  for (const std::string& name : names) {
    addField(scan.cloud, name, Field::FLOAT32);
  }
  allocate(scan.cloud, values.size() / names.size());
  const auto* bytes = reinterpret_cast<const std::uint8_t*>(values.data());
  std::copy_n(bytes, scan.cloud.data.size(), scan.cloud.data.begin());
  return scan;
}

}  // namespace pcl_rms::tools
