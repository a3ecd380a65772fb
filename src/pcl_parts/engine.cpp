#include "pcl_parts/engine.h"

#include <pcl/filters/voxel_grid.h>
#include <pcl/point_types.h>
#include <pcl/search/kdtree.h>
#include <pcl_rms/detail/search_adapter.h>

#include <algorithm>
#include <limits>

#ifdef _OPENMP
#error "under OpenMP, FLANN would start a team of threads for every query"
#endif

namespace pcl_rms::detail {
namespace {

using Iterator = Buffer<Point>::iterator;

/// Runs pcl::VoxelGrid with each point's index as its label. A centroid takes the commonest label
/// of its cell and, of equally common ones, the lowest: the index that step 2 asks for.
void addFirstIndices(Iterator begin, Iterator end, const std::array<float, 3>& leaf,
                     std::vector<int>& firsts) {
  pcl::PointCloud<pcl::PointXYZL>::Ptr cloud(new pcl::PointCloud<pcl::PointXYZL>);
  cloud->reserve(end - begin);
  for (auto p = begin; p != end; ++p) {
    pcl::PointXYZL labelled;
    labelled.getVector3fMap() << p->x, p->y, p->z;
    labelled.label = p->index;
    cloud->push_back(labelled);
  }
  pcl::VoxelGrid<pcl::PointXYZL> grid;
  grid.setLeafSize(leaf[0], leaf[1], leaf[2]);
  grid.setInputCloud(cloud);
  pcl::PointCloud<pcl::PointXYZL> centroids;
  grid.filter(centroids);
  for (const pcl::PointXYZL& centroid : centroids) {
    firsts.push_back(static_cast<int>(centroid.label));
  }
}

/// Halves the points along cell faces until pcl::VoxelGrid can number the cells of each part.
void voxelizeInParts(Iterator begin, Iterator end, const std::array<float, 3>& leaf,
                     std::vector<int>& firsts) {
  const Lattice lattice(leaf);
  const auto cell_of = [&](const Point& p) -> Eigen::Array3d {
    constexpr double kBeyondFloat = 1e39;  // Stands for a cell whose number overflowed.
    const Cell cell = lattice.cell(p);
    return Eigen::Array3d(cell[0], cell[1], cell[2]).min(kBeyondFloat).max(-kBeyondFloat);
  };
  Eigen::Array3d low = cell_of(*begin);
  Eigen::Array3d high = low;
  for (auto p = begin; p != end; ++p) {
    low = low.min(cell_of(*p));
    high = high.max(cell_of(*p));
  }
  int axis = 0;
  if ((high - low).maxCoeff(&axis) == 0) {
    const auto by_index = [](const Point& a, const Point& b) { return a.index < b.index; };
    firsts.push_back(std::min_element(begin, end, by_index)->index);
  } else if (low.abs().max(high.abs()).maxCoeff() < (1 << 23) &&
             (high - low + 3).prod() < std::numeric_limits<std::int32_t>::max()) {
    addFirstIndices(begin, end, leaf, firsts);
  } else {
    const double middle = (low[axis] + high[axis]) / 2;
    const auto split =
        std::partition(begin, end, [&](const Point& p) { return cell_of(p)[axis] < middle; });
    voxelizeInParts(begin, split, leaf, firsts);
    voxelizeInParts(split, end, leaf, firsts);
  }
}

struct OwnTree {
  pcl::search::KdTree<pcl::PointXYZ> tree{/*sorted=*/false};
};

struct KdTreeSearch : OwnTree, SearchAdapter<pcl::PointXYZ> {
  KdTreeSearch() : SearchAdapter(tree) {}
};

}  // namespace

void voxelizeWithPcl(const PointReader& reader, const std::array<float, 3>& leaf,
                     Buffer<Point>& voxels) {
  const auto read = [&](std::size_t position, int index) {
    const Point p = reader.at(position);
    return Point{p.x, p.y, p.z, index};
  };
  Buffer<Point> candidates;
  for (std::size_t i = 0; i < reader.size(); ++i) {
    if (const Point p = read(i, static_cast<int>(i)); reader.lattice().isCandidate(p)) {
      candidates.push_back(p);
    }
  }
  std::vector<int> firsts;
  if (!candidates.empty()) {
    voxelizeInParts(candidates.begin(), candidates.end(), leaf, firsts);
  }
  std::sort(firsts.begin(), firsts.end());
  voxels.clear();
  for (const int position : firsts) {
    voxels.push_back(read(position, reader.index(position)));
  }
}

std::unique_ptr<RadiusSearch> makeKdTree() { return std::make_unique<KdTreeSearch>(); }

}  // namespace pcl_rms::detail
