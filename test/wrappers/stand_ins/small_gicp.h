#pragma once
// A class with the members of small_gicp's RegistrationPCL.

#include <pcl/registration/registration.h>

#include "wrappers/stand_ins/gicp_sums.h"

namespace pcl_rms::test::stand_in {

class RegistrationPCL : public pcl::Registration<Point, Point> {
 public:
  using List = std::vector<Eigen::Matrix4d>;
  struct Result {
    Eigen::Isometry3d T_target_source;
    bool converged;
    std::size_t iterations, num_inliers;
    Matrix6d H;
    Vector6d b;
    double error;
  };

  void setNumThreads(int threads) { num_threads_ = threads; }
  const Matrix6d& getFinalHessian() const { return result_.H; }
  const Result& getRegistrationResult() const { return result_; }
  void setSourceCovariances(const List& given) { source_covs_ = given; }
  void setInputSource(const Cloud::ConstPtr& cloud) override {
    Registration::setInputSource(cloud);
    (source_tree_ = std::make_shared<Tree>())->setInputCloud(cloud);
    source_covs_.clear();
  }
  void setInputTarget(const Cloud::ConstPtr& cloud) override {
    Registration::setInputTarget(cloud);
    (target_tree_ = std::make_shared<Tree>())->setInputCloud(cloud);
    target_covs_.clear();
  }

  Edits edits;

 protected:
  using Tree = pcl::KdTreeFLANN<Point>;

  void computeTransformation(Cloud& output, const Matrix4& guess) override {
    for (const auto& [list, tree] :
         {std::pair(&source_covs_, source_tree_), {&target_covs_, target_tree_}}) {
      if (list->size() != tree->getInputCloud()->size()) {
        *list =
            covariancesOf<List>(*tree->getInputCloud(), *tree, k_correspondences_, edits.across);
      }
    }
    Eigen::Isometry3d& pose = result_.T_target_source;
    pose = guess.cast<double>();
    for (int i = 0; i < max_iterations_ && !converged_; ++i) {
      const auto pairs = pairUp(*input_, source_covs_, *target_tree_, target_covs_, pose,
                                corr_dist_threshold_, edits);
      result_.error = sumOf(pairs, pose, true, result_.H, result_.b) / 2;
      result_.num_inliers = pairs.size();
      const Eigen::Isometry3d step = stepOf(result_.H, result_.b, edits);
      pose = pose * step;
      result_.converged = converged_ =
          step.translation().norm() <= transformation_epsilon_ &&
          Eigen::AngleAxisd(step.linear()).angle() <= rotation_epsilon_;
    }
    final_transformation_ = pose.matrix().cast<float>();
    pcl::transformPointCloud(*input_, output, final_transformation_);
  }

  int num_threads_ = 1;
  int k_correspondences_ = 20;
  double rotation_epsilon_ = 2e-3;
  bool verbose_ = false;
  std::string registration_type_ = "GICP";
  std::shared_ptr<Tree> source_tree_, target_tree_;
  std::shared_ptr<void> source_voxelmap_, target_voxelmap_;
  List source_covs_, target_covs_;
  Result result_{};
};

}  // namespace pcl_rms::test::stand_in
