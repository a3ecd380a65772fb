#include "programs/benchmark/registration.h"

#include <pcl_rms/rms_filter.h>

#include <iostream>

#include "cli/stopwatch.h"
#include "cli/table.h"
#include "cli/text.h"
#include "evaluation/measures.h"
#include "simulation/worlds.h"
#include "trials/registrations.h"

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

/// A user's program, and its sums over the scans.
struct Program {
  /// Everything that the user waits for is timed.
  void process(const Job& job, std::size_t i) {
    Stopwatch watch;
    const bool is_rms = filter == Filter::Rms || filter == Filter::RmsWithCovariances;
    const Surfels::Ptr dense = filter == Filter::None ? job.scans[i]
                               : is_rms && job.map    ? nullptr
                                                      : centroidsOf(job.scans[i], kUsersLeaf);
    const Surfels::Ptr target = job.map ? job.map : before;
    before = dense;
    if (!target) {
      return;
    }
    if (!job.map || i == 0) {
      registration->setInputTarget(target);
    }
    const Surfels::Ptr source = is_rms ? Surfels::Ptr(new Surfels) : dense;
    if (is_rms) {
      rms.setLeafSize(kUsersLeaf, kUsersLeaf, kUsersLeaf);
      rms.setInputCloud(job.scans[i]);
      rms.filter(*source);
    }
    registration->setInputSource(source);
    if (filter == Filter::RmsWithCovariances) {
      handOver(rms, *registration);
    }
    const Pose pose = registered(*registration, job.poses[i] * guessError(i, 0.25, 0.3));
    milliseconds.push_back(watch.lap());
    metres.push_back((pose.translation() - job.poses[i].translation()).norm());
  }

  std::string name;
  Filter filter;
  PclRegistration::Ptr registration;
  pcl::RMSFilter<Surfel> rms{};
  Surfels::Ptr before{};
  std::vector<double> milliseconds{}, metres{};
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
  const auto made = [&](Wrapping wrapping) { return makeRegistration(base, wrapping); };
  std::vector<Program> programs{
      {"plain", Filter::VoxelGrid, made(Wrapping::Plain)},
      {"Accelerated", Filter::VoxelGrid, made(Wrapping::Accelerated)},
      {"Accelerated, no VoxelGrid", Filter::None, made(Wrapping::Accelerated)},
      {"plain, RMSFilter", Filter::Rms, made(Wrapping::Plain)}};
  if (base == "GICP") {
    programs.push_back({"plain, RMSFilter, handOverCovariances", Filter::RmsWithCovariances,
                        made(Wrapping::Plain)});
  }
  for (std::size_t i = 0; i < job.scans.size(); ++i) {
    for (Program& program : programs) {
      program.process(job, i);
    }
  }
  const auto later = [](const Program& program) {
    return Summary({program.milliseconds.begin() + 1, program.milliseconds.end()}).mean;
  };
  for (const Program& program : programs) {
    table.push_back({base, program.name, fixed(program.milliseconds[0], 0),
                     fixed(programs[0].milliseconds[0] / program.milliseconds[0], 1),
                     fixed(later(program), 0), fixed(later(programs[0]) / later(program), 1),
                     fixed(1000 * Summary(program.metres).mean, 1),
                     fixed(1000 * Summary(program.metres).max, 0)});
  }
}

}  // namespace

void compareRegistrations(const std::string& data_folder) {
  const std::vector<std::string> real{"kitti_00", "kitti_road"};
  for (const std::string& name : data_folder.empty() ? std::vector<std::string>{"street"} : real) {
    const Sequence drive = data_folder.empty() ? makeWorld(name, 1, 46).sequence().part(20, 26)
                                               : realSequence(data_folder, name);
    for (const bool in_map : {false, true}) {
      const Job job = jobOf(drive, in_map, data_folder.empty());
      std::cout << name << (data_folder.empty() ? ", simulated, " : ", real, ")
                << (in_map ? "in a map of " + toText(job.map->size()) + " points" : "scan to scan")
                << ":\n\n";
      std::vector<Row> table{{"class", "program", "first scan (ms)", "times as fast",
                              "later scans (ms)", "times as fast", "error (mm)", "worst"}};
      for (const char* base : {"GICP", "NDT", "ICP"}) {
        addRows(job, base, table);
      }
      std::cout << formatTable(table) << "\n" << std::flush;
    }
  }
}

}  // namespace pcl_rms::tools
