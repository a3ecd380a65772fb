#pragma once
// Classes with the members of fast_gicp's FastGICP and of DLIO's NanoGICP.

#include <pcl/registration/registration.h>

#include "wrappers/stand_ins/gicp_sums.h"

// NOLINTBEGIN(readability-identifier-naming): the names are those projects'
namespace pcl_rms::test::stand_in {

using AlignedList = std::vector<Eigen::Matrix4d, Eigen::aligned_allocator<Eigen::Matrix4d>>;

class LsqRegistration : public pcl::Registration<Point, Point> {
 public:
  void setNumThreads(int threads) { num_threads_ = threads; }
  const Matrix6d& getFinalHessian() const { return final_hessian_; }

  Edits edits;

 protected:
  virtual std::vector<Pairing> pairsAt(const Eigen::Isometry3d& pose) = 0;

  virtual double linearize(const Eigen::Isometry3d& pose, Matrix6d* hessian, Vector6d* gradient) {
    pairs_ = pairsAt(pose);
    return sumOf(pairs_, pose, false, *hessian, *gradient);
  }
  virtual double compute_error(const Eigen::Isometry3d& pose) {
    Matrix6d hessian;
    Vector6d gradient;
    return sumOf(pairs_, pose, false, hessian, gradient);
  }

  /// Returns the last error.
  double iterate(Cloud& output, const Matrix4& guess) {
    Eigen::Isometry3d pose(guess.cast<double>());
    double error = 0;
    for (nr_iterations_ = 0; nr_iterations_ < max_iterations_ && !converged_; ++nr_iterations_) {
      Vector6d gradient;
      linearize(pose, &final_hessian_, &gradient);
      const Eigen::Isometry3d step = stepOf(final_hessian_, gradient, edits);
      pose = step * pose;
      error = compute_error(pose);
      converged_ = step.matrix().isIdentity(5e-4);
    }
    final_transformation_ = pose.matrix().cast<float>();
    pcl::transformPointCloud(*input_, output, final_transformation_);
    return error;
  }

  int num_threads_ = 1;
  int k_correspondences_ = 20;
  bool lm_debug_print_ = false;
  Matrix6d final_hessian_ = Matrix6d::Identity();
  std::vector<Pairing> pairs_;
};

class FastGICP : public LsqRegistration {
 public:
  void setSourceCovariances(const AlignedList& given) { source_covs_ = given; }
  void setInputSource(const Cloud::ConstPtr& cloud) override {
    Registration::setInputSource(cloud);
    search_source_->setInputCloud(cloud);
    source_covs_.clear();
  }
  void setInputTarget(const Cloud::ConstPtr& cloud) override {
    Registration::setInputTarget(cloud);
    search_target_->setInputCloud(cloud);
    target_covs_.clear();
  }

 protected:
  using Search = pcl::search::KdTree<Point>;

  void computeTransformation(Cloud& output, const Matrix4& guess) override {
    for (const auto& [list, search] :
         {std::pair(&source_covs_, search_source_), {&target_covs_, search_target_}}) {
      if (list->size() != search->getInputCloud()->size()) {
        *list = covariancesOf<AlignedList>(*search->getInputCloud(), *search, k_correspondences_,
                                           edits.across);
      }
    }
    iterate(output, guess);
  }
  std::vector<Pairing> pairsAt(const Eigen::Isometry3d& pose) override {
    return pairUp(*input_, source_covs_, *search_target_, target_covs_, pose, corr_dist_threshold_,
                  edits);
  }

  std::shared_ptr<Search> search_source_ = std::make_shared<Search>();
  std::shared_ptr<Search> search_target_ = std::make_shared<Search>();
  AlignedList source_covs_, target_covs_;
};

class NanoGICP : public LsqRegistration {
 public:
  using Tree = pcl::KdTreeFLANN<Point>;

  void setSourceCovariances(const std::shared_ptr<const AlignedList>& given) {
    source_covs_ = given;
  }
  void setInputSource(const Cloud::ConstPtr& cloud) override {
    Registration::setInputSource(cloud);
    source_kdtree_ = treeOf(cloud);
    source_covs_.reset();
  }
  void setInputTarget(const Cloud::ConstPtr& cloud) override {
    Registration::setInputTarget(cloud);
    target_kdtree_ = treeOf(cloud);
    target_covs_.reset();
  }
  virtual bool calculateSourceCovariances() {
    source_covs_ = covariancesIn(*source_kdtree_);
    source_density_ = static_cast<float>(input_->size());
    return true;
  }
  double getFinalError() const { return final_error_; }

  std::shared_ptr<const Tree> source_kdtree_, target_kdtree_;
  std::shared_ptr<const AlignedList> source_covs_, target_covs_;
  float source_density_ = 0;
  float target_density_ = 0;
  int num_correspondences = 0;

 protected:
  void computeTransformation(Cloud& output, const Matrix4& guess) override {
    if (!source_covs_) {
      calculateSourceCovariances();
    }
    target_covs_ = target_covs_ ? target_covs_ : covariancesIn(*target_kdtree_);
    final_error_ = iterate(output, guess);
  }
  std::vector<Pairing> pairsAt(const Eigen::Isometry3d& pose) override {
    auto pairs = pairUp(*input_, *source_covs_, *target_kdtree_, *target_covs_, pose,
                        corr_dist_threshold_, edits);
    num_correspondences = static_cast<int>(pairs.size());
    return pairs;
  }

  double final_error_ = 0;

 private:
  static std::shared_ptr<const Tree> treeOf(const Cloud::ConstPtr& cloud) {
    const auto tree = std::make_shared<Tree>();
    tree->setInputCloud(cloud);
    return tree;
  }
  std::shared_ptr<const AlignedList> covariancesIn(const Tree& tree) const {
    return std::make_shared<AlignedList>(
        covariancesOf<AlignedList>(*tree.getInputCloud(), tree, k_correspondences_, edits.across));
  }
};

}  // namespace pcl_rms::test::stand_in
// NOLINTEND(readability-identifier-naming)
