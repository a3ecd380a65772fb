#pragma once
// Giving variables their values back at the end of a scope, however that is left.

#include <memory>
#include <tuple>
#include <utility>

namespace pcl_rms {
namespace detail {

/// The variable has another value until then.
template <typename T>
class Swapped {
 public:
  Swapped(T& variable, T value)
      : variable_(variable), kept_(std::exchange(variable, std::move(value))) {}
  Swapped(const Swapped&) = delete;
  Swapped& operator=(const Swapped&) = delete;
  ~Swapped() { variable_ = std::move(kept_); }

 private:
  T& variable_;
  T kept_;
};

template <typename... Ts>
std::tuple<Ts...> valuesOf(const std::tuple<Ts&...>& variables) {
  return variables;
}

template <typename... Ts>
struct Restored {
  ~Restored() { variables = std::move(kept); }

  std::tuple<Ts&...> variables;
  std::tuple<Ts...> kept;
};

/// The variables may be changed while the result lives.
template <typename... Ts>
std::shared_ptr<void> keepAsIs(const std::tuple<Ts&...>& variables) {
  return std::shared_ptr<Restored<Ts...>>(new Restored<Ts...>{variables, variables});
}

/// The variables are empty while the result lives.
template <typename... Ts>
std::shared_ptr<void> setAside(Ts&... variables) {
  return std::shared_ptr<Restored<Ts...>>(new Restored<Ts...>{
      std::tie(variables...), std::make_tuple(std::exchange(variables, Ts())...)});
}

}  // namespace detail
}  // namespace pcl_rms
