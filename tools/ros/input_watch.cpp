#include "input_watch.h"

#include <algorithm>
#include <cmath>
#include <vector>

namespace pcl_rms::node {

void InputWatch::see(double now, std::int64_t stamp_nanoseconds) {
  constexpr std::size_t kRecent = 30;
  recent_.push_back({now, stamp_nanoseconds});
  if (recent_.size() > kRecent) {
    recent_.pop_front();
  }
  last_ = now;
}

double InputWatch::missingShare() const {
  std::vector<double> gaps;
  for (std::size_t i = 1; i < recent_.size(); ++i) {
    if (recent_[i].stamp > recent_[i - 1].stamp) {
      gaps.push_back(static_cast<double>(recent_[i].stamp - recent_[i - 1].stamp));
    }
  }
  if (gaps.size() < 3) {
    return 0;
  }
  std::sort(gaps.begin(), gaps.end());
  const double period = gaps[gaps.size() / 4];
  double sent = 0;
  for (const double gap : gaps) {
    sent += std::max(1.0, std::floor(gap / period + 0.3));
  }
  return 1 - static_cast<double>(gaps.size()) / sent;
}

InputWatch::Report InputWatch::report(double now, bool is_connected) {
  constexpr double kPatience = 2;
  const auto whole = [](double value) { return std::to_string(std::lround(value)); };
  Report report;
  report.age = last_ ? std::optional(now - *last_) : std::nullopt;
  if (!is_connected) {
    recent_.clear();  // What was sent meanwhile was not dropped.
    connected_since_.reset();
    return report;
  }
  const double since = connected_since_.value_or(now);
  connected_since_ = since;
  const double silence = now - std::max(since, last_.value_or(since));
  const double span = recent_.empty() ? 0 : recent_.back().time - recent_.front().time;
  const double period = span > 0 ? span / static_cast<double>(recent_.size() - 1) : 0;
  if (silence > std::max(kPatience, 5 * period)) {
    report.hertz = 0;
    report.warning = "the input is connected, but no cloud has come for " + whole(silence) + " s";
    return report;
  }
  report.hertz = period > 0 ? std::optional(1 / period) : std::nullopt;
  if (const double missing = missingShare(); missing > 0.05) {
    report.warning = "by their stamps, " + whole(100 * missing) +
                     " % of the clouds were dropped on their way here";
  }
  return report;
}

}  // namespace pcl_rms::node
