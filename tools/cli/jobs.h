#pragma once

#include <algorithm>
#include <atomic>
#include <future>
#include <thread>
#include <vector>

namespace pcl_rms::tools {

/// Calls work(i) for each i below `count`, started in order, on `jobs` threads; 0 is one a core.
template <typename Work>
void runJobs(std::size_t count, std::size_t jobs, const Work& work) {
  jobs = jobs == 0 ? std::max(1U, std::thread::hardware_concurrency()) : jobs;
  std::atomic<std::size_t> next{0};
  std::vector<std::future<void>> workers;
  while (workers.size() < std::min(jobs, count)) {
    workers.push_back(std::async(std::launch::async, [&] {
      for (std::size_t i = next++; i < count; i = next++) {
        work(i);
      }
    }));
  }
  for (std::future<void>& worker : workers) {
    worker.get();
  }
}

}  // namespace pcl_rms::tools
