#pragma once

#include <cstddef>
#include <functional>

namespace pcl_rms::detail {

/// How many threads to use on `items` if each is to have at least `grain` of them.
std::size_t partCount(int threads, std::size_t items, std::size_t grain);

void runParts(std::size_t parts, const std::function<void(std::size_t)>& work);

/// Calls work(part, begin, end) on `parts` equal shares of `items`, each in a thread of its own.
template <typename Work>
void inParallel(std::size_t parts, std::size_t items, const Work& work) {
  const auto share = [&](std::size_t part) {
    work(part, items * part / parts, items * (part + 1) / parts);
  };
  runParts(parts, std::cref(share));  // By reference, for which std::function never allocates.
}

}  // namespace pcl_rms::detail
