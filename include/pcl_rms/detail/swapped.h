#pragma once

#include <utility>

namespace pcl_rms {
namespace detail {

/// Gives a variable another value until the end of the scope, however that is left.
template <typename T>
class Swapped {
 public:
  Swapped(T& variable, T value) : variable_(variable), kept_(std::move(value)) { swap(); }
  Swapped(const Swapped&) = delete;
  Swapped& operator=(const Swapped&) = delete;
  ~Swapped() { swap(); }

 private:
  void swap() {
    using std::swap;
    swap(variable_, kept_);
  }

  T& variable_;
  T kept_;
};

}  // namespace detail
}  // namespace pcl_rms
