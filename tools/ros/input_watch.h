#pragma once

#include <cstdint>
#include <deque>
#include <optional>
#include <string>

namespace pcl_rms::node {

/// Whether clouds arrive as they should. Times are seconds on a steady clock.
class InputWatch {
 public:
  struct Report {
    std::optional<double> hertz;
    std::optional<double> age;  ///< Of the last cloud.
    std::string warning;        ///< Empty if all is well.
  };

  void see(double now, std::int64_t stamp_nanoseconds);
  /// `is_connected` is whether the input is subscribed and has a publisher.
  Report report(double now, bool is_connected);

 private:
  struct Arrival {
    double time;
    std::int64_t stamp;
  };

  /// From the gaps between their stamps: the share of the recent clouds that did not arrive.
  double missingShare() const;

  std::deque<Arrival> recent_;
  std::optional<double> last_;
  std::optional<double> connected_since_;
};

}  // namespace pcl_rms::node
