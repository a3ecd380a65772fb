#include "trials/trial.h"

#include <regex>

#include "cli/jobs.h"
#include "cli/progress.h"
#include "cli/stopwatch.h"
#include "cli/text.h"
#include "evaluation/measures.h"

namespace pcl_rms::tools {

Outcome attempt(PclRegistration& registration, const Pair& pair, const Pose& guess, double scale) {
  Stopwatch watch;
  registration.setInputTarget(pair.target);
  registration.setInputSource(pair.source);
  Pose error = pair.pose.inverse() * registered(registration, guess);
  const double metres = error.translation().norm();
  error.translation() /= scale;
  return {metres, isLost(error), watch.lap()};
}

void Cell::add(const Outcome& of_plain, const Outcome& of_ours) {
  const bool compares = !of_plain.is_lost && !of_ours.is_lost;
  const auto tally = [&](const Outcome& run) {
    return Tally{static_cast<int>(run.is_lost), compares ? run.metres : 0, run.milliseconds};
  };
  *this += {noise, 1, static_cast<int>(compares), tally(of_plain), tally(of_ours)};
}

void Cell::operator+=(const Cell& other) {
  const auto sum = [](const Tally& a, const Tally& b) {
    return Tally{a.lost + b.lost, a.metres + b.metres, a.milliseconds + b.milliseconds};
  };
  *this = {noise, runs + other.runs, compared + other.compared, sum(plain, other.plain),
           sum(ours, other.ours)};
}

bool Cell::isLessExact() const {
  return ours.lost > plain.lost || ours.metres > std::max(1.5 * plain.metres, compared * noise);
}

std::map<std::string, Cell> runTrial(const std::vector<Sensor>& sensors,
                                     const TrialSettings& settings) {
  const std::regex only(settings.only);
  std::map<std::string, Cell> cells;
  std::mutex mutex;
  Progress progress(sensors.size() * settings.seeds);
  runJobs(sensors.size() * settings.seeds, settings.jobs, [&](std::size_t job) {
    const Sensor& sensor = sensors[job % sensors.size()];
    const auto seed = static_cast<std::uint32_t>(settings.first_seed + job / sensors.size());
    Pair whole;
    for (std::size_t i = 0; i < kDensities.size() * kOverlaps.size(); ++i) {
      const std::string& density = kDensities[i / kOverlaps.size()];
      const std::string& overlap = kOverlaps[i % kOverlaps.size()];
      Pair pair;
      for (const std::string& guess : kGuesses) {
        for (const std::string& base : kBases) {
          const std::string name = join({sensor.name, density, overlap, guess, base}, ", ");
          if (!std::regex_search(name, only)) {
            continue;
          }
          whole = whole.source ? whole : sensor.pair(seed);
          pair = pair.source ? pair : trialPair(whole, density, overlap, sensor.scale, seed);
          const auto run = [&](Wrapping wrapping) {
            return attempt(*makeRegistration(base, wrapping, sensor.scale), pair,
                           trialGuess(pair, guess, sensor.scale, seed), sensor.scale);
          };
          const Outcome plain = run(Wrapping::Plain);
          const Outcome ours = run(settings.wrapping);
          const std::lock_guard lock(mutex);
          cells[name].noise = sensor.noise;
          cells[name].add(plain, ours);
        }
      }
    }
    progress.step();
  });
  return cells;
}

}  // namespace pcl_rms::tools
