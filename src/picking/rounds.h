#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

namespace pcl_rms::detail {

/// Steps 6 and 7: which bin each pick comes from, and when to stop. Both follow from the sizes of
/// the bins alone, so no point needs ordering to find them.
class Rounds {
 public:
  void start(const std::vector<std::uint32_t>& bin_sizes, double lambda);

  bool exhausted() const { return picks_ == total_; }
  /// Makes a pick and returns its bin.
  std::size_t next();
  /// Whether the entropy rate has fallen to lambda times its peak, now or at an earlier pick.
  bool stopped() const { return stopped_; }

  std::size_t picks() const { return picks_; }
  std::uint32_t taken(std::size_t bin) const { return taken_[bin]; }
  double entropy() const;

 private:
  std::vector<std::uint32_t> sizes_;
  std::vector<std::uint32_t> taken_;
  std::vector<std::uint32_t> open_;  ///< The bins of this round, highest first.
  std::size_t turn_ = 0;
  std::size_t picks_ = 0;
  std::size_t total_ = 0;
  double sum_n_log_n_ = 0;  ///< Over the numbers taken from the bins.
  double lambda_ = 0;
  double peak_ = 0;
  bool stopped_ = false;
};

}  // namespace pcl_rms::detail
