#include "formats/positions.h"

#include <cstring>

namespace pcl_rms::tools {

void rewriteCoordinates(Scan& scan, std::uint8_t datatype,
                        const std::function<Eigen::Vector3d(const Eigen::Vector3d&)>& change) {
  const Positions positions(scan);
  Points points(scan.size());
  for (std::size_t i = 0; i < points.size(); ++i) {
    points[i] = change(positions[i]);
  }
  std::array<std::size_t, 3> axes{};
  bool same_type = true;
  for (std::size_t axis = 0; axis < 3; ++axis) {
    const Field* field = findField(scan.cloud.fields, std::string(1, "xyz"[axis]));
    axes[axis] = field - scan.cloud.fields.data();
    same_type = same_type && field->datatype == datatype;
  }
  if (!same_type) {
    Fields fields = scan.cloud.fields;
    for (const std::size_t axis : axes) {  // As bytes of the new size, from where there are enough.
      fields[axis] = {fields[axis].name, 0, datatype, 1};
    }
    scan.cloud.data.resize(scan.cloud.data.size() + sizeof(double));
    scan.cloud = repack(scan.cloud, fields);
  }
  for (std::size_t i = 0; i < points.size(); ++i) {
    for (int axis = 0; axis < 3; ++axis) {
      std::uint8_t* to =
          &scan.cloud.data[i * scan.cloud.point_step + scan.cloud.fields[axes[axis]].offset];
      if (const auto narrow = static_cast<float>(points[i][axis]); datatype == Field::FLOAT32) {
        std::memcpy(to, &narrow, sizeof narrow);
      } else {
        std::memcpy(to, &points[i][axis], sizeof(double));
      }
    }
  }
}

}  // namespace pcl_rms::tools
