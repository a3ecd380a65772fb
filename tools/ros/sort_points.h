#pragma once

#include <pcl_rms/detail/field_limits.h>

#include <algorithm>
#include <cmath>
#include <string>
#include <utility>
#include <vector>

#include "formats/datatypes.h"

namespace pcl_rms::node {

/// Orders one row of points by a field, with NaN first. Throws if they have no such number.
template <typename Message>
void sortPoints(const std::string& field, Message& cloud) {
  const detail::FieldPlace place = detail::placeOf(field, cloud.fields);
  const std::size_t step = cloud.point_step;
  if (place.datatype == 0 || place.offset + tools::sizeOf(place.datatype) > step) {
    throw std::runtime_error("sort_field_name is " + field + ", and the cloud has no such number");
  }
  const auto unsorted = cloud.data;
  std::vector<std::pair<double, const std::uint8_t*>> order;
  for (std::size_t at = 0; at < unsorted.size(); at += step) {
    const double value = tools::loadValue(place.datatype, &unsorted[at + place.offset]);
    order.emplace_back(std::isnan(value) ? -HUGE_VAL : value, &unsorted[at]);
  }
  std::sort(order.begin(), order.end());
  for (std::size_t i = 0; i < order.size(); ++i) {
    std::copy_n(order[i].second, step, &cloud.data[i * step]);
  }
}

}  // namespace pcl_rms::node
