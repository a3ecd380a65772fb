#include "picking/rounds.h"

#include <algorithm>
#include <array>
#include <cmath>

namespace pcl_rms::detail {
namespace {

double nLogN(std::size_t n) {
  const auto compute = [](std::size_t i) {
    return i == 0 ? 0 : static_cast<double>(i) * std::log(static_cast<double>(i));
  };
  static const auto table = [&] {
    std::array<double, 2048> values{};
    for (std::size_t i = 0; i < values.size(); ++i) {
      values[i] = compute(i);
    }
    return values;
  }();
  return n < table.size() ? table[n] : compute(n);
}

}  // namespace

void Rounds::start(const std::vector<std::uint32_t>& bin_sizes, double lambda) {
  sizes_ = bin_sizes;
  taken_.assign(sizes_.size(), 0);
  open_.clear();
  open_.reserve(sizes_.size());
  turn_ = picks_ = total_ = 0;
  for (std::size_t bin = sizes_.size(); bin-- > 0;) {
    if (sizes_[bin] > 0) {
      open_.push_back(static_cast<std::uint32_t>(bin));
      total_ += sizes_[bin];
    }
  }
  sum_n_log_n_ = peak_ = 0;
  lambda_ = lambda;
  stopped_ = false;
}

std::size_t Rounds::next() {
  if (turn_ == open_.size()) {
    const auto empty = [&](std::uint32_t bin) { return taken_[bin] == sizes_[bin]; };
    open_.erase(std::remove_if(open_.begin(), open_.end(), empty), open_.end());
    turn_ = 0;
  }
  const std::size_t bin = open_[turn_++];
  const std::size_t taken = ++taken_[bin];
  sum_n_log_n_ += nLogN(taken) - nLogN(taken - 1);

  const auto n = static_cast<double>(++picks_);
  if (picks_ <= sizes_.size()) {
    peak_ = std::max(peak_, entropy() / n);
  }
  // With two or three bins in use the rate can equal the threshold exactly. The margin makes that
  // a stop whichever way this CPU's logarithm rounds.
  constexpr double kTieMargin = 1 + 1e-10;
  stopped_ |= picks_ >= sizes_.size() && lambda_ > 0 &&
              nLogN(picks_) - sum_n_log_n_ <= lambda_ * peak_ * kTieMargin * n * n;
  return bin;
}

double Rounds::entropy() const {
  return std::max(0.0, nLogN(picks_) - sum_n_log_n_) / static_cast<double>(picks_);
}

}  // namespace pcl_rms::detail
