#include "cli/command.h"

#include <iostream>

#include "cli/progress.h"
#include "cli/text.h"
#include "formats/scan_file.h"
#include "simulation/worlds.h"

namespace pcl_rms::tools {
namespace {

void writeSequence(const World& world, const Path& folder) {
  const auto file = [&](std::size_t frame) {
    return folder / "scans" / (toText(1'000'000 + frame).substr(1) + ".pcd");
  };
  if (std::filesystem::exists(file(world.poses.size()))) {
    throw std::runtime_error(
        printable(folder.string()) +
        " holds a longer sequence, whose end would remain; choose another folder");
  }
  std::filesystem::create_directories(folder / "scans");
  Progress progress(world.poses.size());
  Notes notes;
  for (std::size_t frame = 0; frame < world.poses.size(); ++frame) {
    writeScan(file(frame), world.scan(frame), {}, notes);
    progress.step();
  }
  writeFile(folder / "poses.txt", formatKitti(fromFirst(world.poses)));
}

int simulate(const Arguments& arguments) {
  const Path output = arguments.text("OUTPUT");
  const bool one_scan = isScanName(output) && !std::filesystem::is_directory(output);
  const int frames = arguments.has("frames") ? arguments.integer("frames", 1, 1, 100'000) : 0;
  if (one_scan && frames > 1) {
    throw std::invalid_argument("--frames needs a folder as OUTPUT");
  }
  World world = makeWorld(arguments.choice("world", kWorldNames),
                          arguments.integer("seed", 1, 0, 2'147'483'647), one_scan ? 1 : frames);
  if (arguments.has("traffic")) {
    if (arguments.text("world") != "road" && arguments.text("world") != "tunnel") {
      throw std::invalid_argument("--traffic is only for --world road or tunnel");
    }
    world.addTraffic();
  }
  Lidar& lidar = world.lidar;
  if (arguments.has("pattern")) {
    const bool spins = arguments.choice("pattern", {"spinning", "mid360"}) == "spinning";
    if (spins != (lidar.pattern == Lidar::Pattern::Spinning)) {
      lidar = spins ? Lidar{16, 1800, 30, 0, 100, 0.02} : Lidar::mid360();
    }
  }
  lidar.rows = arguments.integer("rows", lidar.rows, 2, 1024);
  lidar.columns = arguments.integer("columns", lidar.columns, 4, 16'384);
  lidar.fov_degrees = arguments.number("fov", lidar.fov_degrees, 1, 160);
  lidar.range = arguments.number("range", lidar.range, 0.1, 1000);
  lidar.noise = arguments.number("noise", lidar.noise, 0, 1);

  Notes notes;
  if (one_scan) {
    writeScan(output, world.scan(0), {}, notes);
  } else {
    writeSequence(world, output);
  }
  warn(notes);
  std::cout << "Wrote " << world.poses.size() << " simulated " << (one_scan ? "scan" : "scans")
            << " of " << lidar.rows << " x " << lidar.columns << " points to " << output.string()
            << "\n";
  return 0;
}

}  // namespace

Command programCommand() {
  return {"pcl_rms_simulate",
          {"OUTPUT"},
          "Casts the rays of a LiDAR. A file name such as scan.pcd gets one scan; any other\n"
          "OUTPUT is a folder that gets scans/ and the exact poses.txt.",
          {{"World",
            {{"world", "NAME",
              "street, corridors (a loop with a round room), hall (a climb), lawn, road, stairs or "
              "tunnel (street)"},
             {"traffic", "", "road, tunnel: two lorries and a car keep pace"},
             {"frames", "N",
              "scans of a sequence (100, 258, 200, 300, 100, 620 and 150 for those worlds)"},
             {"seed", "N", "moves small features, the path's sway and the noise (1)"}}},
           {"Sensor (each world has its own)",
            {{"pattern", "spinning|mid360", "fixed beams, or a Livox Mid-360's, which stairs has"},
             {"rows", "N", "beams"},
             {"columns", "N", "points of a beam in one scan"},
             {"fov", "DEGREES", "vertical field of view"},
             {"range", "M", "furthest return"},
             {"noise", "M", "standard deviation of the range"}}}},
          simulate};
}

}  // namespace pcl_rms::tools
