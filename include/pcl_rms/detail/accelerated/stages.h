#pragma once

#include <pcl/common/transforms.h>
#include <pcl_rms/detail/refinement.h>
#include <pcl_rms/detail/stride.h>
#include <pcl_rms/detail/wrapper.h>

#include <algorithm>
#include <cstdint>
#include <memory>
#include <random>
#include <vector>

#if !PCL_VERSION_COMPARE(>=, 1, 11, 0)
#include <boost/weak_ptr.hpp>
#endif

namespace pcl_rms {
namespace detail {

/// The base's run on a sample is wasted if it must then run on all points. So it gets this share
/// of them, and some hundreds at least, but never more than the second share.
constexpr std::size_t kUsualShare = 32;
constexpr std::size_t kFewestInSample = 300;
constexpr std::size_t kLargestShare = 8;
/// Beyond this many points the scene, and not the noise, limits a pose. Half as many refine it.
constexpr std::size_t kDenseSource = 32768;
/// A target of this many times the source's points is a map.
constexpr std::size_t kMapRatio = 8;

/// `count` ascending numbers below `total`: one from each of as many equal stretches. A fixed
/// stride could meet the same few beams of a scan again and again.
inline std::vector<int> drawEvenly(std::size_t total, std::size_t count) {
  std::vector<int> drawn(count);
  std::minstd_rand random;
  for (std::size_t i = 0; i < count; ++i) {
    const auto start = [&](std::uint64_t stretch) { return stretch * total / count; };
    drawn[i] = static_cast<int>(start(i) + random() % (start(i + 1) - start(i)));
  }
  return drawn;
}

inline void scaleSums(Refinement& sums, double factor) {
  Eigen::Matrix<double, 36, 1>::Map(sums.hessian.data()) *= factor;
  Eigen::Matrix<double, 6, 1>::Map(sums.gradient.data()) *= factor;
  sums.cost *= factor;
  sums.matches = static_cast<std::size_t>(static_cast<double>(sums.matches) * factor);
}

template <typename Transform>
Transform poseOf(const Refinement& refinement) {
  return Eigen::Matrix4d(refinement.pose.data()).cast<typename Transform::Scalar>();
}

/// PCL 1.10 has Boost's pointers.
template <typename Shared>
struct WeakOf {
#if PCL_VERSION_COMPARE(>=, 1, 11, 0)
  using Type = std::weak_ptr<typename Shared::element_type>;
#else
  using Type = boost::weak_ptr<typename Shared::element_type>;
#endif
};

/// The stages of Accelerated::align, for a base of which only pcl::Registration's interface is
/// known. A class for each known family hides those that it does better.
///
/// A `why...` gives a reason, or null if there is none.
template <typename Base>
class Stages : public Wrapper<Base> {
 public:
  using Wrapper<Base>::Wrapper;

 protected:
  using typename Wrapper<Base>::Root;
  using typename Wrapper<Base>::Source;
  using typename Wrapper<Base>::Target;
  using typename Wrapper<Base>::Transform;

  /// Why the base must run as it is.
  const char* whyPlain(const Source& output) {
    if (HasOwnPointData<Base>::value || TakesCovariances<ToSource, Base>::value) {
      return "the base has data of its own for each source point";
    }
    return whyNoOtherSource(output);
  }
  const char* whyNoOtherSource(const Source& output) {
    if (this->usersIndices() != nullptr) {
      return "the base may read the source's indices in a way of its own";
    }
    return &output == this->sourceCloud().get() ? "the output is the source" : nullptr;
  }
  void solvePlain(Source& output, const Transform& guess) {
    Solver<Base>::computeTransformation(output, guess);
  }

