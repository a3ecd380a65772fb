#include <pcl_rms/detail/buffer_access.h>
#include <pcl_rms/detail/field_limits.h>

#include <cstring>
#include <stdexcept>

namespace pcl_rms::detail {

void keepWithin(const FieldLimits& limits, const CloudView& cloud, std::vector<int>& indices) {
  FieldPlace place = cloud.limited;
  if (const std::size_t axis = std::string("xyz").find(limits.name);
      place.datatype == 0 && limits.name.size() == 1 && axis < 3) {
    place = {cloud.axes[axis].offset, cloud.axes[axis].is_double ? kFloat64 : kFloat32};
  }
  bool is_read = cloud.size == 0;
  const auto read_as = [&](std::uint8_t datatype, auto value) {
    // A matrix's coordinate may lie in a plane of its own, past the point's step.
    if (place.datatype != datatype ||
        (cloud.limited.datatype != 0 && place.offset + sizeof value > cloud.point_step)) {
      return;
    }
    is_read = true;
    const CloudView view = cloud;  // The stores below could alias these.
    const double min = limits.min;
    const double max = limits.max;
    const bool negative = limits.negative;
    int* kept = indices.data();
    for (const int index : indices) {
      std::memcpy(&value, view.point(index) + place.offset, sizeof value);
      const auto number = static_cast<double>(value);
      *kept = index;
      kept += static_cast<int>(negative ? !(number > min && number < max)
                                        : !(number < min || number > max));
    }
    indices.resize(kept - indices.data());
  };
  // The numbers of pcl::PCLPointField.
  read_as(1, std::int8_t{});
  read_as(2, std::uint8_t{});
  read_as(3, std::int16_t{});
  read_as(4, std::uint16_t{});
  read_as(5, std::int32_t{});
  read_as(6, std::uint32_t{});
  read_as(kFloat32, float{});
  read_as(kFloat64, double{});
  read_as(9, std::int64_t{});
  read_as(10, std::uint64_t{});
  if (!is_read) {
    throw std::runtime_error("filter_field_name is " + limits.name +
                             ", and the cloud has no such number");
  }
}

}  // namespace pcl_rms::detail
