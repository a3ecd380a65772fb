// The only file compiled with OpenMP, under which FLANN would start a team for every query.

#include "kernels/parallel.h"

#include <algorithm>
#include <exception>
#include <thread>

namespace pcl_rms::detail {

std::size_t partCount(int threads, std::size_t items, std::size_t grain) {
  static const std::size_t cores = std::max(1U, std::thread::hardware_concurrency());
  return std::clamp<std::size_t>(items / grain, 1,
                                 threads == 0 ? cores : static_cast<std::size_t>(threads));
}

void runParts(std::size_t parts, const std::function<void(std::size_t)>& work) {
  if (parts == 1) {  // OpenMP allocates a team even for one thread.
    work(0);
    return;
  }
  std::exception_ptr failure;
#pragma omp parallel for num_threads(static_cast <int>(parts)) schedule(static)
  for (std::size_t part = 0; part < parts; ++part) {
    try {
      work(part);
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
