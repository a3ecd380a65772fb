#include "samplers/run.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <stdexcept>
#include <string>

#include "picking/sort_distinct.h"

namespace pcl_rms::detail {

namespace {

float surfaceLeafOf(std::array<float, 3> sides) {
  std::sort(sides.begin(), sides.end());
  return std::min(sides[2], 2 * std::sqrt(sides[0] * sides[1]));
}

bool hasMoreCandidates(const PointReader& reader, std::size_t count) {
  std::size_t found = 0;
  for (std::size_t i = 0; i < reader.size() && found <= count; ++i) {
    found += static_cast<std::size_t>(reader.lattice().isCandidate(reader.at(i)));
  }
  return found > count;
}

/// One digit of the leaf that the scene asks for, if the present one leaves too few points to
/// register and is far larger. Else 0.
double muchSmallerLeaf(const PointReader& reader, const CommonSettings& settings,
                       Workspace::Parts& run) {
  constexpr std::size_t kFewVoxels = 300;
  constexpr std::size_t kManyInVoxel = 10;
  constexpr float kMuchSmaller = 4;
  const std::size_t voxels = run.voxels.points.size();
  if (voxels == 0 || voxels >= kFewVoxels || reader.size() < kManyInVoxel * voxels) {
    return 0;
  }
  const float fitting = run.leaf_chooser.choose(reader, settings, 0);
  const double digit = std::pow(10, std::floor(std::log10(fitting)));
  return kMuchSmaller * fitting > run.voxels.leaf ? 0 : std::round(fitting / digit) * digit;
}

/// For a leaf that the user never set.
std::string warningOnDefault(const PointReader& reader, const CommonSettings& settings,
                             Workspace::Parts& run) {
  const std::size_t voxels = run.voxels.points.size();
  const std::size_t asked =
      std::clamp<std::int64_t>(settings.count, settings.min_points, settings.max_points);
  const bool cuts = voxels < asked && hasMoreCandidates(reader, voxels);
  const double fitting = muchSmallerLeaf(reader, settings, run);
  if (!cuts && fitting == 0) {
    return "";
  }
  return "the default leaf of " + shortText(run.voxels.leaf) + " leaves only " +
         std::to_string(voxels) + " of " + std::to_string(reader.size()) +
         " points to choose from" +
         (cuts ? ", and " + std::to_string(asked) + " were asked for" : "") + "; set " +
         (fitting > 0 ? "a leaf of about " + shortText(fitting) : "a smaller leaf") +
         " (setLeafSize, --leaf), or an automatic one (setAutomaticLeaf, --leaf auto)";
}

}  // namespace

float infinity() { return std::numeric_limits<float>::infinity(); }

Workspace::Workspace() : parts_(std::make_unique<Parts>()) {}
Workspace::~Workspace() = default;
Workspace::Workspace(const Workspace& other) { *this = other; }

Workspace& Workspace::operator=(const Workspace& other) {
  if (this != &other) {
    const std::lock_guard lock(other.mutex_);
    parts_ = std::make_unique<Parts>(*other.parts_);
  }
  return *this;
}

void Workspace::clear() {
  parts_->voxels.points.clear();
  parts_->voxels.sides = {};
  parts_->warning.clear();
  parts_->picks.clear();
  parts_->places.clear();
  parts_->sample.clear();
  parts_->has_surfaces = false;
  parts_->constraints.reset();
}

const std::string& Workspace::warning() const { return parts().warning; }

const std::vector<int>& Workspace::sample() const { return parts().sample; }

void Workspace::rest(const CloudView& cloud, std::vector<int>& indices) const {
  const Parts& run = parts();
  const std::size_t given = cloud.indices != nullptr ? run.subset.size() : cloud.size;
  indices.resize(given - run.sample.size());
  auto out = indices.begin();
  auto sampled = run.sample.begin();
  for (std::size_t i = 0; i < given; ++i) {
    const int index = cloud.indices != nullptr ? run.subset[i] : static_cast<int>(i);
    if (sampled != run.sample.end() && *sampled == index) {
      ++sampled;
    } else {
      *out++ = index;
    }
  }
}

std::vector<int> Workspace::voxelizedIndices() const {
  const Buffer<Point>& voxels = parts().voxels.points;
  std::vector<int> indices(voxels.size());
  std::transform(voxels.begin(), voxels.end(), indices.begin(), [](Point p) { return p.index; });
  return indices;
}

std::size_t Workspace::count(PointSet set) const {
  return set == PointSet::Sample ? parts().picks.size() : parts().voxels.points.size();
}

std::array<double, 3> Workspace::voxelizedPoint(std::size_t rank) const {
  const Point& p = parts().voxels.points[rank];
  const std::array<double, 3>& origin = parts().voxels.frame.origin;
  return {p.x + origin[0], p.y + origin[1], p.z + origin[2]};
}

std::array<float, 3> Workspace::leaf() const { return parts().voxels.sides; }

const Voxels& voxelize(const Job& job, int wanted, Kept kept, Voxelize* voxelizer) {
  const CommonSettings& settings = job.settings;
  if (settings.min_points > settings.max_points) {
    throw std::runtime_error("minimum points is " + std::to_string(settings.min_points) +
                             ", above the maximum of " + std::to_string(settings.max_points));
  }
  Workspace::Parts& run = job.workspace.parts();
  PointReader reader(job.cloud, settings, run.subset);
  if (!settings.limits.name.empty()) {
    reader.keepWithin(settings.limits, run.within_limits);
  }
  run.threads = settings.threads;
  std::array<float, 3>& sides = run.voxels.sides = settings.leaf;
  if (settings.automatic_leaf || kept == Kept::All) {  // Surfaces need a scale even then.
    sides.fill(run.leaf_chooser.choose(
        reader, settings, std::clamp(wanted, settings.min_points, settings.max_points)));
    reader.setLeaf(sides);
  }
  run.voxels.frame = reader.frame();
  run.voxels.leaf = *std::max_element(sides.begin(), sides.end());
  run.voxels.surface_leaf = surfaceLeafOf(sides);
  if (voxelizer != nullptr) {
    voxelizer(reader, sides, run.voxels.points);
  } else {
    run.voxelizer.voxelize(reader, settings.threads, run.voxels.points, kept);
  }
  if (settings.min_points_per_voxel > 1) {
    run.cell_counter.dropSparse(reader, settings.min_points_per_voxel, run.voxels.points);
  }
  if (!settings.has_leaf && kept != Kept::All) {
    run.warning = warningOnDefault(reader, settings, run);
  }
  return run.voxels;
}

SurfaceFinder& surfacesOf(const Workspace& workspace) {
  Workspace::Parts& run = workspace.parts();
  if (!run.has_surfaces) {
    run.surface_finder.start(run.voxels, run.threads);
    run.has_surfaces = true;
  }
  return run.surface_finder;
}

std::size_t limitedCount(std::size_t wanted, std::size_t available,
                         const CommonSettings& settings) {
  return std::min(available,
                  std::clamp<std::size_t>(wanted, settings.min_points, settings.max_points));
}

void keepAsSample(const Job& job, const Positions& picks) {
  Workspace::Parts& run = job.workspace.parts();
  run.picks = picks;
  sortDistinct(run.picks, run.voxels.points.size(), run.marks);
  run.sample.resize(picks.size());
  std::transform(run.picks.begin(), run.picks.end(), run.sample.begin(),
                 [&](int position) { return run.voxels.points[position].index; });
}

}  // namespace pcl_rms::detail
