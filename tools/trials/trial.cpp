#include "trials/trial.h"

#include <random>
#include <regex>

#include "cli/jobs.h"
#include "cli/progress.h"
#include "cli/stopwatch.h"
#include "cli/text.h"
#include "evaluation/measures.h"

namespace pcl_rms::tools {
namespace {

constexpr double kRounding = 1e-4;  ///< Of the scale.
constexpr int kShuffles = 3;

double apart(const Surfels& points, const Pose& a, const Pose& b) {
  double sum = 0;
  for (const Surfel& point : points) {
    sum += ((a.matrix() - b.matrix()) * point.getVector3fMap().cast<double>().homogeneous()).norm();
  }
  return sum / static_cast<double>(std::max<std::size_t>(points.size(), 1));
}

template <typename Measure>
Summary summaryOf(const std::vector<Outcome>& runs, const Measure& measure) {
  std::vector<double> values(runs.size());
  std::transform(runs.begin(), runs.end(), values.begin(), std::mem_fn(measure));
  return Summary(values);
}

int lossesIn(const std::vector<Outcome>& runs) {
  return static_cast<int>(std::count_if(runs.begin(), runs.end(), std::mem_fn(&Outcome::is_lost)));
}

/// The runs of the first in which neither is lost.
std::vector<Outcome> held(const std::vector<Outcome>& runs, const std::vector<Outcome>& others) {
  std::vector<Outcome> kept;
  std::copy_if(runs.begin(), runs.end(), std::back_inserter(kept), [&](const Outcome& run) {
    return !run.is_lost && !others[&run - runs.data()].is_lost;
  });
  return kept;
}

Cell compare(const std::string& base, Wrapping wrapping, Pair pair, const Pose& guess,
             double scale) {
  const auto run = [&](Wrapping way) { return attempt({base, way, scale}, pair, guess, scale); };
  Cell cell{{run(Wrapping::Plain)}, {run(wrapping)}, kRounding * scale};
  std::mt19937 random;
  for (int shuffle = 0; shuffle < kShuffles && cell.isLessExact(); ++shuffle) {
    for (Surfels::Ptr* cloud : {&pair.source, &pair.target}) {
      *cloud = (*cloud)->makeShared();
      std::shuffle((*cloud)->begin(), (*cloud)->end(), random);
      for (Surfel& point : **cloud) {  // As the centroids of a shuffled scan differ.
        point.x = std::nextafter(point.x, random() % 2 == 0 ? HUGE_VALF : -HUGE_VALF);
      }
    }
    const Outcome again = run(Wrapping::Plain);
    cell.spread = std::max(cell.spread, apart(*pair.source, again.pose, cell.plain[0].pose));
    cell.shuffled_losses |= static_cast<int>(again.is_lost);
  }
  return cell;
}

}  // namespace

Outcome attempt(const Registrar& registrar, const Pair& pair, const Pose& guess, double scale,
                bool sets_target) {
  Stopwatch watch;
  const Pose pose = registrar.align(pair.source, sets_target ? pair.target : nullptr, guess);
  const double milliseconds = watch.lap();
  Pose error = pair.pose.inverse() * pose;
  error.translation() /= scale;
  return {pose, apart(*pair.source, pose, pair.pose), isLost(error), milliseconds,
          registrar.report != nullptr && registrar.report->mode != AlignMode::Plain};
}

void Cell::operator+=(const Cell& other) {
  plain.insert(plain.end(), other.plain.begin(), other.plain.end());
  ours.insert(ours.end(), other.ours.begin(), other.ours.end());
  spread += other.spread;
  shuffled_losses += other.shuffled_losses;
}

bool Cell::isLessExact() const {
  const std::vector<Outcome> of_ours = held(ours, plain);
  const double excess = summaryOf(of_ours, &Outcome::metres).mean -
                        summaryOf(held(plain, ours), &Outcome::metres).mean;
  return lossesIn(ours) > lossesIn(plain) + shuffled_losses ||
         excess * static_cast<double>(of_ours.size()) > spread;
}

bool Cell::isSlower() const {
  return summaryOf(ours, &Outcome::milliseconds).mean >
         1.1 * summaryOf(plain, &Outcome::milliseconds).mean;
}

Row Cell::heads() {
  return {"case",          "runs",
          "by our loops",  "lost, plain",
          "ours",          "error, plain (mm)",
          "ours",          "time, plain (ms)",
          "times as fast", "the slowest run"};
}

Row Cell::row(const std::string& name) const {
  const auto error = [](const std::vector<Outcome>& runs) {
    return runs.empty() ? "" : significant(1000 * summaryOf(runs, &Outcome::metres).mean, 3);
  };
  const Summary theirs = summaryOf(plain, &Outcome::milliseconds);
  const Summary own = summaryOf(ours, &Outcome::milliseconds);
  return {name,
          toText(ours.size()),
          toText(std::count_if(ours.begin(), ours.end(), std::mem_fn(&Outcome::ran_our_loops))),
          toText(lossesIn(plain)),
          toText(lossesIn(ours)),
          error(held(plain, ours)),
          error(held(ours, plain)),
          significant(theirs.mean, 3),
          fixed(theirs.mean / own.mean, 1),
          fixed(theirs.max / own.max, 1)};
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
          const Cell cell = compare(base, settings.wrapping, pair,
                                    trialGuess(pair, guess, sensor.scale, seed), sensor.scale);
          const std::lock_guard lock(mutex);
          cells[name] += cell;
        }
      }
    }
    progress.step();
  });
  return cells;
}

}  // namespace pcl_rms::tools
