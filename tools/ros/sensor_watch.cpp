#include "sensor_watch.h"

#include <pcl_rms/detail/quantile.h>

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

namespace pcl_rms::node {
namespace {

constexpr std::size_t kRecent = 30;
/// Fewer clouds show no pattern.
constexpr std::size_t kEnough = 12;

/// The sensor's period. Under a steady overload every gap is two or three of them.
double periodOf(const std::vector<double>& gaps) {
  std::vector<double> shortest;
  std::copy_if(gaps.begin(), gaps.end(), std::back_inserter(shortest),
               [most = 1.25 * detail::quantile(gaps, 0.25)](double gap) { return gap < most; });
  const double usual = detail::quantile(shortest);
  for (int parts = 1; parts <= 3 && gaps.size() >= kEnough; ++parts) {
    const auto is_whole = [&](double gap) {
      return std::abs(std::remainder(gap * parts / usual, 1)) < 0.2;
    };
    const std::size_t whole = std::count_if(gaps.begin(), gaps.end(), is_whole);
    if (10 * whole >= 9 * gaps.size()) {
      return usual / parts;
    }
  }
  return usual;
}

}  // namespace

void SensorWatch::see(const Cloud& cloud) {
  if (std::exchange(is_paused_, false)) {
    recent_.clear();
  } else if (recent_.size() == kRecent) {
    recent_.pop_front();
  }
  recent_.push_back(cloud);
}

double SensorWatch::period() const {
  return (last().arrival - recent_.front().arrival) /
         static_cast<double>(std::max<std::size_t>(recent_.size() - 1, 1));
}

double SensorWatch::load() const {
  const double busy = std::accumulate(recent_.begin(), recent_.end() - 1, 0.0,
                                      [](double sum, const Cloud& c) { return sum + c.seconds; });
  return recent_.size() < kEnough ? 0 : busy / (last().arrival - recent_.front().arrival);
}

double SensorWatch::missingShare() const {
  std::vector<double> gaps;
  std::vector<double> waits;
  for (std::size_t i = 1; i < recent_.size(); ++i) {
    if (recent_[i].stamp > recent_[i - 1].stamp) {
      gaps.push_back(static_cast<double>(recent_[i].stamp - recent_[i - 1].stamp));
      waits.push_back(recent_[i].arrival - recent_[i - 1].arrival);
    }
  }
  if (gaps.size() < 3) {
    return 0;
  }
  // A long gap for which nobody had to wait is a step of the clock, if it is rare.
  const double usual_gap = detail::quantile(gaps);
  const double usual_wait = detail::quantile(waits);
  std::vector<double> steady;
  for (std::size_t i = 0; i < gaps.size(); ++i) {
    if (gaps[i] <= 1.6 * usual_gap || gaps[i] * usual_wait < 1.6 * usual_gap * waits[i]) {
      steady.push_back(gaps[i]);
    }
  }
  gaps = steady.size() + 2 >= gaps.size() ? steady : gaps;
  const double period = periodOf(gaps);
  double sent = 0;
  for (const double gap : gaps) {
    sent += std::max(1.0, std::floor(gap / period + 0.3));
  }
  return 1 - static_cast<double>(gaps.size()) / sent;
}

std::vector<std::string> SensorWatch::warnings(double now, bool is_steady) const {
  constexpr double kMemory = 5;
  constexpr double kFewMissing = 0.05;
  std::vector<std::string> found;
  if (const double missing = is_steady && !is_paused_ ? missingShare() : 0; missing > kFewMissing) {
    found.push_back("by their stamps, " + std::to_string(std::lround(100 * missing)) +
                    " % of the clouds were dropped on their way here");
  }
  const auto is_refused = [](const Cloud& cloud) { return !cloud.error.empty(); };
  const auto refused = std::find_if(recent_.rbegin(), recent_.rend(), is_refused);
  if (refused != recent_.rend() && now - refused->arrival < kMemory + 2 * period()) {
    found.push_back(std::to_string(std::count_if(refused, recent_.rend(), is_refused)) +
                    " of the last " + std::to_string(recent_.size()) + " clouds were refused" +
                    (is_refused(last()) ? "" : ": " + refused->error));
  }
  return found;
}

}  // namespace pcl_rms::node
