#pragma once

#include <algorithm>
#include <cstddef>
#include <functional>

namespace pcl_rms::detail {

/// How many threads to use on `items` if each is to have at least `grain` of them.
std::size_t partCount(int threads, std::size_t items, std::size_t grain);

/// Calls work(task) for each task, in up to so many threads.
void runTasks(std::size_t threads, std::size_t tasks, const std::function<void(std::size_t)>& work);

/// Calls work(chunk, begin, end) on each stretch of `grain` items. The stretches do not depend on
/// the threads, so neither does what is added up from them in order.
template <typename Work>
void inChunks(int threads, std::size_t items, std::size_t grain, const Work& work) {
  const auto chunk = [&](std::size_t i) { work(i, i * grain, std::min(items, (i + 1) * grain)); };
  runTasks(partCount(threads, items, grain), (items + grain - 1) / grain, std::cref(chunk));
}

/// Calls work(part, begin, end) on `parts` equal shares of `items`, each in a thread of its own.
template <typename Work>
void inParallel(std::size_t parts, std::size_t items, const Work& work) {
  const auto share = [&](std::size_t part) {
    work(part, items * part / parts, items * (part + 1) / parts);
  };
  runTasks(parts, parts,
           std::cref(share));  // By reference, for which std::function never allocates.
}

}  // namespace pcl_rms::detail
