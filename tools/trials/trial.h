#pragma once
// A plain registration class and a wrapped one, side by side in every case.

#include <map>

#include "cli/table.h"
#include "trials/cases.h"

namespace pcl_rms::tools {

/// Of one run, with the clouds' setters. Lengths are means over the source's points.
struct Outcome {
  Pose pose;
  double metres;  ///< From the right pose.
  bool is_lost;
  double milliseconds;
  bool ran_our_loops;
};

Outcome attempt(const Registrar& registrar, const Pair& pair, const Pose& guess, double scale,
                bool sets_target = true);

/// Of two programs on the same pairs.
struct Cell {
  void operator+=(const Cell& other);
  /// Whether ours is lost more often, or is further off by more than chance explains.
  bool isLessExact() const;
  /// By more than a tenth.
  bool isSlower() const;
  /// The errors are of the runs that neither lost.
  Row row(const std::string& name) const;
  static Row heads();

  std::vector<Outcome> plain, ours;
  // What shuffling the points did to the plain class, where ours was worse.
  double spread = 0;  ///< The sum of the distances from its first pose, and of rounding.
  int shuffled_losses = 0;
};

struct TrialSettings {
  std::string only;  ///< A regular expression that a cell's name must hold.
  std::uint32_t first_seed = 1;
  std::uint32_t seeds = 4;
  Wrapping wrapping = Wrapping::Accelerated;
  std::size_t jobs = 0;
};

/// By their names, which are "sensor, density, overlap, guess, base".
std::map<std::string, Cell> runTrial(const std::vector<Sensor>& sensors,
                                     const TrialSettings& settings);

}  // namespace pcl_rms::tools
