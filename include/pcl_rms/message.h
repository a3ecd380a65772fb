#pragma once
/// \file
/// Any sampler on the PointCloud2 message of ROS 1 or ROS 2. This header needs neither.

#include <pcl_rms/detail/sampler_access.h>

#include <algorithm>
#include <cstring>
#include <stdexcept>
#include <string>
#include <utility>
#include <vector>

namespace pcl_rms {

/// Samples `input` where it lies. `output`, which may be `input`, gets its exact header, its
/// fields, and the kept points byte for byte.
///
/// The sampler's own point type does not matter. All its settings apply, and all its getters then
/// describe this run.
///
/// \tparam Message any type with the members of `sensor_msgs/PointCloud2`, such as
/// pcl::PCLPointCloud2
/// \return false, with PCL_ERROR, no points and the cause in Sampler::getError, wherever a
/// pcl::PCLPointCloud2 would be refused
template <typename PointT, typename Message>
bool sampleMessage(Sampler<PointT>& sampler, const Message& input, Message& output) {
  if (&input == &output) {
    Message sample;
    sampleMessage(sampler, input, sample);
    output = std::move(sample);
  } else {
    detail::SamplerAccess::sampleInto(sampler, input, output);
    output.header = input.header;
  }
  return sampler.getError().empty();
}

/// What addNormals writes for a point that has no surface.
enum class MissingNormal {
  NaN,  ///< As in PCL. The cloud is then not `is_dense`.
  Zero  ///< For a reader that refuses such a cloud.
};

/// Appends Sampler::getSampleNormals to each point of the sampler's last output, as the floats
/// `normal_x`, `normal_y`, `normal_z` and `curvature`. Earlier normals give way to them. An earlier
/// `curvature` stays, since LiDAR drivers keep time there. Under setKeepOrganized the blanked
/// points get NaN.
///
/// \throws std::invalid_argument under setNegative, or if `sample` is not that output
template <typename PointT, typename Message>
void addNormals(Sampler<PointT>& sampler, Message& sample,
                MissingNormal missing = MissingNormal::NaN) {
  const std::vector<int> indices = sampler.getSampleIndices();
  const detail::CloudView view = detail::viewOf(sample);
  const bool organized = view.size != indices.size();
  if (sampler.getNegative() ||
      (organized &&
       (!sampler.getKeepOrganized() ||
        (!indices.empty() && static_cast<std::size_t>(indices.back()) >= view.size)))) {
    throw std::invalid_argument("normals are only known for the points of the last sample");
  }

  const std::uint32_t start = (sample.point_step + 3) / 4 * 4;
  std::uint32_t step = start;
  for (const std::string name : {"normal_x", "normal_y", "normal_z", "curvature"}) {
    auto field = std::find_if(sample.fields.begin(), sample.fields.end(),
                              [&](const auto& other) { return other.name == name; });
    if (field == sample.fields.end() || name != "curvature") {
      sample.fields.erase(field, field == sample.fields.end() ? field : field + 1);
      sample.fields.emplace_back();
      sample.fields.back().name = name;
      sample.fields.back().offset = step;
      sample.fields.back().datatype = detail::kFloat32;
      sample.fields.back().count = 1;
      step += sizeof(float);
    }
  }

  decltype(sample.data) data(view.size * step);
  for (std::size_t i = 0; i < view.size; ++i) {
    std::memcpy(&data[i * step], view.point(i), view.point_step);
    std::memset(&data[i * step + start], 0xFF, step - start);  // As floats, these are NaN.
  }
  const std::vector<detail::SampleSurface> surfaces =
      detail::SamplerAccess::workspace(sampler).sampleSurfaces();
  bool has_nan = organized;
  for (std::size_t i = 0; i < indices.size(); ++i) {
    const bool is_zero = !surfaces[i].found && missing == MissingNormal::Zero;
    const detail::SampleSurface surface = is_zero ? detail::SampleSurface{} : surfaces[i];
    has_nan = has_nan || (!surface.found && !is_zero);
    std::uint8_t* to = &data[(organized ? indices[i] : i) * step + start];
    std::memcpy(to, surface.normal.data(), 3 * sizeof(float));
    std::memcpy(to + 3 * sizeof(float), &surface.curvature, step - start - 3 * sizeof(float));
  }
  sample.is_dense = sample.is_dense && !has_nan;
  sample.data.swap(data);
  sample.point_step = step;
  sample.row_step = sample.width * step;
}

}  // namespace pcl_rms
