#pragma once
/// \file
/// Any sampler on points that are not a PCL cloud, read where they lie.
///
/// The sampler's own point type does not matter, and its input cloud is not used. All its settings
/// apply, and all its getters, such as Sampler::getSampleCovariances, then describe this run. The
/// sensor is at zero unless Sampler::setSensorOrigin says otherwise. Points that cannot be sampled
/// give PCL_ERROR, no indices, and the cause in Sampler::getError.

#include <pcl_rms/detail/sampler_access.h>

#include <Eigen/Core>
#include <cstddef>
#include <stdexcept>
#include <type_traits>
#include <vector>

namespace pcl_rms {
namespace detail {

/// The steps are in bytes.
template <typename Scalar>
CloudView viewOfStrided(const Scalar* x, std::size_t count, std::size_t point_step,
                        std::size_t axis_step) {
  constexpr bool kIsDouble = std::is_same<Scalar, double>::value;
  static_assert(kIsDouble || std::is_same<Scalar, float>::value,
                "coordinates must be float or double");
  if (x == nullptr && count > 0) {
    throw std::runtime_error("the pointer to the points is null");
  }
  CloudView view;
  view.data = reinterpret_cast<const std::uint8_t*>(x);
  view.size = count;
  view.point_step = point_step;
  view.axes = {{{0, kIsDouble}, {axis_step, kIsDouble}, {2 * axis_step, kIsDouble}}};
  return view;
}

template <typename Derived>
CloudView viewOfMatrix(const Derived& matrix) {
  const auto fits = [](Eigen::Index size) { return size == 3 || size == 4; };
  const bool by_columns_type = fits(Derived::RowsAtCompileTime);
  const bool by_rows_type = fits(Derived::ColsAtCompileTime);
  const bool by_type = by_columns_type != by_rows_type;
  if (matrix.size() == 0) {
    return {};
  }
  if (!by_type && fits(matrix.rows()) == fits(matrix.cols())) {
    throw std::runtime_error(
        "a matrix of " + std::to_string(matrix.rows()) + " x " + std::to_string(matrix.cols()) +
        " does not say whether its rows or its columns are points; use a type such as Matrix3Xd "
        "or MatrixX3d");
  }
  if (matrix.rowStride() < 0 || matrix.colStride() < 0) {
    throw std::runtime_error("the matrix has a negative stride");
  }
  const std::size_t down = sizeof(typename Derived::Scalar) * matrix.rowStride();
  const std::size_t across = sizeof(typename Derived::Scalar) * matrix.colStride();
  return (by_type ? by_columns_type : fits(matrix.rows()))
             ? viewOfStrided(matrix.data(), matrix.cols(), across, down)
             : viewOfStrided(matrix.data(), matrix.rows(), down, across);
}

}  // namespace detail

/// The ascending indices of the kept points of an array.
/// \param sampler any sampler
/// \param xyz the first point's x, which y and z follow; float or double
/// \param count the number of points
/// \param stride_bytes from one point to the next, at least the size of x, y and z
template <typename PointT, typename Scalar>
std::vector<int> sampleIndices(Sampler<PointT>& sampler, const Scalar* xyz, std::size_t count,
                               std::size_t stride_bytes) {
  return detail::SamplerAccess::indices(sampler, [&] {
    if (stride_bytes < 3 * sizeof(Scalar)) {
      throw std::runtime_error("a stride of " + std::to_string(stride_bytes) +
                               " bytes is less than the size of x, y and z");
    }
    return detail::viewOfStrided(xyz, count, stride_bytes, sizeof(Scalar));
  });
}

/// The same for a vector of Eigen points of 3 or 4 floats or doubles. A fourth value is ignored.
template <typename PointT, typename Vector, typename Allocator>
std::vector<int> sampleIndices(Sampler<PointT>& sampler,
                               const std::vector<Vector, Allocator>& points) {
  static_assert(Vector::SizeAtCompileTime == 3 || Vector::SizeAtCompileTime == 4,
                "a point has 3 or 4 values");
  return sampleIndices(sampler, points.empty() ? nullptr : points[0].data(), points.size(),
                       sizeof(Vector));
}

/// The same for a matrix, map or block with a point in each column (3 or 4 rows) or in each row
/// (3 or 4 columns), in either storage order.
template <typename PointT, typename Derived>
std::vector<int> sampleIndices(Sampler<PointT>& sampler, const Eigen::DenseBase<Derived>& points) {
  static_assert((Derived::Flags & Eigen::DirectAccessBit) != 0,
                "the points must lie in memory; call eval() on an expression");
  return detail::SamplerAccess::indices(sampler,
                                        [&] { return detail::viewOfMatrix(points.derived()); });
}

}  // namespace pcl_rms