  /// Does once what all of the base's runs need.
  void prepare() {}
  /// Why no sample can stand for the source.
  const char* whyWhole() { return canSearch() ? nullptr : "the target's tree is turned off"; }
  /// The points that the base registers; null for all. PCL's GICP and NDT heed setIndices.
  const std::vector<int>* registeredIndices() {
    constexpr Family kFamily = familyOf<Base>();
    return kFamily == Family::Gicp || kFamily == Family::Ndt ? this->usersIndices() : nullptr;
  }
  std::size_t registeredCount() {
    return registeredIndices() != nullptr ? registeredIndices()->size()
                                          : this->sourceCloud()->size();
  }
  /// That many of them, each as likely as any other, so that their cost has the same minimum.
  std::vector<int> someRegistered(std::size_t count) {
    std::vector<int> some = drawEvenly(registeredCount(), count);
    for (std::size_t i = 0; registeredIndices() != nullptr && i < some.size(); ++i) {
      some[i] = (*registeredIndices())[static_cast<std::size_t>(some[i])];
    }
    return some;
  }

  /// Makes the sampler's choice the points on which the base runs first.
  void chooseSample(std::vector<int>& sample) {
    keepEvenStride(sample, std::max(refinedCount() / kUsualShare, kFewestInSample));
  }
  void solveSample(const std::vector<int>& sample, const Transform& guess) {
    withSource(sample, [&](const typename Source::ConstPtr& part) { this->solveOn(part, guess); });
  }
  void solveWhole(Source& output, const Transform& guess) { this->solveAfresh(output, guess); }
  /// Goes on from the sample's pose over all points, and says whether that converges.
  bool finish(const Transform& /*guess*/) {
    Source output = *this->sourceCloud();
    solveWhole(output, this->getFinalTransformation());
    finished_.swap(output);
    return this->hasConverged();
  }
  /// Writes the output of the run that `finish` has ended.
  void keepFinished(Source& output) {
    output.swap(finished_);
    finished_ = Source();
  }

  /// Whether all points lead from the guess to the sample's pose, if that can be told for much less
  /// than a run of the base.
  bool confirms(const Transform& /*guess*/) { return false; }

  /// `confirms`, for a base whose cost is known.
  template <typename Problem>
  bool refinesAlike(const Problem& problem, const Transform& guess) {
    const int steps = std::min(this->Root::max_iterations_, 2 * kMostSteps);
    const Refinement from_guess = refineFrom(guess, problem, steps);
    if (!from_guess.converged ||
        !agree(from_guess, refineFrom(this->getFinalTransformation(), problem, kMostSteps))) {
      return false;
    }
    this->Root::final_transformation_ = poseOf<Transform>(from_guess);
    return true;
  }

  bool hasMap() { return this->targetCloud()->size() > kMapRatio * this->sourceCloud()->size(); }
  bool canSearch() { return target_tree_ || this->searchesTarget(); }
  FindNearest nearestInTarget() {
    if (!target_tree_) {
      return this->nearestBySearch(*this->sourceCloud());
    }
    return [this](const Probe& /*probe*/, std::array<double, 3>& position) {
      const Eigen::Vector3f xyz = Eigen::Vector3d(position.data()).cast<float>();
      return this->readTarget(findNearest(*target_tree_, xyz.data()).index, position);
    };
  }

  /// Whether the last `align` had this target too.
  bool knowsTarget() { return last_target_.lock() == this->targetCloud(); }

  /// The search to use during `align`: ours, wherever it answers as the user's would.
  typename Root::KdTreePtr chooseSearch() {
    const auto& given = this->Root::tree_;
    auto& ours = this->targetSearch();
    if (given.get() == &ours || !this->searchesTarget() || !ours.standsInFor(given.get()) ||
        !treePays()) {
      return given;
    }
    const TreePtr before = ours.tree();
    ours.setInputCloud(this->targetCloud());
    if (knowsTarget() && before && before != ours.tree() && !this->Root::force_no_recompute_) {
      given->setInputCloud(this->targetCloud());  // The target was edited in place.
    }
    return this->targetSearchPtr();
  }

