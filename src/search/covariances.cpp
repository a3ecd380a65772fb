// GICP's covariances, from the plane through each point's nearest.

#include <Eigen/SVD>

#include "kernels/kernels.h"
#include "kernels/parallel.h"
#include "search/point_tree.h"

namespace pcl_rms::detail {
namespace {

void findInFloats(const PointTree& tree, const Bucket& points, std::size_t k,
                  NeighbourScratch& scratch, PointTree::Normals& normals) {
  BucketSpreads spreads;
  BucketNormals axes;
  activeKernels().find_spreads(tree.view(), points, {k, 0}, scratch, spreads);
  activeKernels().find_least_axes(spreads, axes);
  std::copy(axes.x.begin(), axes.x.end(), normals[0].begin());
  std::copy(axes.y.begin(), axes.y.end(), normals[1].begin());
  std::copy(axes.z.begin(), axes.z.end(), normals[2].begin());
}

/// Where rounding would turn a normal, the solver that PCL calls finds it.
void findAsPcl(const PointTree& tree, const Bucket& points, Planes how, NeighbourScratch& scratch,
               PointTree::Normals& normals) {
  WidePlanes planes;
  activeKernels().find_wide_planes(tree.view(), points, how.neighbours,
                                   how.sums == Summing::OfOffsets, scratch, planes);
  normals = planes.normal;
  for (std::size_t i = 0; i < kMaxLanes; ++i) {
    if (std::isnan(normals[0][i])) {
      const auto& c = planes.covariance;
      Eigen::Matrix3d covariance;
      covariance << c[0][i], c[1][i], c[2][i], c[1][i], c[3][i], c[4][i], c[2][i], c[4][i], c[5][i];
      const Eigen::Vector3d normal = covariance.allFinite() ? Eigen::JacobiSVD<Eigen::Matrix3d>(
                                                                  covariance, Eigen::ComputeFullU)
                                                                  .matrixU()
                                                                  .col(2)
                                                                  .eval()
                                                            : Eigen::Vector3d::UnitZ().eval();
      for (std::size_t axis = 0; axis < 3; ++axis) {
        normals[axis][i] = normal.data()[axis];
      }
    }
  }
}

}  // namespace

std::shared_ptr<const Buffer<PointTree::Normals>> PointTree::normals(Planes how,
                                                                     int threads) const {
  const std::lock_guard lock(mutex_);
  if (!normals_ || how.neighbours != planes_.neighbours || how.sums != planes_.sums) {
    const auto normals = std::make_shared<Buffer<Normals>>(buckets_.size());
    inChunks(threads, buckets_.size(), kBucketsInChunk, [&](auto, auto begin, auto end) {
      NeighbourScratch scratch;
      for (std::size_t i = begin; i < end; ++i) {
        how.sums == Summing::InFloats
            ? findInFloats(*this, buckets_[i], how.neighbours, scratch, (*normals)[i])
            : findAsPcl(*this, buckets_[i], how, scratch, (*normals)[i]);
      }
    });
    normals_ = normals;
    planes_ = how;
  }
  return normals_;
}

void findCovariances(const PointTree& tree, Planes how, double across, Matrices result,
                     int threads) {
  const auto normals = tree.normals(how, threads);
  const std::size_t side = result.side;
  if (side > 3 || sizeOf(tree) < tree.cloudSize()) {
    inChunks(threads, side * side * tree.cloudSize(), 1 << 16, [&](auto, auto begin, auto end) {
      std::fill(result.data + begin, result.data + end, 0);
    });
  }
  inChunks(threads, sizeOf(tree), kBucketsInChunk * kMaxLanes, [&](auto, auto begin, auto end) {
    for (std::size_t i = begin; i < end; ++i) {
      const PointTree::Normals& bucket = (*normals)[i / kMaxLanes];
      const std::size_t lane = i % kMaxLanes;
      const std::array<double, 3> n{bucket[0][lane], bucket[1][lane], bucket[2][lane]};
      const double flatness = (1 - across) / (n[0] * n[0] + n[1] * n[1] + n[2] * n[2]);
      double* covariance = result.data + side * side * static_cast<std::size_t>(tree[i].index);
      for (std::size_t a = 0; a < 3; ++a) {
        for (std::size_t b = 0; b < 3; ++b) {
          covariance[side * a + b] = (a == b ? 1 : 0) - flatness * (n[a] * n[b]);
        }
      }
    }
  });
}

}  // namespace pcl_rms::detail
