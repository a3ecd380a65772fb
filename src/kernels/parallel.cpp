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

void runTasks(std::size_t threads, std::size_t tasks,
              const std::function<void(std::size_t)>& work) {
  if (threads == 1) {  // OpenMP allocates a team even for one thread.
    for (std::size_t task = 0; task < tasks; ++task) {
      work(task);
    }
    return;
  }
  std::exception_ptr failure;
  // A thread keeps its tasks from one call to the next, and so finds their data in its cache.
#pragma omp parallel for num_threads(static_cast <int>(threads)) schedule(static, 1)
  for (std::size_t task = 0; task < tasks; ++task) {
    try {
      work(task);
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
