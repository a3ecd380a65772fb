#include <pcl/conversions.h>
#include <pcl_rms/sampler_factory.h>

#include <cstring>

#include "benchmark/contenders.h"
#include "cli/stopwatch.h"
#include "state.h"
#include "steps/flow.h"

namespace pcl_rms::tools {
namespace {

using Point = pcl::PointXYZ;
using Blob = pcl::PCLPointCloud2;

/// RMS on each cloud as `convert` rewrites it.
template <typename PointT, typename Convert>
Contender rmsOn(const std::string& name, Convert convert) {
  return {name, [convert](const Clouds& clouds) {
            using Target = typename Sampler<PointT>::Cloud;
            std::vector<std::shared_ptr<Target>> converted;
            for (const Cloud::Ptr& cloud : clouds) {
              convert(*cloud, *converted.emplace_back(std::make_shared<Target>()));
            }
            return stepOf(std::make_shared<pcl::RMSFilter<PointT>>(), converted);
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
  return all;
}

std::vector<Contender> rmsVariants() {
  std::vector<Contender> all{
      {"rms_new_object",
       [](const Clouds& clouds) -> Step {
         return [&clouds](std::size_t frame) {
           stepOf(std::make_shared<pcl::RMSFilter<Point>>(), Clouds{clouds[frame]})(0);
         };
       }},
      sampler("rms_output_leaf", "rms", {{"output-leaf", "1"}}),
      rmsOn<pcl::PointXYZI>("rms_PointXYZI",
                            [](const Cloud& c, auto& to) { pcl::copyPointCloud(c, to); }),
      rmsOn<Blob>("rms_PCLPointCloud2",
                  [](const Cloud& c, Blob& to) { pcl::toPCLPointCloud2(c, to); }),
      rmsOn<Blob>("rms_PCLPointCloud2_double", toDoubles)};
  for (const detail::Kernels& kernels : detail::availableKernels()) {
    all.push_back({std::string("rms_") + kernels.name, [&kernels](const Clouds& clouds) -> Step {
                     return [&kernels, step = sampler("", "rms").start(clouds)](std::size_t frame) {
                       detail::useKernels(kernels);
                       step(frame);
                       detail::useKernels(detail::availableKernels().front());
                     };
                   }});
  }
  return all;
}

std::map<std::string, double> timeStages(const Clouds& clouds) {
  constexpr std::size_t kRuns = 200;
  const detail::CommonSettings settings;
  const detail::Radius radius(settings);
  detail::Workspace workspace;
  std::map<std::string, double> stages;
  for (std::size_t run = 0; run < clouds.size() + kRuns; ++run) {
    const detail::CloudView view = detail::viewOf(*clouds[run % clouds.size()]);
    Stopwatch watch;
    const auto ended = [&](const char* stage) {
      stages[stage] += run < clouds.size() ? 0 : watch.lap() / kRuns;
    };
    detail::State& state = detail::voxelize({view, settings, workspace});
    ended("1_voxelize_ms");
    state.grid.build(state.voxels, radius.least);
    ended("2_sort_ms");
    detail::computeFlows(state.grid, radius, 1, state.flows);
    ended("3_flow_ms");
    state.picker.pick(state.voxels, state.flows, state.frame, settings, {}, state.sample);
    ended("4_pick_ms");
  }
  return stages;
}

}  // namespace pcl_rms::tools
