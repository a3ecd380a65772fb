// Not by pcl::PLYWriter, which rounds the viewpoint and ASCII values.

#include <Eigen/Geometry>
#include <algorithm>
#include <cstring>

#include "cli/text.h"
#include "formats/formats.h"
#include "formats/ply_names.h"

namespace pcl_rms::tools {
namespace {

const PlyType* plyType(const Field& field) {
  const auto* type = std::find_if(kPlyTypes.begin(), kPlyTypes.end(),
                                  [&](const PlyType& t) { return t.datatype == field.datatype; });
  return type == kPlyTypes.end() ? nullptr : type;
}

pcl::PCLPointCloud2 vertices(const Scan& scan, Notes& notes) {
  Fields fields;
  for (Field field : scalarFields(scan.cloud.fields)) {
    for (const auto& [ply_name, pcl_name] : kPlyNormals) {
      field.name = field.name == pcl_name ? ply_name : field.name;
    }
    for (const char* axis : {"x", "y", "z"}) {  // PLY readers know only the lower case.
      field.name = findField(scan.cloud.fields, axis)->name == field.name ? axis : field.name;
    }
    if (plyType(field) != nullptr) {
      fields.push_back(field);
    } else {
      notes.push_back("dropped field " + quote(field.name) + ": PLY has no 64-bit integers");
    }
  }
  return repack(scan.cloud, fields);
}

pcl::PCLPointCloud2 camera(const Scan& scan) {
  pcl::PCLPointCloud2 element;
  for (const std::string_view name : kPlyCamera) {
    addField(element, std::string(name),
             startsWith(name, "viewport") ? Field::INT32 : Field::FLOAT32);
  }
  allocate(element, 1);
  const Viewpoint& v = scan.viewpoint;
  Eigen::Matrix<float, 3, 4> pose;
  pose << Eigen::Vector3d(v.data()).cast<float>(),
      Eigen::Quaterniond(v[3], v[4], v[5], v[6]).toRotationMatrix().transpose().cast<float>();
  const std::array<std::uint32_t, 2> shape{scan.cloud.width, scan.cloud.height};
  std::memcpy(element.data.data(), pose.data(), sizeof pose);
  std::memcpy(&element.data[sizeof pose], shape.data(), sizeof shape);
  return element;
}

}  // namespace

std::string formatPly(const Scan& scan, Encoding encoding, Notes& notes) {
  const bool ascii = encoding == Encoding::Ascii;
  std::string header = ascii ? "ply\nformat ascii 1.0\n" : "ply\nformat binary_little_endian 1.0\n";
  std::string body;
  const auto add_element = [&](const std::string& name, const pcl::PCLPointCloud2& rows) {
    header += "element " + name + " " + toText(rows.width * rows.height) + "\n";
    for (const Field& field : rows.fields) {
      header +=
          "property " + std::string(plyType(field)->name) + " " + headerName(field.name) + "\n";
    }
    if (!ascii) {
      body.append(rows.data.begin(), rows.data.end());
    }
    for (std::size_t at = 0; ascii && at < rows.data.size(); at += rows.point_step) {
      appendRow(body, rows.fields, &rows.data[at], ' ');
    }
  };

  if (scan.viewpoint != kNoViewpoint) {  // With all its digits: PCL's camera has floats.
    header += "comment viewpoint";
    for (const double value : scan.viewpoint) {
      header += " " + toText(value);
    }
    header += "\n";
  }
  add_element("vertex", vertices(scan, notes));
  if (scan.viewpoint != kNoViewpoint || scan.cloud.height > 1) {
    add_element("camera", camera(scan));
  }
  return header + "end_header\n" + body;
}

}  // namespace pcl_rms::tools
