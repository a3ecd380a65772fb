#pragma once
// The work of pcl::VoxelGrid, for float coordinates.

#include <pcl_rms/detail/cloud_view.h>

#include <array>
#include <functional>
#include <vector>

namespace pcl_rms {
namespace detail {

/// How a centroid gets one of its values from its voxel's points.
struct Mean {
  enum class Of {
    Float,
    Direction,  ///< Four floats, whose sum is scaled to unit length.
    Colour,     ///< Four bytes, each rounded down.
    Label,      ///< The most frequent, and of those the least.
    Byte,       ///< Unsigned, as are the next two, and rounded to even.
    Short,
    Long,
    SignedLong,
    Double
  };

  Of kind;
  std::size_t from, to;  ///< Offsets in a point and in a centroid.
};

struct CentroidJob {
  CloudView cloud;                    ///< A limited field must be a float.
  std::array<float, 3> inverse_leaf;  ///< Positive and finite.
  double least, greatest;
  bool is_negative;
  std::size_t fewest_points;
  std::vector<Mean> means;
  std::size_t centroid_step;
  /// Makes room for so many centroids, and says where.
  std::function<void*(std::size_t)> room_for;
};

/// The least and the greatest cell along each axis.
struct CellBox {
  std::array<int, 3> low, high;
};

/// Whether findCentroids takes the job's leaf and its number of points.
PCL_RMS_EXPORT bool canFindCentroids(const CentroidJob& job);

/// Writes them by z, then y, then x, and leaves their other bytes as they are. It sets the box and
/// returns true if there is a point, and an int can number the cells.
PCL_RMS_EXPORT bool findCentroids(const CentroidJob& job, CellBox& box);

}  // namespace detail
}  // namespace pcl_rms
