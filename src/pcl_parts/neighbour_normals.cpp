// The normals of pcl::NormalEstimation.

#include <pcl/common/eigen.h>

#include <atomic>
#include <limits>

#include "kernels/kernels.h"
#include "search/query_groups.h"

namespace pcl_rms::detail {
namespace {

/// The kernels sum about the query. With a squared offset of this many times the patch's variance,
/// that has cost too many digits.
constexpr float kFarFromPatch = 100;

/// Where the least axis stands apart by less than this, solvers differ, so PCL's own is asked. It
/// is the product of the two gaps to the other variances, over the square of their sum.
constexpr float kClearAxis = 0.01F;

Eigen::Matrix3f covarianceAbout(const NormalJob& job, const Eigen::Vector3f& query,
                                Neighbourhood near) {
  std::vector<int> indices;
  std::vector<float> squares;
  Found found(indices, squares);
  activeKernels().find_nearest_few(job.tree->view(), query.data(),
                                   near.count > 0 ? INFINITY : near.squared_radius,
                                   near.count > 0 ? near.count : sizeOf(*job.tree), false, found);
  Eigen::Matrix3Xd points(3, found.count);
  for (Eigen::Index i = 0; i < points.cols(); ++i) {
    const Point p = pointAt(job.surface, found.indices[i]);
    points.col(i) << p.x, p.y, p.z;
  }
  points.colwise() -= points.rowwise().mean().eval();
  return (points.lazyProduct(points.transpose()) / points.cols()).cast<float>();
}

void write(const NormalJob& job, std::size_t place, const Eigen::Vector3f& normal,
           float curvature) {
  std::memcpy(reinterpret_cast<char*>(job.normal) + place * job.step, normal.data(), sizeof normal);
  std::memcpy(reinterpret_cast<char*>(job.curvature) + place * job.step, &curvature,
              sizeof curvature);
}

/// `normal` is the kernels' least axis, or NaN.
void writePlane(const NormalJob& job, std::size_t place, const Eigen::Vector3f& query,
                const Eigen::Matrix3f& c, Eigen::Vector3f normal) {
  const float trace = c.trace();
  float least = normal.dot(c * normal);
  const float minors = (trace * trace - c.squaredNorm()) / 2;
  if (!(minors - least * (2 * trace - 3 * least) > kClearAxis * trace * trace)) {
    pcl::eigen33(c, least, normal);
  }
  const bool faces_away = (Eigen::Vector3f(job.viewpoint.data()) - query).dot(normal) < 0;
  write(job, place, (faces_away ? -1.0F : 1.0F) * normal, trace != 0 ? std::abs(least / trace) : 0);
}

}  // namespace

bool findNormals(const NormalJob& job) {
  const auto write_none = [&](std::size_t place) {
    write(job, place, Eigen::Vector3f::Constant(NAN), NAN);
  };
  const TreePtr groups = job.tree ? groupsOf(job.queries, job.threads) : nullptr;
  std::atomic<bool> is_dense = (groups ? sizeOf(*groups) : 0) == job.queries.count();
  for (std::size_t place = 0; !is_dense && place < job.queries.count(); ++place) {
    write_none(place);
  }
  if (!groups) {
    return is_dense;
  }
  const Neighbourhood near{std::min(job.count, sizeOf(*job.tree)),
                           squaredReachOf(job.radius, job.within)};
  forEachGroup(*groups, job.threads, [&](const Bucket& group, std::size_t size, auto& scratch) {
    BucketSpreads spreads;
    activeKernels().find_spreads(job.tree->view(), group, near, scratch, spreads);
    BucketNormals axes;
    activeKernels().find_least_axes(spreads, axes);
    for (std::size_t i = 0; i < size; ++i) {
      if (spreads.count[i] < 3) {
        write_none(group.index[i]);
        is_dense = false;
        continue;
      }
      const Eigen::Vector3f query(group.x[i], group.y[i], group.z[i]);
      const auto& c = spreads.covariance;
      Eigen::Matrix3f covariance;
      covariance << c[0][i], c[1][i], c[2][i], c[1][i], c[3][i], c[4][i], c[2][i], c[4][i], c[5][i];
      if (spreads.squared_offset[i] > kFarFromPatch * covariance.trace()) {
        covariance = covarianceAbout(job, query, near);
        axes.x[i] = NAN;
      }
      writePlane(job, group.index[i], query, covariance, {axes.x[i], axes.y[i], axes.z[i]});
    }
  });
  return is_dense;
}

}  // namespace pcl_rms::detail
