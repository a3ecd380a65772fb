#include "formats/fields.h"

#include <algorithm>
#include <cstring>
#include <stdexcept>

#include "cli/text.h"

namespace pcl_rms::tools {

bool parseValue(std::string_view text, std::uint8_t datatype, std::uint8_t* to) {
  return withType(datatype, [&](auto type) {
    const auto value = toNumber<decltype(type)>(text);
    if (value) {
      std::memcpy(to, &*value, sizeof type);
    }
    return value.has_value();
  });
}

void appendRow(std::string& text, const Fields& fields, const std::uint8_t* point, char separator) {
  for (const Field& field : fields) {
    withType(field.datatype, [&](auto value) {
      for (std::size_t i = 0; i < field.count; ++i) {
        std::memcpy(&value, point + field.offset + i * sizeof value, sizeof value);
        text += toText(value);
        text += separator;
      }
    });
  }
  text.back() = '\n';
}

const Field* findField(const Fields& fields, std::string_view name) {
  const Field* found = nullptr;
  for (const Field& field : fields) {
    if (field.name == name) {
      return &field;
    }
    if (found == nullptr && lowerCase(field.name) == name) {
      found = &field;
    }
  }
  return found;
}

std::array<Field, 3> coordinateFields(const Fields& fields) {
  const auto find = [&](const std::string& name) {
    const Field* field = findField(fields, name);
    if (field == nullptr) {
      throw std::runtime_error("there is no field " + name);
    }
    return *field;
  };
  return {find("x"), find("y"), find("z")};
}

void addField(pcl::PCLPointCloud2& cloud, const std::string& name, std::uint8_t datatype,
              std::uint64_t count) {
  if (count > kMostPointBytes || cloud.point_step + count * sizeOf(datatype) > kMostPointBytes) {
    throw std::runtime_error("a point is larger than the limit of " + toText(kMostPointBytes) +
                             " bytes");
  }
  cloud.fields.push_back({name, cloud.point_step, datatype, static_cast<std::uint32_t>(count)});
  cloud.point_step += count * sizeOf(datatype);
}

std::uint64_t checkedSize(const pcl::PCLPointCloud2& cloud, std::uint64_t width,
                          std::uint64_t height) {
  if (std::max(width, height) > kMostFilePoints || width * height > kMostFilePoints ||
      width * height * cloud.point_step > kMostFileBytes) {
    throw std::runtime_error(toText(width) + (height == 1 ? "" : " x " + toText(height)) +
                             " points are past the limit of " + toText(kMostFilePoints) +
                             " points and " + toText(kMostFileBytes >> 30) + " GiB");
  }
  return width * height;
}

void allocate(pcl::PCLPointCloud2& cloud, std::uint64_t width, std::uint64_t height) {
  cloud.data.assign(checkedSize(cloud, width, height) * cloud.point_step, 0);
  cloud.width = cloud.data.empty() ? 0 : width;
  cloud.height = cloud.data.empty() ? 1 : height;
  cloud.row_step = cloud.width * cloud.point_step;
}

pcl::PCLPointCloud2 repack(const pcl::PCLPointCloud2& cloud, const Fields& fields) {
  pcl::PCLPointCloud2 packed;
  for (const Field& field : fields) {
    addField(packed, field.name, field.datatype, field.count);
  }
  allocate(packed, cloud.width, cloud.height);
  for (std::size_t f = 0; f < fields.size(); ++f) {
    const std::size_t bytes = sizeOf(fields[f].datatype) * fields[f].count;
    for (std::size_t i = 0; i < std::size_t{cloud.width} * cloud.height; ++i) {
      std::memcpy(&packed.data[i * packed.point_step + packed.fields[f].offset],
                  &cloud.data[i * cloud.point_step + fields[f].offset], bytes);
    }
  }
  return packed;
}

Fields withoutPadding(Fields fields) {
  const auto is_padding = [](const Field& field) { return field.name == "_"; };
  fields.erase(std::remove_if(fields.begin(), fields.end(), is_padding), fields.end());
  return fields;
}

Fields scalarFields(const Fields& fields) {
  Fields scalars;
  for (const Field& field : fields) {
    const auto size = static_cast<std::uint32_t>(sizeOf(field.datatype));
    if ((field.name == "rgb" || field.name == "rgba") && size == 4 && field.count == 1 &&
        findField(fields, "red") == nullptr) {
      scalars.insert(scalars.end(), {{"red", field.offset + 2, Field::UINT8, 1},
                                     {"green", field.offset + 1, Field::UINT8, 1},
                                     {"blue", field.offset, Field::UINT8, 1}});
      if (field.name == "rgba") {
        scalars.push_back({"alpha", field.offset + 3, Field::UINT8, 1});
      }
      continue;
    }
    for (std::uint32_t i = 0; i < field.count; ++i) {
      scalars.push_back({field.name + (field.count == 1 ? "" : "_" + toText(i)),
                         field.offset + i * size, field.datatype, 1});
    }
  }
  return scalars;
}

void packColour(pcl::PCLPointCloud2& cloud) {
  Fields channels;
  for (const char* name : {"blue", "green", "red", "alpha"}) {
    const Field* field = findField(cloud.fields, name);
    if (field == nullptr || field->datatype != Field::UINT8) {
      break;
    }
    channels.push_back(*field);
  }
  if (channels.size() < 3 || findField(cloud.fields, "rgb") != nullptr) {
    return;
  }
  const bool has_alpha = channels.size() == 4;
  Fields order;
  std::size_t first = 0;
  for (const Field& field : cloud.fields) {
    const auto same = [&](const Field& channel) { return channel.offset == field.offset; };
    if (same(channels[2])) {
      first = order.size();
      order.insert(order.end(), {channels[0], channels[1], channels[2], channels.back()});
    } else if (std::none_of(channels.begin(), channels.end(), same)) {
      order.push_back(field);
    }
  }
  cloud = repack(cloud, order);
  const auto packed = cloud.fields.begin() + static_cast<std::ptrdiff_t>(first);
  for (std::size_t at = packed->offset + 3; !has_alpha && at < cloud.data.size();
       at += cloud.point_step) {
    cloud.data[at] = 0;
  }
  packed->name = has_alpha ? "rgba" : "rgb";
  packed->datatype = has_alpha ? Field::UINT32 : Field::FLOAT32;
  cloud.fields.erase(packed + 1, packed + 4);
}

std::string headerName(std::string name) {
  const auto unfit = [](unsigned char c) {
    return c <= ' ' || std::string_view(",;|\"").find(static_cast<char>(c)) != std::string::npos;
  };
  std::replace_if(name.begin(), name.end(), unfit, '_');
  return trim(name).empty() || name == "_" ? "unnamed" : name;  // In a PCD, _ is padding.
}

}  // namespace pcl_rms::tools
