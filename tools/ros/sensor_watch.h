#pragma once

#include <cstdint>
#include <deque>
#include <string>
#include <vector>

namespace pcl_rms::node {

/// Whether one sensor's clouds arrive and are sampled as they should be. Times are seconds on a
/// steady clock.
class SensorWatch {
 public:
  struct Cloud {
    double arrival;
    std::int64_t stamp;  ///< In nanoseconds.
    double seconds;      ///< That it took to sample.
    std::string error;   ///< Why it was refused; else empty.
  };

  void see(const Cloud& cloud);
  /// What is sent from now until the next cloud is not missed.
  void pause() { is_paused_ = true; }

  /// These need a cloud to have been seen.
  const Cloud& last() const { return recent_.back(); }
  /// Between arrivals; 0 if it is not known.
  double period() const;
  /// The share of the time that its clouds take; 0 if it is not known.
  double load() const;
  /// Gaps in the stamps count only if the clouds should come at a steady rate.
  std::vector<std::string> warnings(double now, bool is_steady) const;

 private:
  /// From the gaps between their stamps: the share of the recent clouds that did not arrive.
  double missingShare() const;

  std::deque<Cloud> recent_;
  bool is_paused_ = false;
};

}  // namespace pcl_rms::node
