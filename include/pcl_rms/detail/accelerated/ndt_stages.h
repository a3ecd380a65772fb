#pragma once

#include <pcl_rms/detail/accelerated/stages.h>

#include <memory>
#include <vector>

namespace pcl_rms {
namespace detail {

/// For pcl::NormalDistributionsTransform. Its score over all points is refined in its own cells.
template <typename Base>
class NdtStages : public Stages<Base> {
 public:
  using Stages<Base>::Stages;

 protected:
  using typename Stages<Base>::Root;
  using typename Stages<Base>::Source;
  using typename Stages<Base>::Target;
  using typename Stages<Base>::Transform;
  using Stages<Base>::registeredIndices;

  const char* whyPlain(const Source& output) {
    return &output == this->sourceCloud().get() && registeredIndices() != nullptr
               ? "the output is a source with indices"
               : nullptr;
  }
  /// With indices, PCL's NDT reads past the end of its output.
  void solvePlain(Source& output, const Transform& guess) {
    if (registeredIndices() != nullptr && &output != this->sourceCloud().get()) {
      solveSample(*registeredIndices(), guess);
      this->moveSourceInto(output);
    } else {
      Stages<Base>::solveWhole(output, guess);
    }
  }

  void prepare() {
    this->findTargetTree();
    if (!cells_ || cells_->centroids != this->target_cells_.getCentroids()) {
      readCells();
    }
  }
  const char* whyWhole() {
    return cells_->means && this->findRefinedTree() ? nullptr : "a cloud has nothing to match";
  }

  void solveSample(const std::vector<int>& sample, const Transform& guess) {
    this->solveOn(this->partOfSource(sample), guess);
  }
  void solveWhole(Source& output, const Transform& guess) { solvePlain(output, guess); }

  /// Where the clouds overlap little, NDT often stalls nearer to the pose than its minimum lies. So
  /// this counts only if no tree tells how they fit.
  bool confirms(const Transform& guess) {
    return !this->canSearch() && this->refinesAlike(problem(), guess);
  }

  bool finish(const Transform& /*guess*/) {
    const Refinement result = this->refinePose(problem());
#if PCL_VERSION_COMPARE(>=, 1, 13, 0)
    double& likelihood = this->trans_likelihood_;
#else
    double& likelihood = this->trans_probability_;
#endif
    likelihood = this->gauss_d1_ * result.cost / static_cast<double>(this->sourceIndices()->size());
    return result.converged;
  }
  void keepFinished(Source& output) { this->moveSourceInto(output); }

 private:
  struct Cells {
    typename Target::ConstPtr centroids;  ///< The base makes a new cloud whenever it builds cells.
    std::vector<NdtCell> cells;
    TreePtr means;
  };

  NdtProblem problem() const {
    return {*cells_->means, cells_->cells, this->resolution_, this->gauss_d2_, this->step_size_};
  }

  void readCells() {
    const auto read = std::make_shared<Cells>();
    read->centroids = this->target_cells_.getCentroids();
    for (const auto& entry : this->target_cells_.getLeaves()) {
      const auto& leaf = entry.second;
      if (leaf.nr_points >= this->target_cells_.getMinPointPerVoxel()) {
        const Eigen::Vector3f m = leaf.mean_.template cast<float>();
        const Eigen::Matrix3f c = leaf.icov_.template cast<float>();
        read->cells.push_back(
            {{{m[0], m[1], m[2]}}, {{c(0, 0), c(0, 1), c(0, 2), c(1, 1), c(1, 2), c(2, 2)}}});
      }
    }
    CloudView view;
    view.data = reinterpret_cast<const std::uint8_t*>(read->cells.data());
    view.size = read->cells.size();
    view.point_step = sizeof(NdtCell);
    read->means = treeOf(view, {});
    cells_ = read;
  }

  std::shared_ptr<const Cells> cells_;
};

}  // namespace detail
}  // namespace pcl_rms
