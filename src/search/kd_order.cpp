#include "search/kd_order.h"

#include <algorithm>
#include <limits>
#include <vector>

#include "kernels/kernels.h"
#include "kernels/parallel.h"
#include "search/point_tree.h"

namespace pcl_rms::detail {
namespace {

/// Writes the finite points' x, y, z and indices to four columns, and returns their number.
std::size_t readColumns(const CloudView& cloud, std::size_t step, float* columns) {
  std::size_t size = 0;
  forEachPoint(cloud, 0, cloud.count(), [&](const Point& point, std::size_t /*place*/) {
    if (isFinite(point.x, point.y, point.z)) {
      columns[size] = point.x;
      columns[size + step] = point.y;
      columns[size + 2 * step] = point.z;
      std::memcpy(&columns[size + 3 * step], &point.index, sizeof point.index);
      ++size;
    }
  });
  return size;
}

/// Enough cells to keep the threads busy.
std::vector<TreeCell> cellsFor(std::size_t threads, const TreeCell& whole) {
  std::vector<TreeCell> cells{whole};
  while (threads > 1 && cells.size() < 8 * threads) {
    std::vector<TreeCell> cut;
    std::vector<TreeCell> parts;
    for (const TreeCell& cell : cells) {
      if (cell.size > kMaxLanes) {
        cut.push_back(cell);
        parts.insert(parts.end(), {cell.part(0, cell.half()), cell.part(cell.half(), cell.size)});
      } else {
        parts.push_back(cell);
      }
    }
    runTasks(threads, cut.size(),
             [&](std::size_t i) { activeKernels().cut_cell(cut[i], cut[i].half()); });
    cells = parts;
  }
  return cells;
}

/// The padding goes to the end, and becomes the last point.
void fillUp(Bucket& bucket) {
  const Bucket given = bucket;
  std::size_t next = 0;
  for (std::size_t i = 0; i < kMaxLanes; ++i) {
    if (isFinite(given.x[i], 0, 0)) {
      std::fill(&bucket.x[next], bucket.x.end(), given.x[i]);
      std::fill(&bucket.y[next], bucket.y.end(), given.y[i]);
      std::fill(&bucket.z[next], bucket.z.end(), given.z[i]);
      std::fill(&bucket.index[next], bucket.index.end(), given.index[i]);
      ++next;
    }
  }
}

}  // namespace

std::size_t fillInKdOrder(const CloudView& cloud, int threads, Buffer<Bucket>& buckets) {
  // Columns that lay a power of two apart would compete for the same lines of the cache.
  const std::size_t step = paddedCount(cloud.count()) | kMaxLanes;
  Buffer<Bucket> memory(step / kMaxLanes);
  auto* const columns = reinterpret_cast<float*>(memory.data());
  const std::size_t size = readColumns(cloud, step, columns);
  if (size == 0) {
    return 0;
  }
  for (std::size_t column = 0; column < 4; ++column) {
    std::fill(columns + column * step + size, columns + column * step + paddedCount(size),
              std::numeric_limits<float>::infinity());
  }

  buckets.resize(step / kMaxLanes);  // Until they are filled, they are the spare columns.
  const std::size_t parts = partCount(threads, size, 4096);
  const std::vector<TreeCell> cells = cellsFor(
      parts, {0, paddedCount(size), columns, reinterpret_cast<float*>(buckets.data()), step, size});
  runTasks(parts, cells.size(),
           [&](std::size_t i) { activeKernels().sort_cell(cells[i], columns); });

  buckets.resize(paddedCount(size) / kMaxLanes);
  inParallel(parts, buckets.size(), [&](std::size_t /*part*/, std::size_t begin, std::size_t end) {
    for (std::size_t i = begin; i < end; ++i) {
      const float* from = columns + kMaxLanes * i;
      std::memcpy(&buckets[i].x, from, sizeof(PerPoint<float>));
      std::memcpy(&buckets[i].y, from + step, sizeof(PerPoint<float>));
      std::memcpy(&buckets[i].z, from + 2 * step, sizeof(PerPoint<float>));
      std::memcpy(&buckets[i].index, from + 3 * step, sizeof(PerPoint<int>));
    }
  });
  fillUp(buckets.back());
  if (2 * size < step) {
    buckets.shrink_to_fit();
  }
  return size;
}

}  // namespace pcl_rms::detail
