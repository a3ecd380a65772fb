#include "surfaces/surface_finder.h"

#include <pcl_rms/detail/stride.h>

#include <algorithm>
#include <utility>

#include "neighbours/neighbourhoods.h"

namespace pcl_rms::detail {
namespace {

constexpr float kCoarser = 3;  ///< From one level's leaf to the next.

/// Gives the point p, at i, the surface of the coarser level's point q, at j.
void inherit(const Point& p, std::size_t i, Surfaces& to, const Point& q, std::size_t j,
             const Surfaces& from, float leaf) {
  const float apart = from.x[j] * (q.x - p.x) + from.y[j] * (q.y - p.y) + from.z[j] * (q.z - p.z);
  // Cells that the lattice's edge or their hash has merged can lie any distance apart.
  constexpr float kApart = 4 * kCoarser;
  const bool near = std::abs(q.x - p.x) + std::abs(q.y - p.y) + std::abs(q.z - p.z) < kApart * leaf;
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

/// The slot of each place among the known ones. False, unless all are there.
bool findAmong(const Places& known, const Places& places, Buffer<int>& slots) {
  slots.resize(places.size());
  std::size_t found = 0;
  for (std::size_t slot = 0; slot < known.size() && found < places.size(); ++slot) {
    slots[found] = static_cast<int>(slot);
    found += static_cast<std::size_t>(known[slot] == places[found]);
  }
  return found == places.size();
}

void gather(const Surfaces& from, const Buffer<int>& slots, Surfaces& to) {
  to.resize(slots.size());
  for (const auto column : Surfaces::columns()) {
    std::transform(slots.begin(), slots.end(), (to.*column).begin(),
                   [values = (from.*column).data()](int slot) { return values[slot]; });
  }
}

}  // namespace

void SurfaceFinder::start(const Voxels& voxels, int threads) {
  constexpr std::size_t kProbes = 256;
  threads_ = threads;
  levels_[0].leaf = voxels.surface_leaf;
  levels_[0].grid.build(voxels.points, Radius(voxels.surface_leaf).least);
  levels_[0].has_next = has_all_ = has_probes_ = false;
  fine_places_.clear();
  placeEvenly(size(), std::min(kProbes, size()), probe_places_);
}

const Surfaces& SurfaceFinder::all() {
  if (!has_all_) {
    fitAllPlanes(levels_[0].grid, levels_[0].leaf, threads_, all_);
    complete(0, nullptr, all_);
    has_all_ = true;
  }
  return all_;
}

const Surfaces& SurfaceFinder::at(const Places& places) {
  if (places.size() == size()) {
    return all();
  }
  Surfaces& surfaces = levels_[0].surfaces;
  if (has_all_) {
    gather(all_, places, surfaces);
    return surfaces;
  }
  if (findAmong(fine_places_, places, known_slots_)) {
    gather(fine_, known_slots_, surfaces);
  } else if (has_probes_ && findAmong(probe_places_, places, known_slots_)) {
    gather(probes_, known_slots_, surfaces);
  } else {
    levels_[0].fit(places, surfaces);
  }
  complete(0, &places, surfaces);
  return surfaces;
}

const Surfaces& SurfaceFinder::fineAt(const Places& places) {
  fine_places_ = places;
  levels_[0].fit(places, fine_);
  return fine_;
}

const Surfaces& SurfaceFinder::probes() {
  if (!has_probes_) {
    levels_[0].fit(probe_places_, probes_);
    has_probes_ = true;
  }
  return probes_;
}

void SurfaceFinder::complete(std::size_t depth, const Places* places, Surfaces& surfaces) {
  Level& level = levels_[depth];
  const auto place_of = [&](int i) { return places != nullptr ? (*places)[i] : i; };
  level.lacking.resize(places != nullptr ? places->size() : level.grid.size());
  std::size_t lacking = 0;
  for (std::size_t i = 0; i < level.lacking.size(); ++i) {
    level.lacking[lacking] = static_cast<int>(i);
    lacking += static_cast<std::size_t>(!surfaces.exists(i));
  }
  level.lacking.resize(lacking);
  if (lacking == 0 || depth + 1 == levels_.size()) {
    return;
  }
  Level& next = levels_[depth + 1];
  if (!level.has_next) {
    coarsen(level, next);
  }
  const auto parent_of = [&](int i) { return next.places[level.parents[place_of(i)]]; };

  Buffer<int>& slots = slots_[depth];
  slots.assign(next.grid.size(), 0);
  for (const int i : level.lacking) {
    slots[parent_of(i)] = 1;
  }
  next.wanted.resize(slots.size());
  int count = 0;
  for (std::size_t place = 0; place < slots.size(); ++place) {
    next.wanted[count] = static_cast<int>(place);
    count += std::exchange(slots[place], count);
  }
  next.wanted.resize(count);
  next.fit(next.wanted, next.surfaces);
  complete(depth + 1, &next.wanted, next.surfaces);
  for (const int i : level.lacking) {
    inherit(level.grid.points()[place_of(i)], i, surfaces, next.grid.points()[parent_of(i)],
            slots[parent_of(i)], next.surfaces, level.leaf);
  }
  if (depth > 0) {
    return;
  }

  // The corner of a patch has few neighbours on every lattice, but enough within a wider radius.
  // A lone point among others far off must not pass for one.
  constexpr float kRoughestAtCorner = 0.01F;
  next.wanted.clear();
  std::size_t left = 0;
  for (const int i : level.lacking) {
    if (!surfaces.exists(i)) {
      level.lacking[left++] = i;
      next.wanted.emplace_back() = place_of(i);
    }
  }
  fitPlanesAt(level.grid, next.leaf, next.wanted, next.surfaces);
  for (std::size_t j = 0; j < left; ++j) {
    const Point& p = level.grid.points()[next.wanted[j]];
    if (next.surfaces.exists(j) && next.surfaces.roughness(j) < kRoughestAtCorner) {
      inherit(p, level.lacking[j], surfaces, p, j, next.surfaces, level.leaf);
    }
  }
}

// The points come row by row, so a small table that forgets old cells finds nearly every repeat,
// without a branch. A cell that it has forgotten only gets a second point.
void SurfaceFinder::coarsen(Level& level, Level& next) {
  constexpr int kSlotBits = 12;
  struct Slot {
    std::uint32_t key;
    std::uint32_t parent;
  };
  std::array<Slot, 1 << kSlotBits> table;
  table.fill({~0U, 0});
  const Point* points = level.grid.points();
  const std::size_t size = level.grid.size();
  const Point middle = points[size / 2];  // The lattice moves with the cloud.
  next.leaf = level.leaf * kCoarser;
  Buffer<std::uint32_t>& parents = level.parents;  // A hash of each point's cell, at first.
  parents.resize(paddedCount(size));
  activeKernels().hash_cells(points, size, middle, 1 / next.leaf, parents.data());
  coarser_.resize(size);
  std::uint32_t count = 0;
  for (std::size_t i = 0; i < size; ++i) {
    const std::uint32_t key = parents[i] >> 1;
    Slot& slot = table[key >> (31 - kSlotBits)];
    const auto is_new = static_cast<std::uint32_t>(slot.key != key);
    parents[i] = slot.parent + ((count - slot.parent) & -is_new);
    slot = {key, parents[i]};
    coarser_[count] = points[i];
    count += is_new;
  }
  coarser_.resize(count);

  next.grid.build(coarser_, Radius(next.leaf).least);
  next.places.resize(count);
  for (std::uint32_t i = 0; i < count; ++i) {
    next.places[next.grid.points()[i].index] = static_cast<int>(i);
  }
  next.has_next = false;
  level.has_next = true;
}

}  // namespace pcl_rms::detail
