#include <pcl_rms/rms_filter.h>

#include <iostream>

#include "cli/stopwatch.h"
#include "cli/text.h"
#include "evaluation/measures.h"
#include "programs/benchmark/cases.h"
#include "simulation/worlds.h"
#include "trials/nanoflann_tree.h"
#include "trials/trial.h"

namespace pcl_rms::tools {
namespace {

constexpr float kUsersLeaf = 0.4F;
constexpr std::size_t kScans = 13;

/// Scans to register one after the other, each to the one before or to a map.
struct Job {
  std::vector<Surfels::Ptr> scans;
  Surfels::Ptr map;
  Poses poses;  ///< The right ones.
};

enum class Filter { VoxelGrid, None, Rms, RmsWithCovariances };

/// A user's program, and what it did with each scan.
struct Program {
  /// Everything that the user waits for is timed.
  void process(const Job& job, std::size_t i) {
    Stopwatch watch;
    const bool is_rms = filter == Filter::Rms || filter == Filter::RmsWithCovariances;
    const Surfels::Ptr dense = filter == Filter::None ? job.scans[i]
                               : is_rms && job.map    ? nullptr
                                                      : centroidsOf(job.scans[i], kUsersLeaf);
    const Pair pair{is_rms ? Surfels::Ptr(new Surfels) : dense,
                    job.map ? job.map : std::exchange(before, dense), job.poses[i]};
    if (is_rms) {
      rms.setLeafSize(kUsersLeaf, kUsersLeaf, kUsersLeaf);
      rms.setInputCloud(job.scans[i]);
      rms.filter(*pair.source);
      registrar.sampler = filter == Filter::RmsWithCovariances ? &rms : nullptr;
    }
    const double filtering = watch.lap();
    if (pair.target) {
      runs.push_back(
          attempt(registrar, pair, pair.pose * guessError(i, 0.25, 0.3), 1, !job.map || i == 0));
      runs.back().milliseconds += filtering;
      runs.back().metres = (runs.back().pose.translation() - pair.pose.translation()).norm();
    }
  }

  std::string name;
  Filter filter;
  Registrar registrar;
  pcl::RMSFilter<Surfel> rms{};
  Surfels::Ptr before{};
  std::vector<Outcome> runs{};
};

/// The map is of every second scan, whole, and the others are registered to it.
Job jobOf(const Sequence& drive, bool in_map, bool is_exact) {
  Notes notes;
  Job job{{}, in_map ? Surfels::Ptr(new Surfels) : nullptr, {}};
  for (std::size_t i = 0; i < std::min(drive.size(), in_map ? 2 * kScans : kScans); ++i) {
    const Surfels::Ptr scan = surfelsOf(drive.read(i, notes));
    if (in_map && i % 2 == 0) {
      *job.map += *movedBy(drive.truth[i], *scan);
    } else {
      job.scans.push_back(scan);
      job.poses.push_back(in_map || i == 0 ? drive.truth[i]
                                           : drive.truth[i - 1].inverse() * drive.truth[i]);
    }
  }
  const Surfels::Ptr voxels = in_map ? centroidsOf(job.map, 0.2) : nullptr;
  for (std::size_t i = in_map ? 0 : 1; i < job.scans.size() && !is_exact; ++i) {
    job.poses[i] = finePose(job.scans[i], in_map ? voxels : job.scans[i - 1], job.poses[i]);
  }
  return job;
}

void addRows(const Job& job, const std::string& base, std::vector<Row>& table) {
  std::vector<Program> programs{
      {"", Filter::VoxelGrid, {base, Wrapping::Plain}},
      {"Accelerated", Filter::VoxelGrid, {base, Wrapping::Accelerated}},
      {"Accelerated with no VoxelGrid", Filter::None, {base, Wrapping::Accelerated}},
      {"plain behind RMSFilter", Filter::Rms, {base, Wrapping::Plain}}};
  if (base == "GICP") {
    programs.push_back(
        {"the same with handOverCovariances", Filter::RmsWithCovariances, {base, Wrapping::Plain}});
  }
  const bool has_rival = kHasNanoflann && base != "NDT";  // Its search cannot be replaced.
  if (has_rival) {
    programs.push_back({"plain with nanoflann", Filter::VoxelGrid, {base, Wrapping::Nanoflann}});
  }
  for (std::size_t i = 0; i < job.scans.size(); ++i) {
    for (Program& program : programs) {
      program.process(job, i);
    }
  }
  const auto add = [&](const std::string& name, const Program& plain, const Program& ours) {
    const std::ptrdiff_t first = job.map ? 1 : 0;
    table.push_back(Cell{{plain.runs.begin() + first, plain.runs.end()},
                         {ours.runs.begin() + first, ours.runs.end()}}
                        .row(base + ", " + name));
    if (job.map && &ours == &programs[1]) {
      table.push_back(Cell{{plain.runs[0]}, {ours.runs[0]}}.row("the same, first scan"));
    }
  };
  for (std::size_t i = 1; i < programs.size(); ++i) {
    add(programs[i].name, programs[0], programs[i]);
  }
  if (has_rival) {
    add("Accelerated against that", programs.back(), programs[1]);
  }
}

}  // namespace

void compareRegistrations(const std::string& data_folder) {
  const std::vector<std::string> real{"kitti_00", "kitti_road"};
  for (const std::string& name : data_folder.empty() ? std::vector<std::string>{"street"} : real) {
    const Sequence drive = data_folder.empty()
                               ? makeWorld(name, 1, 46).sequence().part(20, 26)
                               : openWithPoses(Path(data_folder) / "sequences" / name);
    for (const bool in_map : {false, true}) {
      const Job job = jobOf(drive, in_map, data_folder.empty());
      std::cout << name << (data_folder.empty() ? ", simulated, " : ", real, ")
                << (in_map ? "in a map of " + toText(job.map->size()) + " points" : "scan to scan")
                << ":\n\n";
      std::vector<Row> table{Cell::heads()};
      for (const char* base : {"GICP", "NDT", "ICP"}) {
        addRows(job, base, table);
      }
      std::cout << formatTable(table) << "\n" << std::flush;
    }
  }
}

}  // namespace pcl_rms::tools
