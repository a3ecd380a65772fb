#include "sampling/explain.h"

#include <algorithm>

#include "cli/plot.h"
#include "cli/text.h"
#include "formats/positions.h"

namespace pcl_rms::tools {
namespace {

Panel histogramPanel(const RmsAnalysis& analysis, const std::vector<int>& sample) {
  const double bin_width = *std::max_element(analysis.flows.begin(), analysis.flows.end()) /
                           static_cast<double>(analysis.bin_count);
  const auto bars = [&](const std::string& name, const std::vector<int>& indices) {
    Series series{name + " (" + toText(indices.size()) + ")", Style::Bars, {}};
    for (int bin = 0; bin < analysis.bin_count; ++bin) {
      series.points.push_back({(bin + 0.5) * (bin_width > 0 ? bin_width : 1), 0});
    }
    for (const int index : indices) {
      ++series.points[analysis.bins[analysis.positionOf(index)]][1];
    }
    return series;
  };
  return {"gradient flow (m)",
          "points",
          Axes::FromZero,
          {bars("voxelized", analysis.voxelized), bars("sample", sample)}};
}

Panel entropyPanel(const RmsAnalysis& analysis) {
  const std::vector<double>& entropy = analysis.entropy;
  constexpr double kTiny = 1e-300;
  const double most = std::max(kTiny, *std::max_element(entropy.begin(), entropy.end()));
  double peak = kTiny;
  for (std::size_t n = 1; n <= std::min<std::size_t>(analysis.bin_count, entropy.size()); ++n) {
    peak = std::max(peak, entropy[n - 1] / static_cast<double>(n));
  }
  Series relative{"relative entropy", Style::Line, {}};
  Series rate{"relative entropy rate", Style::Line, {}};
  for (std::size_t n = 1; n <= entropy.size(); n += 1 + n / 200) {
    const auto count = static_cast<double>(n);
    relative.points.push_back({count, entropy[n - 1] / most});
    rate.points.push_back({count, entropy[n - 1] / count / peak});
  }
  const auto stop = static_cast<double>(analysis.picks);
  const double end = static_cast<double>(entropy.size()) + 1;
  const double lowest = std::min(0.1, 1 / end);
  return {"points picked by RMS",
          "share of the largest value",
          Axes::Logarithmic,
          {relative,
           rate,
           {"λ = " + toText(analysis.lambda),
            Style::Dashes,
            {{1, analysis.lambda}, {end, analysis.lambda}}},
           {"stop at " + toText(analysis.picks), Style::Dashes, {{stop, lowest}, {stop, 2}}}}};
}

/// Each point of `first`, followed by the fields that it lacks from the source's point of that
/// index.
Scan withOtherFields(const Scan& first, const Scan& source, const std::vector<int>& indices,
                     Notes& notes) {
  Scan both;
  both.cloud.fields = first.cloud.fields;
  both.cloud.point_step = first.cloud.point_step + source.cloud.point_step;
  for (Field field : source.cloud.fields) {
    field.offset += first.cloud.point_step;
    if (const Field* taken = findField(first.cloud.fields, lowerCase(field.name));
        taken == nullptr) {
      both.cloud.fields.push_back(field);
    } else if (taken->name.size() > 1) {  // Not a coordinate.
      notes.push_back("replaced field " + quote(field.name));
    }
  }
  allocate(both.cloud, indices.size());
  auto out = both.cloud.data.begin();
  for (std::size_t i = 0; i < indices.size(); ++i) {
    out = std::copy_n(first.point(i), first.cloud.point_step, out);
    out = std::copy_n(source.point(indices[i]), source.cloud.point_step, out);
  }
  return both;
}

}  // namespace

std::array<double, 3> displayOffset(const Scan& scan, const std::vector<int>& voxelized) {
  std::array<double, 3> offset{};
  const auto axes = coordinateFields(scan.cloud.fields);
  for (std::size_t i = 0; i < 3 && !voxelized.empty(); ++i) {
    const double middle = Positions(scan)[voxelized[voxelized.size() / 2]][static_cast<int>(i)];
    if (axes[i].datatype == Field::FLOAT64 && std::abs(middle) > 1e4) {
      offset[i] = std::round(middle / 1000) * 1000;
    }
  }
  return offset;
}

Scan annotate(const Scan& scan, const RmsAnalysis& analysis, const std::vector<int>& sample,
              const std::optional<Eigen::Vector3d>& origin, Notes& notes) {
  const Positions positions(scan);
  const std::array<double, 3> offset = origin ? std::array{origin->x(), origin->y(), origin->z()}
                                              : displayOffset(scan, analysis.voxelized);
  std::vector<float> values;
  for (std::size_t i = 0; i < analysis.voxelized.size(); ++i) {
    const int index = analysis.voxelized[i];
    const Eigen::Vector3f p = (positions[index] - Eigen::Vector3d(offset.data())).cast<float>();
    values.insert(values.end(),
                  {p.x(), p.y(), p.z(), analysis.flows[i], static_cast<float>(analysis.bins[i]),
                   std::binary_search(sample.begin(), sample.end(), index) ? 1.0F : 0.0F});
  }
  Scan annotated = withOtherFields(scanOfFloats({"x", "y", "z", "flow", "bin", "selected"}, values),
                                   scan, analysis.voxelized, notes);
  if (scan.viewpoint != kNoViewpoint) {
    annotated.viewpoint = scan.viewpoint;
    Eigen::Vector3d::Map(annotated.viewpoint.data()) -= Eigen::Vector3d(offset.data());
  }
  if (offset != std::array<double, 3>{}) {
    notes.push_back("moved the annotated cloud by minus (" + significant(offset[0], 15) + ", " +
                    significant(offset[1], 15) + ", " + significant(offset[2], 15) +
                    "), since pcl_viewer needs floats");
  }
  return annotated;
}

std::string plotSampling(const std::string& title, const RmsAnalysis& analysis,
                         const std::vector<int>& sample) {
  if (analysis.voxelized.empty()) {
    throw std::runtime_error("there are no points to plot");
  }
  return plotSvg(title, {histogramPanel(analysis, sample), entropyPanel(analysis)});
}

}  // namespace pcl_rms::tools