  /// Sets the tree of the target as it is now, unless the user's search measures in another way or
  /// is turned off. A tree that is at hand costs only a checksum.
  void findTargetTree(bool must_build = false) {
    const auto& search = this->Root::tree_;
    const TreePtr& searched = this->targetSearch().tree();
    const bool is_on = this->searchesTarget() || (search && !this->Root::force_no_recompute_);
    if (is_on && !measuresPlainly(*search)) {
      target_tree_.reset();
    } else if (search != this->targetSearchPtr() || !this->searchesTarget() ||
               searched != target_tree_ || !knowsTarget() ||
               last_target_size_ != this->targetCloud()->size()) {
      target_tree_ = treeOf(viewOf(*this->targetCloud()), {searched, target_tree_, source_tree_},
                            must_build || (is_on && treePays()));
    }
    last_target_ = this->targetCloud();
    last_target_size_ = this->targetCloud()->size();
  }

  /// Scan to scan, this source is the next target, so the target's search is offered its tree.
  void findSourceTree() {
    source_tree_ = treeOf(viewOf(*this->sourceCloud()),
                          {source_tree_, this->sourceSearch().tree(), target_tree_});
    this->targetSearch().offer(source_tree_);
  }

  /// Sets the tree of the points over which a pose is refined, and says whether there are any.
  bool findRefinedTree() {
    if (registeredIndices() == nullptr && registeredCount() <= kDenseSource) {
      findSourceTree();
      refined_tree_ = source_tree_;
    } else {
      const std::vector<int> some = someRegistered(refinedCount());
      CloudView view = viewOf(*this->sourceCloud());
      view.indices = &some;
      refined_tree_ = treeOf(view, {refined_tree_});
    }
    return refined_tree_ != nullptr;
  }
  std::size_t refinedCount() {
    return registeredCount() <= kDenseSource ? registeredCount() : kDenseSource / 2;
  }

  typename Source::ConstPtr partOfSource(const std::vector<int>& indices) {
    const typename Source::Ptr part(new Source);
    part->header = this->sourceCloud()->header;
    copyPoints(*this->sourceCloud(), indices, *part);
    return part;
  }

  /// Calls use(part) while that is the source. A base may keep anything for its source, so this
  /// goes through its setter.
  template <typename Use>
  void withSource(const std::vector<int>& indices, const Use& use) {
    const auto whole = this->sourceCloud();
    const auto part = partOfSource(indices);
    try {
      Base::setInputSource(part);
      use(part);
    } catch (...) {
      Base::setInputSource(whole);
      throw;
    }
    Base::setInputSource(whole);
  }

  /// Refines the base's pose, and makes that the final one. The sums are as of all points.
  template <typename Problem>
  Refinement refinePose(const Problem& problem) {
    Refinement result = refineFrom(this->getFinalTransformation(), problem, kMostSteps);
    this->Root::final_transformation_ = poseOf<Transform>(result);
    scaleSums(result, static_cast<double>(registeredCount()) / static_cast<double>(refinedCount()));
    return result;
  }

  void moveSourceInto(Source& output) {
    pcl::transformPointCloud(*this->sourceCloud(), output, this->getFinalTransformation());
  }

  TreePtr source_tree_, target_tree_;

 private:
  static constexpr int kMostSteps = 20;  ///< Of a refinement. Two or three are usual.

  template <typename Problem>
  Refinement refineFrom(const Transform& start, const Problem& problem, int most_steps) {
    const Eigen::Matrix4d pose = start.template cast<double>();
    return refine(*refined_tree_, problem, pose.data(), most_steps);
  }

  /// Building ours costs, for 64 points, about what the base's queries for one source point do.
  bool treePays() {
    return knowsTarget() || this->targetCloud()->size() < 64 * this->sourceCloud()->size();
  }

  typename WeakOf<typename Target::ConstPtr>::Type last_target_;
  std::size_t last_target_size_ = 0;
  TreePtr refined_tree_;
  Source finished_;
};

}  // namespace detail
}  // namespace pcl_rms
