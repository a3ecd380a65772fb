#include <benchmark/benchmark.h>
#include <sys/resource.h>

#include <algorithm>
#include <cstdlib>
#include <iostream>

#include "benchmark/contenders.h"
#include "benchmark/heap.h"
#include "cli/stopwatch.h"

namespace pcl_rms::tools {
namespace {

/// Only the input in use is held.
const Clouds& cloudsOf(const Input& input) {
  static std::pair<std::string, Clouds> held;
  if (held.first != input.name) {
    held = {input.name, input.load()};
  }
  return held.second;
}

double quantile(std::vector<double> values, double share) {
  std::sort(values.begin(), values.end());
  return values[static_cast<std::size_t>(share * static_cast<double>(values.size()))];
}

void measure(benchmark::State& state, const Input& input, const Contender& contender) {
  constexpr double kLongestWarmUpMs = 150;
  const Clouds& clouds = cloudsOf(input);
  const Step step = contender.start(clouds);
  const HeapUse first = watchHeap([&] { step(0); });
  double warm_up = 0;
  for (std::size_t frame = 0; frame < clouds.size() && warm_up < kLongestWarmUpMs; ++frame) {
    Stopwatch watch;
    step(frame);
    warm_up += watch.lap();
  }
  const HeapUse running = watchHeap([&] { step(0); });

  std::vector<double> times;
  while (state.KeepRunning()) {
    Stopwatch watch;
    step((times.size() + 1) % clouds.size());
    times.push_back(watch.lap());
  }
  static std::map<std::string, double> voxel_grid_ms;
  const double median = quantile(times, 0.5);
  if (contender.name == voxelGrid().name) {
    voxel_grid_ms[input.name] = median;
  }
  const auto points = static_cast<double>(clouds[0]->size());
  state.counters["median_ms"] = median;
  state.counters["p99_ms"] = quantile(times, 0.99);
  state.counters["x_VoxelGrid"] = voxel_grid_ms[input.name] / median;  // 0 if it was not run.
  state.counters["ns_a_point"] = 1e6 * median / points;
  state.counters["peak_B_a_point"] = static_cast<double>(first.peak_bytes) / points;
  state.counters["allocations"] = static_cast<double>(running.allocations);
}

void add(const Input& input, const std::vector<Contender>& contenders) {
  for (const Contender& contender : contenders) {
    benchmark::RegisterBenchmark((input.name + "/" + contender.name).c_str(), measure, input,
                                 contender)
        ->Unit(benchmark::kMillisecond);
  }
}

void stages(benchmark::State& state, const Input& input) {
  while (state.KeepRunning()) {
    for (const auto& [stage, milliseconds] : timeStages(cloudsOf(input))) {
      state.counters[stage] = milliseconds;
    }
  }
}

/// The process's peak memory after a hundredth of the scans, and how much it grew from there.
void soak(benchmark::State& state, const Input& input) {
  const auto peak_kib = [] {
    rusage usage{};
    getrusage(RUSAGE_SELF, &usage);
    return static_cast<double>(usage.ru_maxrss);
  };
  const Clouds& clouds = cloudsOf(input);
  const Step step = sampler("", "rms").start(clouds);
  for (std::size_t scan = 0; state.KeepRunning(); ++scan) {
    step(scan % clouds.size());
    if (static_cast<benchmark::IterationCount>(scan) == state.max_iterations / 100) {
      state.counters["early_KiB"] = peak_kib();
    }
  }
  state.counters["growth_KiB"] = peak_kib() - state.counters["early_KiB"];
}

void addAll(const std::vector<Input>& scans) {
  const Contender rms = sampler("rms", "rms");
  for (const Input& input : scans) {
    add(input, {voxelGrid()});
    add(input, samplers());
    add(input, peers());
    if (!input.sensor.empty()) {
      add(input, {sampler("rms_sensor_model", "rms", {{"sensor", input.sensor}})});
    }
    if (&input == scans.data()) {
      add(input, rmsVariants());
    }
    benchmark::RegisterBenchmark((input.name + "/stages").c_str(), stages, input)->Iterations(1);
  }
  add(shuffled(scans[0]), {voxelGrid(), rms});
  for (const std::size_t points : {100'000, 1'000'000, 10'000'000}) {
    add(tiled(scans[0], points), {rms});
  }
  for (const Input& input : worstShapes()) {
    add(input, {rms});
  }
  benchmark::RegisterBenchmark("soak", soak, scans[0])->Iterations(100'000);
}

void printHelp() {
  std::cout << "Usage: pcl_rms_benchmark [DATA_DIR] [flags]\n\n"
               "Times every sampler beside PCL's filters, on the real scans in DATA_DIR or\n"
               "$PCL_RMS_DATA_DIR, or else on simulated ones. --benchmark_filter=soak runs\n"
               "100,000 scans instead. The other flags are Google Benchmark's:\n\n";
  benchmark::PrintDefaultHelp();
}

}  // namespace
}  // namespace pcl_rms::tools

int main(int argc, char** argv) try {
  benchmark::SetBenchmarkFilter("-soak");
  benchmark::Initialize(&argc, argv, pcl_rms::tools::printHelp);
  const bool has_folder = argc == 2 && argv[1][0] != '-';
  if (!has_folder && benchmark::ReportUnrecognizedArguments(argc, argv)) {
    return 2;
  }
  const char* data = has_folder ? argv[1] : std::getenv("PCL_RMS_DATA_DIR");
  pcl_rms::tools::addAll(pcl_rms::tools::scanInputs(data != nullptr ? data : ""));
  return benchmark::RunSpecifiedBenchmarks() > 0 ? 0 : 1;
} catch (const std::exception& error) {
  std::cerr << "pcl_rms_benchmark: " << error.what() << "\n";
  return 1;
}
