#include <pcl/conversions.h>
#include <pcl_rms/points.h>
#include <pcl_rms/sampler_factory.h>

#include <cstring>

#include "cli/stopwatch.h"
#include "programs/benchmark/contenders.h"
#include "samplers/rms.h"
#include "samplers/run.h"

namespace pcl_rms::tools {
namespace {

using Point = pcl::PointXYZI;
using Blob = pcl::PCLPointCloud2;

/// RMS on each cloud as `convert` rewrites it.
template <typename PointT, typename Convert>
Contender rmsOn(const std::string& name, Convert convert) {
  return {name, [convert](const Clouds& clouds) {
            using Target = typename Sampler<PointT>::Cloud;
            std::vector<typename Target::Ptr> converted;
            for (const Cloud::Ptr& cloud : clouds) {
              convert(*cloud, *converted.emplace_back(new Target));
            }
            return stepOf(std::make_shared<pcl::RMSFilter<PointT>>(), converted);
          }};
}

/// RMS on each cloud as `convert` lays it out for sampleIndices.
template <typename Convert>
Contender rmsOnPoints(const std::string& name, Convert convert) {
  return {name, [convert](const Clouds& clouds) -> Step {
            std::vector<decltype(convert(*clouds[0]))> converted;
            for (const Cloud::Ptr& cloud : clouds) {
              converted.push_back(convert(*cloud));
            }
            return [converted, rms = pcl::RMSFilter<Point>()](std::size_t frame) mutable {
              sampleIndices(rms, converted[frame]);
            };
          }};
}

template <typename Vector>
std::vector<Vector, Eigen::aligned_allocator<Vector>> vectorsOf(const Cloud& cloud) {
  std::vector<Vector, Eigen::aligned_allocator<Vector>> points;
  for (const Point& p : cloud) {
    points.emplace_back(p.getVector4fMap()
                            .head<Vector::SizeAtCompileTime>()
                            .template cast<typename Vector::Scalar>());
  }
  return points;
}

/// Sampling, then the covariances.
Contender withCovariances(const std::string& name) {
  return {name + "_covariances", [name](const Clouds& clouds) -> Step {
            const auto made = asSampler(makeSampler<Point>(name));
            return [made, step = stepOf(made, clouds)](std::size_t frame) {
              step(frame);
              made->getSampleCovariances();
            };
          }};
}

void toDoubles(const Cloud& cloud, Blob& blob) {
  constexpr std::uint8_t kDouble = pcl::PCLPointField::FLOAT64;
  blob.fields = {{"x", 0, kDouble, 1}, {"y", 8, kDouble, 1}, {"z", 16, kDouble, 1}};
  blob.point_step = 24;
  blob.width = cloud.size();
  blob.height = 1;
  blob.data.resize(cloud.size() * blob.point_step);
  for (std::size_t i = 0; i < cloud.size(); ++i) {
    const std::array<double, 3> wide{cloud[i].x, cloud[i].y, cloud[i].z};
    std::memcpy(&blob.data[i * blob.point_step], wide.data(), sizeof wide);
  }
}

}  // namespace

Contender sampler(const std::string& label, const std::string& name, const Parameters& parameters) {
  return {label, [=](const Clouds& c) { return stepOf(makeSampler<Point>(name, parameters), c); }};
}

std::vector<Contender> samplers() {
  std::vector<Contender> all;
  for (const SamplerInfo& info : listSamplers<Point>()) {
    all.push_back(sampler(info.name, info.name));
  }
  all.push_back(sampler("rms_engine_pcl", "rms", {{"engine", "pcl"}}));
  all.push_back(sampler("rms_2_threads", "rms", {{"threads", "2"}}));
  all.push_back(sampler("balanced_automatic_leaf", "balanced", {{"leaf", "auto"}}));
  all.push_back(sampler("voxel_automatic_leaf", "voxel", {{"leaf", "auto"}}));
  all.push_back(sampler("voxel_field_limits", "voxel",
                        {{"filter-field-name", "z"}, {"filter-limit-max", "1"}}));
  all.push_back(sampler("voxel_3_points", "voxel", {{"min-points-per-voxel", "3"}}));
  all.push_back(sampler("balanced_flat_leaf", "balanced", {{"leaf", "0.1,0.1,100"}}));
  all.push_back(withCovariances("rms"));
  all.push_back(withCovariances("balanced"));
  return all;
}

std::vector<Contender> rmsVariants() {
  return {{"rms_new_object",
           [](const Clouds& clouds) -> Step {
             return [&clouds](std::size_t frame) {
               stepOf(std::make_shared<pcl::RMSFilter<Point>>(), Clouds{clouds[frame]})(0);
             };
           }},
          sampler("rms_output_leaf", "rms", {{"output-leaf", "1"}}),
          rmsOn<pcl::PointXYZ>("rms_PointXYZ",
                               [](const Cloud& c, auto& to) { pcl::copyPointCloud(c, to); }),
          rmsOn<pcl::PointXYZINormal>("rms_PointXYZINormal",
                                      [](const Cloud& c, auto& to) { pcl::copyPointCloud(c, to); }),
          rmsOnPoints("rms_Vector3f", vectorsOf<Eigen::Vector3f>),
          rmsOnPoints("rms_Vector4f", vectorsOf<Eigen::Vector4f>),
          rmsOnPoints("rms_Vector3d", vectorsOf<Eigen::Vector3d>),
          rmsOnPoints("rms_Vector4d", vectorsOf<Eigen::Vector4d>),
          rmsOnPoints("rms_MatrixX3f",
                      [](const Cloud& c) -> Eigen::MatrixX3f {
                        return c.getMatrixXfMap(3, 8, 0).transpose();
                      }),
          rmsOnPoints("rms_MatrixX3d",
                      [](const Cloud& c) -> Eigen::MatrixX3d {
                        return c.getMatrixXfMap(3, 8, 0).transpose().cast<double>();
                      }),
          rmsOn<Blob>("rms_PCLPointCloud2",
                      [](const Cloud& c, Blob& to) { pcl::toPCLPointCloud2(c, to); }),
          rmsOn<Blob>("rms_PCLPointCloud2_double", toDoubles)};
}

std::vector<Contender> narrowVectors() {
  std::vector<Contender> all;
  const detail::Kernels* widest = &detail::activeKernels();
  for (const detail::Kernels* kernels : detail::availableKernels()) {
    for (const Contender& wide :
         {sampler("rms", "rms"), sampler("balanced", "balanced"), withCovariances("balanced")}) {
      const auto start = [=](const Clouds& clouds) -> Step {
        return [=, step = wide.start(clouds)](std::size_t frame) {
          detail::useKernels(*kernels);
          step(frame);
          detail::useKernels(*widest);
        };
      };
      if (kernels != widest) {
        all.push_back({wide.name + "_" + kernels->name, start});
      }
    }
  }
  return all;
}

std::map<std::string, double> timeStages(const Clouds& clouds) {
  constexpr std::size_t kRuns = 200;
  const detail::CommonSettings settings;
  detail::RmsSteps steps;
  detail::Workspace workspace;
  detail::LeafChooser chooser;
  std::vector<int> subset;
  std::map<std::string, double> stages;
  for (std::size_t run = 0; run < clouds.size() + kRuns; ++run) {
    const detail::CloudView view = detail::viewOf(*clouds[run % clouds.size()]);
    Stopwatch watch;
    const auto ended = [&](const char* stage) {
      stages[stage] += run < clouds.size() ? 0 : watch.lap() / kRuns;
    };
    const detail::CloudView other =
        detail::viewOf(*clouds[(run + clouds.size() / 2) % clouds.size()]);
    chooser.choose(detail::PointReader(other, settings, subset), settings, 0);
    ended("0_automatic_leaf_ms");
    const detail::Voxels& voxels = detail::voxelize({view, settings, workspace});
    ended("1_voxelize_ms");
    const auto& flows = steps.flow_finder.find(voxels.points, detail::Radius(voxels.leaf), 1);
    ended("2_flow_ms");
    steps.picker.pick(voxels, flows, settings, {});
    ended("3_pick_ms");
  }
  return stages;
}

}  // namespace pcl_rms::tools
