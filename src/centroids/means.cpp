// The values of each voxel's centroid.

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include "centroids/runs.h"

namespace pcl_rms::detail {
namespace {

using FourFloats = float __attribute__((vector_size(16)));
using FourWords = std::uint32_t __attribute__((vector_size(16)));

template <typename T>
void put(std::uint8_t* bytes, const T& value, std::size_t size = sizeof(T)) {
  std::memcpy(bytes, &value, size);
}

struct Averaging {
  /// For each stretch, calls add(sum, point) on its points, and then keep(sum, voxel).
  template <typename Sum, typename Add, typename Keep>
  void sumStretches(const Add& add, const Keep& keep) const {
    const auto walk = [&](const auto& point_at) {
      const std::uint32_t* voxel = runs.voxels.data();
      for (const Stretch stretch : runs.stretches) {
        Sum sum{};
        std::size_t place = stretch.first();
        const std::size_t end = place + stretch.length();
        do {
          add(sum, point_at(place));
        } while (++place < end);
        keep(sum, *voxel++);
      }
    };
    const CloudView view = cloud;  // Which no write can change.
    if (view.indices == nullptr && view.row_padding == 0) {
      walk([&](std::size_t place) { return view.data + place * view.point_step; });
    } else {
      walk([&](std::size_t place) { return view.point(view.indexAt(place)); });
    }
  }

  /// Calls write(the sum of read(value) over its points, their count, value) for each centroid.
  template <typename Sum, typename Read, typename Write>
  void average(const Mean& mean, const Read& read, const Write& write) const {
    std::vector<Sum> sums(runs.sizes.size());
    sumStretches<Sum>([&](Sum& sum, const std::uint8_t* point) { sum += read(point + mean.from); },
                      [&](const Sum& sum, std::size_t voxel) { sums[voxel] += sum; });
    for (std::size_t voxel = 0; voxel < sums.size(); ++voxel) {
      write(sums[voxel], runs.sizes[voxel], centroids + voxel * step + mean.to);
    }
  }

