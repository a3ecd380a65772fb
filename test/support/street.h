#pragma once

#include "cli/text.h"
#include "formats/positions.h"
#include "simulation/worlds.h"
#include "support/scans.h"
#include "support/workbench.h"

namespace pcl_rms::test {

/// Small scans of a simulated street, to be saved as users have them.
class Street : public Workbench {
 protected:
  static constexpr tools::Stamp kStart = 1'700'000'000'050'000'000;

  Street() { world.lidar = {24, 160, 32, -8, 80, 0.002}; }

  static tools::Stamp stampOf(std::size_t frame) {
    return kStart + tools::kSecond / 10 * static_cast<tools::Stamp>(frame);
  }

  /// Saves scans, each under the name that `name` gives its number.
  template <typename Name>
  void save(std::size_t count, const Name& name) const {
    for (std::size_t i = 0; i < count; ++i) {
      write(name(i), formatted(name(i), world.scan(i)));
    }
  }
  void saveStamped(std::size_t count, const std::string& folder) const {
    save(count,
         [&](std::size_t i) { return folder + "/" + tools::paddedStamp(stampOf(i)) + ".pcd"; });
  }

  tools::Trajectory truth(std::size_t count) const {
    tools::Trajectory trajectory{tools::fromFirst(world.poses), {}};
    trajectory.poses.resize(count);
    while (trajectory.times.size() < count) {
      trajectory.times.push_back(stampOf(trajectory.times.size()));
    }
    return trajectory;
  }

  static std::string odometry(const std::string& arguments) {
    return "pcl_rms_odometry --pipeline gicp " + arguments;
  }

  /// The first run's cell in a row of the odometry's table; NaN for a dash.
  static double cell(const std::string& table, const std::string& row) {
    const std::size_t start = table.find('|', table.find("| " + row) + 1) + 1;
    const std::string text = table.substr(start, table.find('|', start) - start);
    return tools::toNumber<double>(tools::trim(text)).value_or(NAN);
  }

  tools::World world = tools::makeWorld("street", 5, 12);
};

}  // namespace pcl_rms::test
