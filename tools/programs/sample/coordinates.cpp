#include "cli/text.h"
#include "formats/scan_file.h"
#include "programs/sample/sample_file.h"
#include "sampling/explain.h"

namespace pcl_rms::tools {

std::optional<Eigen::Vector3d> floatOrigin(const Arguments& arguments, const Sequence& sequence) {
  if (arguments.choice("coordinates", {"keep", "float"}) == "keep") {
    if (arguments.has("origin")) {
      throw std::invalid_argument("--origin is only for --coordinates float");
    }
    return std::nullopt;
  }
  if (arguments.has("origin")) {
    const std::vector<std::string> parts = arguments.list("origin", "");
    if (parts.size() != 3) {
      throw std::invalid_argument("--origin is not three numbers, as X,Y,Z");
    }
    const auto part = [&](int i) {
      return Arguments({{"origin", parts[i]}}).number("origin", 0, -1e15, 1e15);
    };
    return Eigen::Vector3d(part(0), part(1), part(2));
  }
  for (std::size_t i = 0; i < sequence.size(); ++i) {
    try {
      Notes ignored;
      const Scan scan = sequence.read(i, ignored);
      if (const std::vector<int> valid = Method({"voxel", {}}).sample(scan); !valid.empty()) {
        return Eigen::Vector3d(displayOffset(scan, valid).data());
      }
    } catch (const std::runtime_error&) {
      continue;  // It is named when its turn comes.
    }
  }
  return Eigen::Vector3d::Zero();
}

void fitCoordinates(Scan& scan, const std::optional<Eigen::Vector3d>& origin, const Path& file,
                    Notes& notes) {
  const std::array<Field, 3> axes = coordinateFields(scan.cloud.fields);
  const bool doubles = coordinateType(scan) == Field::FLOAT64;
  if (!origin) {
    const std::string extension = kindOf(file).value_or(FileKind{}).extension;
    if ((doubles || axes[0].name + axes[1].name + axes[2].name != "xyz") &&
        (extension == ".pcd" || extension == ".ply")) {
      notes.push_back(
          std::string("x, y and z are ") + (doubles ? "doubles" : "in upper case") +
          ", in which PCL's point types find nothing; --coordinates float converts them");
    }
    return;
  }
  for (Field& field : scan.cloud.fields) {
    const bool is_axis =
        field.name == axes[0].name || field.name == axes[1].name || field.name == axes[2].name;
    field.name = is_axis ? lowerCase(field.name) : field.name;
  }
  constexpr double kVisible = 0.002;
  bool rounded = false;
  rewriteCoordinates(scan, Field::FLOAT32, [&](const Eigen::Vector3d& p) -> Eigen::Vector3d {
    const Eigen::Vector3d local = p - *origin;
    rounded |= (local.cast<float>().cast<double>() - local).norm() > kVisible;
    return p - *origin;
  });
  if (rounded) {
    notes.push_back("floats round some points by over " + toText(kVisible) +
                    "; give a nearer --origin");
  }
  if (!origin->isZero(0)) {
    Eigen::Vector3d::Map(scan.viewpoint.data()) -= *origin;
    notes.push_back("the coordinates are now about --origin " + significant(origin->x(), 15) + "," +
                    significant(origin->y(), 15) + "," + significant(origin->z(), 15));
  }
}

}  // namespace pcl_rms::tools