  const CloudView& cloud;
  const VoxelRuns& runs;
  std::uint8_t* centroids;
  std::size_t step;
};

/// Floats that lie together, and are added at once.
struct Group {
  FourWords mask;
  std::size_t from, to;
  bool is_direction;
};

/// Of so many bytes each. None if one would reach out of a point.
std::vector<Group> groupsOf(const CentroidJob& job, std::size_t bytes) {
  std::vector<Group> groups;
  for (const Mean& mean : job.means) {
    const auto holds = [&](const Group& group) {
      const std::size_t gap = mean.from - group.from;
      return !group.is_direction && gap < bytes && gap % 4 == 0 && mean.to - group.to == gap;
    };
    if (mean.kind == Mean::Of::Direction) {
      groups.push_back({~FourWords{}, mean.from, mean.to, true});
    } else if (mean.kind == Mean::Of::Float) {
      if (std::none_of(groups.begin(), groups.end(), holds)) {
        std::size_t back = 0;
        while (mean.from - back + bytes > job.cloud.point_step ||
               mean.to - back + bytes > job.centroid_step) {
          if (back += 4; back > std::min(mean.from, mean.to)) {
            return {};
          }
        }
        groups.push_back({FourWords{}, mean.from - back, mean.to - back, false});
      }
      Group& group = *std::find_if(groups.begin(), groups.end(), holds);
      group.mask[(mean.from - group.from) / 4] = ~0U;
    }
  }
  return groups;
}

/// The sums grow in the centroids themselves.
template <std::size_t Count, std::size_t Bytes>
void averageFloats(const Averaging& work, const Group* first) {
  using Sums = std::array<FourFloats, Count>;
  std::array<Group, Count> groups;
  std::copy_n(first, Count, groups.begin());
  const auto change = [&, start = work.centroids, step = work.step](std::size_t voxel,
                                                                    const auto& to) {
#pragma GCC unroll 4
    for (std::size_t i = 0; i < Count; ++i) {
      std::uint8_t* const place = start + voxel * step + groups[i].to;
      const auto old = valueAt<FourWords>(place, Bytes);
      const FourWords mask = groups[i].mask;
      put(place, (old & ~mask) | (FourWords(to(FourFloats(old & mask), i)) & mask), Bytes);
    }
  };
  const std::size_t voxels = work.runs.sizes.size();
  for (std::size_t voxel = 0; voxel < voxels; ++voxel) {
    change(voxel, [](FourFloats, std::size_t) { return FourFloats{}; });
  }
  work.sumStretches<Sums>(
      [&](Sums& sums, const std::uint8_t* point) {
#pragma GCC unroll 4
        for (std::size_t i = 0; i < Count; ++i) {  // Other bytes may be slow to add as a float.
          sums[i] += FourFloats(valueAt<FourWords>(point + groups[i].from, Bytes) & groups[i].mask);
        }
      },
      [&](const Sums& sums, std::size_t voxel) {
        change(voxel, [&](FourFloats sum, std::size_t i) { return sum + sums[i]; });
      });
  for (std::size_t voxel = 0; voxel < voxels; ++voxel) {
    change(voxel,
           [&, size = static_cast<float>(work.runs.sizes[voxel])](FourFloats sum, std::size_t i) {
             if (!groups[i].is_direction) {
               return sum / size;
             }
             const FourFloats squares = sum * sum;
             const float square = (squares[0] + squares[2]) + (squares[1] + squares[3]);
             return square > 0 ? sum / std::sqrt(square) : sum;
           });
  }
}

template <std::size_t Bytes>
bool averageInGroups(const CentroidJob& job, const Averaging& work) {
  constexpr std::array kPasses{averageFloats<1, Bytes>, averageFloats<2, Bytes>,
                               averageFloats<3, Bytes>};
  const std::vector<Group> groups = groupsOf(job, Bytes);
  for (std::size_t i = 0; i < groups.size(); i += kPasses.size()) {
    kPasses[std::min(kPasses.size(), groups.size() - i) - 1](work, &groups[i]);
  }
  return !groups.empty();
}

void averageColours(const Averaging& work, const Mean& mean) {
  using FourInts = std::int32_t __attribute__((vector_size(16)));
  work.average<FourFloats>(
      mean,
      [](const std::uint8_t* value) {
        const auto word = valueAt<std::int32_t>(value);
        return __builtin_convertvector(FourInts{word, word >> 8, word >> 16, word >> 24} & 255,
                                       FourFloats);
      },
      [](FourFloats sum, int count, std::uint8_t* value) {
        const auto whole = __builtin_convertvector(sum / static_cast<float>(count), FourInts);
        put(value,
            whole[0] | whole[1] << 8 | whole[2] << 16 | static_cast<std::uint32_t>(whole[3]) << 24);
      });
}

template <typename T>
void averageNumbers(const Averaging& work, const Mean& mean) {
  using Sum = std::conditional_t<(sizeof(T) < 8), double, long double>;
  work.average<Sum>(
      mean, [](const std::uint8_t* value) { return valueAt<T>(value); },
      [](Sum sum, int count, std::uint8_t* value) {
        put(value, static_cast<T>(std::is_integral_v<T> ? std::rint(sum / count) : sum / count));
      });
}

void electLabels(const Averaging& work, const Mean& mean) {
  std::vector<std::uint32_t> ends(work.runs.sizes.size());
  std::exclusive_scan(work.runs.sizes.begin(), work.runs.sizes.end(), ends.begin(), 0);
  Buffer<std::uint32_t> labels(work.cloud.count());
  for (std::size_t i = 0; i < work.runs.voxels.size(); ++i) {
    const Stretch stretch = work.runs.stretches[i];
    for (std::size_t k = 0; k < stretch.length(); ++k) {
      const std::uint8_t* point = work.cloud.point(work.cloud.indexAt(stretch.first() + k));
      labels[ends[work.runs.voxels[i]]++] = valueAt<std::uint32_t>(point + mean.from);
    }
  }
  for (std::size_t voxel = 0; voxel < ends.size(); ++voxel) {
    const auto end = labels.begin() + ends[voxel];
    auto next = end - work.runs.sizes[voxel];
    if (!std::is_sorted(next, end)) {
      std::sort(next, end);
    }
    for (std::ptrdiff_t most = 0; next != end;) {
      const auto first = std::exchange(next, std::upper_bound(next, end, *next));
      if (next - first > most) {
        most = next - first;
        put(work.centroids + voxel * work.step + mean.to, *first);
      }
    }
  }
}

}  // namespace

bool canFindCentroids(const CentroidJob& job) {
  const auto is_usual = [](float inverse) { return inverse > 0 && std::isfinite(inverse); };
  return job.cloud.count() < Stretch::kMostPlaces &&
         std::all_of(job.inverse_leaf.begin(), job.inverse_leaf.end(), is_usual);
}

bool findCentroids(const CentroidJob& job, CellBox& box) {
  const VoxelRuns runs = findVoxelRuns(job, box);
  const Averaging work{job.cloud, runs, static_cast<std::uint8_t*>(job.room_for(runs.sizes.size())),
                       job.centroid_step};
  if (!averageInGroups<sizeof(FourFloats)>(job, work)) {
    averageInGroups<sizeof(float)>(job, work);
  }
  for (const Mean& mean : job.means) {
    switch (mean.kind) {
      case Mean::Of::Colour:
        averageColours(work, mean);
        break;
      case Mean::Of::Label:
        electLabels(work, mean);
        break;
      case Mean::Of::Byte:
        averageNumbers<std::uint8_t>(work, mean);
        break;
      case Mean::Of::Short:
        averageNumbers<std::uint16_t>(work, mean);
        break;
      case Mean::Of::Long:
        averageNumbers<std::uint64_t>(work, mean);
        break;
      case Mean::Of::SignedLong:
        averageNumbers<std::int64_t>(work, mean);
        break;
      case Mean::Of::Double:
        averageNumbers<double>(work, mean);
        break;
      case Mean::Of::Float:
      case Mean::Of::Direction:
        break;
    }
  }
  return runs.has_box;
}

}  // namespace pcl_rms::detail
