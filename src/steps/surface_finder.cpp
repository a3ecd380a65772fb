#include "steps/surface_finder.h"

#include <algorithm>

#include "steps/neighbourhoods.h"

namespace pcl_rms::detail {
namespace {

constexpr float kCoarser = 3;  ///< From one level's leaf to the next.

}  // namespace

void SurfaceFinder::find(const Voxels& voxels, int threads) {
  find(0, voxels.points, voxels.leaf, threads);
}

void SurfaceFinder::find(std::size_t depth, const Buffer<Point>& points, float leaf, int threads) {
  Level& level = levels_[depth];
  const Radius radius(leaf);
  level.grid.build(points, radius.least);
  level.surfaces.forEachColumn([&](auto& column) { column.resize(paddedCount(points.size())); });
  const auto fit_planes = activeKernels().fit_planes;
  forEachBlock(level.grid, radius, threads,
               [&](const Block& b, std::size_t /*lanes*/) { fit_planes(b, level.surfaces); });
  level.surfaces.forEachColumn([&](auto& column) {
    std::fill(column.data() + points.size(), column.data() + column.size(), 0);
  });

  level.lacking.resize(points.size());
  std::size_t lacking = 0;
  for (std::size_t i = 0; i < points.size(); ++i) {
    level.lacking[lacking] = static_cast<int>(i);
    lacking += static_cast<std::size_t>(!level.surfaces.exists(i));
  }
  level.lacking.resize(lacking);
  if (lacking > 0 && depth + 1 < levels_.size()) {
    coarsen(level, leaf * kCoarser);
    find(depth + 1, level.coarser, leaf * kCoarser, threads);
    inherit(level, levels_[depth + 1], leaf);
  }
}

// The points come row by row, so a small table that forgets old cells finds nearly every repeat,
// without a branch. A cell that it has forgotten only gets a second point.
void SurfaceFinder::coarsen(Level& level, float side) {
  constexpr int kSlotBits = 12;
  struct Slot {
    std::uint32_t key;
    int parent;
  };
  std::array<Slot, 1 << kSlotBits> table;
  table.fill({~0U, 0});
  const Point* points = level.grid.points();
  const std::size_t size = level.grid.size();
  const Point middle = points[size / 2];  // The lattice moves with the cloud.
  const float scale = 1 / side;
  level.parents.resize(size);
  for (std::size_t i = 0; i < size; ++i) {  // A hash of each point's cell, for now.
    constexpr float kHalf = 1 << 15;
    using Quad = float __attribute__((vector_size(sizeof(Point))));
    using Cells = int __attribute__((vector_size(sizeof(Point))));
    // The index is cleared: as a float it is a denormal, which some CPUs are slow on.
    const auto p = Quad(bitCast<Cells>(points[i]) & Cells{-1, -1, -1, 0});
    Quad shifted = (p - Quad{middle.x, middle.y, middle.z, 0}) * scale + (kHalf + 0.5F);
    shifted = shifted > 0 ? shifted : Quad{};
    shifted = shifted < 2 * kHalf ? shifted : Quad{} + 2 * kHalf;
    const Cells cell = __builtin_convertvector(shifted, Cells);
    level.parents[i] = static_cast<int>(
        (cell[0] * 0x9E3779B1U + cell[1] * 0xC13FA9A9U + cell[2] * 0x91E10DA5U) >> 1);
  }
  level.coarser.resize(size);
  int count = 0;
  for (std::size_t i = 0; i < size; ++i) {
    const auto key = static_cast<std::uint32_t>(level.parents[i]);
    Slot& slot = table[key >> (31 - kSlotBits)];
    const int is_new = static_cast<int>(slot.key != key);
    slot = {key, slot.parent + is_new * (count - slot.parent)};
    level.parents[i] = slot.parent;
    level.coarser[count] = points[i];
    count += is_new;
  }
  level.coarser.resize(count);
}

void SurfaceFinder::inherit(Level& level, const Level& next, float leaf) {
  places_.resize(next.grid.size());
  for (std::size_t i = 0; i < places_.size(); ++i) {
    places_[next.grid.points()[i].index] = static_cast<int>(i);
  }
  Surfaces& to = level.surfaces;
  const Surfaces& from = next.surfaces;
  for (const int i : level.lacking) {
    const int j = places_[level.parents[i]];
    const Point& p = level.grid.points()[i];
    const Point& q = next.grid.points()[j];
    const float apart = from.x[j] * (q.x - p.x) + from.y[j] * (q.y - p.y) + from.z[j] * (q.z - p.z);
    // Cells that the lattice's edge or their hash has merged can lie any distance apart.
    constexpr float kApart = 4 * kCoarser;
    const bool near =
        std::abs(q.x - p.x) + std::abs(q.y - p.y) + std::abs(q.z - p.z) < kApart * leaf;
    to.x[i] = from.x[j];
    to.y[i] = from.y[j];
    to.z[i] = from.z[j];
    to.gap[i] = near ? from.gap[j] * kCoarser + apart / leaf : 0;
    to.thickness[i] = from.thickness[j] * (kCoarser * kCoarser);
    to.width[i] = near ? from.width[j] * (kCoarser * kCoarser) : 0;
    to.count[i] = from.count[j];
    to.fill[i] = from.fill[j];
    to.rim[i] = from.rim[j];
  }
}

}  // namespace pcl_rms::detail
