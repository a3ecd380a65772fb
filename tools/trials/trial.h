#pragma once
// A plain registration class and a wrapped one, side by side in every case.

#include <map>

#include "trials/cases.h"

namespace pcl_rms::tools {

/// Of one run, with the clouds' setters.
struct Outcome {
  double metres;  ///< From the right pose.
  bool is_lost;
  double milliseconds;
};

Outcome attempt(PclRegistration& registration, const Pair& pair, const Pose& guess, double scale);

/// Sums over the seeds. The errors are of the runs that neither class lost.
struct Tally {
  int lost = 0;
  double metres = 0;
  double milliseconds = 0;
};

struct Cell {
  void add(const Outcome& of_plain, const Outcome& of_ours);
  void operator+=(const Cell& other);
  /// Whether ours is lost more often, or has over 1.5 times the error and more than the noise.
  bool isLessExact() const;
  /// By more than a timing's own scatter.
  bool isSlower() const { return ours.milliseconds > 1.2 * plain.milliseconds; }

  double noise = 0;
  int runs = 0;
  int compared = 0;
  Tally plain, ours;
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
