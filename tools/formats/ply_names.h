#pragma once
// What PLY calls the types and fields of a PCL cloud.

#include <array>
#include <string_view>
#include <utility>

#include "formats/fields.h"

namespace pcl_rms::tools {

struct PlyType {
  std::string_view name, sized_name;
  std::uint8_t datatype;
};

constexpr std::array<PlyType, 8> kPlyTypes{{{"char", "int8", Field::INT8},
                                            {"uchar", "uint8", Field::UINT8},
                                            {"short", "int16", Field::INT16},
                                            {"ushort", "uint16", Field::UINT16},
                                            {"int", "int32", Field::INT32},
                                            {"uint", "uint32", Field::UINT32},
                                            {"float", "float32", Field::FLOAT32},
                                            {"double", "float64", Field::FLOAT64}}};

/// PLY's name, then PCL's.
constexpr std::array<std::pair<std::string_view, std::string_view>, 3> kPlyNormals{
    {{"nx", "normal_x"}, {"ny", "normal_y"}, {"nz", "normal_z"}}};

/// PCL's `camera` element: the position, the rotation row by row, and the cloud's shape.
constexpr std::array<std::string_view, 14> kPlyCamera{
    "view_px", "view_py", "view_pz", "x_axisx", "x_axisy", "x_axisz",   "y_axisx",
    "y_axisy", "y_axisz", "z_axisx", "z_axisy", "z_axisz", "viewportx", "viewporty"};

}  // namespace pcl_rms::tools
