#pragma once

#include <algorithm>
#include <cstddef>
#include <exception>
#include <thread>

namespace pcl_rms::detail {

/// How many threads to use on `items` if each is to have at least `grain` of them.
inline std::size_t partCount(int threads, std::size_t items, std::size_t grain) {
  static const std::size_t cores = std::max(1U, std::thread::hardware_concurrency());
  return std::clamp<std::size_t>(items / grain, 1,
                                 threads == 0 ? cores : static_cast<std::size_t>(threads));
}

/// Calls work(part, begin, end) on `parts` equal shares of `items`, each in a thread of its own.
template <typename Work>
void inParallel(std::size_t parts, std::size_t items, const Work& work) {
  if (parts == 1) {  // OpenMP allocates a team even for one thread.
    work(0, 0, items);
    return;
  }
  std::exception_ptr failure;
#pragma omp parallel for num_threads(static_cast <int>(parts)) schedule(static)
  for (std::size_t part = 0; part < parts; ++part) {
    try {
      work(part, items * part / parts, items * (part + 1) / parts);
    } catch (...) {
#pragma omp critical(pcl_rms_failure)
      failure = std::current_exception();
    }
  }
  if (failure) {
    std::rethrow_exception(failure);
  }
}

}  // namespace pcl_rms::detail
