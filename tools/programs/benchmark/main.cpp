#include <benchmark/benchmark.h>
#include <pcl_rms/detail/quantile.h>

#include <algorithm>
#include <cstdlib>
#include <iostream>

#include "cli/stopwatch.h"
#include "programs/benchmark/cases.h"
#include "programs/benchmark/heap.h"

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

double timeOf(const Step& step, std::size_t frame) {
  Stopwatch watch;
  step(frame);
  return watch.lap();
}

// The rival runs before every step, so that a change in the machine's pace cancels. It is half the
// frames ahead, so that neither finds its input in the cache.
void measure(benchmark::State& state, const Input& input, const Contender& contender) {
  const Clouds& clouds = cloudsOf(input);
  const Step peer = (contender.rival ? contender.rival : voxelGrid().start)(clouds);
  const bool has_peer = contender.rival || input.fits_voxel_grid;
  const Step step = contender.start(clouds);
  const HeapUse first = watchHeap([&] { step(0); });
  double warming = 0;
  for (std::size_t frame = 0; frame < clouds.size() && warming < 100; ++frame) {
    warming += timeOf(step, frame);
  }
  const HeapUse running = watchHeap([&] { step(0); });
  std::vector<double> peer_times;
  std::vector<double> times;
  for (std::size_t frame = 1; state.KeepRunning(); ++frame) {
    if (has_peer) {
      peer_times.push_back(timeOf(peer, (frame + clouds.size() / 2) % clouds.size()));
    }
    times.push_back(timeOf(step, frame % clouds.size()));
  }

  const double median = detail::quantile(times, 0.5);
  const auto points = static_cast<double>(clouds[0]->size());
  state.counters["median_ms"] = median;
  state.counters["p99_ms"] = detail::quantile(times, 0.99);
  if (has_peer) {
    std::vector<double> ratios(times.size());
    std::transform(peer_times.begin(), peer_times.end(), times.begin(), ratios.begin(),
                   std::divides<>());
    state.counters[contender.rival ? "x_rival" : "x_VoxelGrid"] = detail::quantile(ratios, 0.5);
  }
  state.counters["ns_a_point"] = 1e6 * median / points;
  state.counters["peak_B_a_point"] = static_cast<double>(first.peak_bytes) / points;
  if (contender.rival) {
    state.counters["rivals_B_a_point"] =
        static_cast<double>(watchHeap([&] { peer(0); }).peak_bytes) / points;
  }
  state.counters["allocations"] = static_cast<double>(running.allocations);
}

void add(const Input& input, const std::vector<Contender>& contenders) {
  for (const Contender& contender : contenders) {
    benchmark::RegisterBenchmark((input.name + "/" + contender.name).c_str(), measure, input,
                                 contender)
        ->Unit(benchmark::kMillisecond);
  }
}

void addAll(const std::vector<Input>& scans) {
  const Contender rms = sampler("rms", "rms");
  for (const Input& input : scans) {
    add(input, {voxelGrid(), centroidGrid()});
    add(thinned(input, 0.2F), neighbourNamesakes());
    add(input, samplers());
    if (!input.sensor.empty()) {
      add(input, {sampler("rms_sensor_model", "rms", {{"sensor", input.sensor}})});
    }
    add(input, narrowVectors());
  }
  add(shuffled(scans[0]), {voxelGrid(), rms, centroidGrid()});
  add(submapOf(scans[0]), {centroidGrid()});
  for (const std::size_t points : {100'000, 1'000'000, 10'000'000}) {
    add(tiled(scans[0], points), {rms, centroidGrid()});
    add(tiled(thinned(scans[0], 0.2F), points), {neighbourNamesakes()[1]});
  }
  for (const Input& input : worstShapes()) {
    add(input, {rms});
  }
}

constexpr const char* kHelp =
    "Usage: pcl_rms_benchmark [DATA_DIR] [flags]\n\n"
    "Times every sampler and namesake beside PCL's classes, on the real scans in DATA_DIR or\n"
    "$PCL_RMS_DATA_DIR, or else on simulated ones. --registration times whole jobs of PCL's GICP,\n"
    "NDT and ICP instead, in a few minutes. The other flags are Google Benchmark's:\n\n";

}  // namespace
}  // namespace pcl_rms::tools

int main(int argc, char** argv) try {
  if (std::find(argv, argv + argc, std::string("--help")) != argv + argc) {
    std::cout << pcl_rms::tools::kHelp;
  }
  const auto left =
      static_cast<int>(std::remove(argv, argv + argc, std::string("--registration")) - argv);
  const bool registers = std::exchange(argc, left) != left;
  benchmark::Initialize(&argc, argv);
  const bool has_folder = argc == 2 && argv[1][0] != '-';
  if (!has_folder && benchmark::ReportUnrecognizedArguments(argc, argv)) {
    return 2;
  }
  const char* data = has_folder ? argv[1] : std::getenv("PCL_RMS_DATA_DIR");
  if (registers) {
    pcl_rms::tools::compareRegistrations(data != nullptr ? data : "");
    return 0;
  }
  pcl_rms::tools::addAll(pcl_rms::tools::scanInputs(data != nullptr ? data : ""));
  return benchmark::RunSpecifiedBenchmarks() > 0 ? 0 : 1;
} catch (const std::exception& error) {
  std::cerr << "pcl_rms_benchmark: " << error.what() << "\n";
  return 1;
}
