#pragma once
// A class with the members of ndt_omp's NormalDistributionsTransform, its neighbourhoods and its
// stop. The cells and a point's derivatives are those of PCL 1.12 and later.

#include <pcl/registration/ndt.h>

#include "wrappers/stand_ins/gicp_sums.h"

namespace pcl_rms::test::stand_in {

enum NeighborSearchMethod { KDTREE, DIRECT26, DIRECT7, DIRECT1 };

class NormalDistributionsTransform : public pcl::NormalDistributionsTransform<Point, Point> {
 public:
  double getTransformationProbability() const { return trans_likelihood_; }

  NeighborSearchMethod search_method = DIRECT7;
  double prior = 0;  ///< Some forks pull the pose towards the origin.

 protected:
  void computeTransformation(Cloud& output, const Matrix4& guess) override {
    const double outside = outlier_ratio_ / std::pow(resolution_, 3);
    const double inside = 10 * (1 - outlier_ratio_);
    gauss_d1_ = std::log(outside / (inside + outside));
    gauss_d2_ = -2 * std::log(std::log(outside / (inside * std::exp(-0.5) + outside)) / gauss_d1_);
    point_jacobian_.setIdentity();
    point_hessian_.setZero();

    const Eigen::Affine3f start(guess);
    Vector6d x;
    x << start.translation().cast<double>(), start.rotation().eulerAngles(0, 1, 2).cast<double>();
    Vector6d gradient;
    Matrix6d hessian;
    double score = scoreAt(x, gradient, hessian, output);
    for (nr_iterations_ = 0; !converged_; ++nr_iterations_) {
      const Vector6d newton = hessian.ldlt().solve(-gradient);
      Vector6d direction = newton.normalized();
      const double length =
          computeStepLengthMT(x, direction, newton.norm(), step_size_, transformation_epsilon_ / 2,
                              score, gradient, hessian, output);
      convertTransform(length * direction, transformation_);
      x += length * direction;
      converged_ = nr_iterations_ > max_iterations_ ||
                   (nr_iterations_ > 0 && length < transformation_epsilon_);
    }
    trans_likelihood_ = score / static_cast<double>(input_->size());
  }

  /// It never searches along the line.
  double computeStepLengthMT(const Vector6d& x, Vector6d& direction, double wanted, double longest,
                             double shortest, double& score, Vector6d& gradient, Matrix6d& hessian,
                             Cloud& moved) {
    direction *= gradient.dot(direction) < 0 ? -1 : 1;
    const double length = std::max(std::min(wanted, longest), shortest);
    score = scoreAt(x + length * direction, gradient, hessian, moved);
    return length;
  }

  int num_threads_ = 1;

 private:
  double scoreAt(const Vector6d& x, Vector6d& gradient, Matrix6d& hessian, Cloud& moved) {
    convertTransform(x, final_transformation_);
    pcl::transformPointCloud(*input_, moved, final_transformation_);
    computeAngleDerivatives(x);
    const double weight = prior * static_cast<double>(moved.size());
    double score = -weight * x.squaredNorm() / 2;
    gradient = -weight * x;
    hessian = -weight * Matrix6d::Identity();
    std::vector<TargetGridLeafConstPtr> cells;
    std::vector<float> squares;
    for (std::size_t i = 0; i < moved.size(); ++i) {
      search_method == KDTREE ? target_cells_.radiusSearch(moved[i], resolution_, cells, squares)
      : search_method == DIRECT26 ? target_cells_.getNeighborhoodAtPoint(moved[i], cells)
      : search_method == DIRECT7  ? target_cells_.getFaceNeighborsAtPoint(moved[i], cells)
                                  : target_cells_.getVoxelAtPoint(moved[i], cells);
      computePointDerivatives(positionOf((*input_)[i]));
      for (const auto* cell : cells) {
        score += updateDerivatives(gradient, hessian, positionOf(moved[i]) - cell->getMean(),
                                   cell->getInverseCov());
      }
    }
    return score;
  }
};

}  // namespace pcl_rms::test::stand_in
