#pragma once

#include <pcl_rms/detail/registration/ndt.h>
#include <pcl_rms/detail/wrapper.h>

namespace pcl_rms {
namespace detail {

/// For the NormalDistributionsTransform of PCL and of ndt_omp, and the subclasses that keep its
/// loop.
template <typename Base>
class NdtAdapter : public Wrapper<Base> {
 public:
  using Wrapper<Base>::Wrapper;

 protected:
  using typename Wrapper<Base>::Root;
  using typename Wrapper<Base>::Source;
  using typename Wrapper<Base>::Target;
  using typename Wrapper<Base>::Transform;

  int threadsToUse() { return threadsOf(*this, Rank<1>()); }

  void addFacts(Facts& facts, const Source& /*output*/) {
    facts.can_judge_fit = targetTree() != nullptr;
  }

  /// With indices, PCL's NDT reads past the end of its output.
  void runPlain(Source& output, const Transform& guess, bool /*may_help*/) {
    if (this->registeredIndices() != nullptr && &output != this->sourceCloud().get()) {
      this->solveOn(*this->registeredIndices(), guess);
      writeOutput(output);
    } else {
      this->solveAfresh(output, guess);
    }
  }

  /// A point on a cell's border can spoil one rehearsal by chance, but hardly two.
  bool prepareRuns(const PointTree& points, const Transform& guess) {
    if (centroids_ != this->target_cells_.getCentroids()) {
      readCells();
    }
    searches_line_ = cells_ && searchesLine();
    return cells_ && (rehearse(points, guess, 0) || rehearse(points, guess, 1));
  }

  TreePtr targetTree() { return this->searchedTree(); }

  void runOnPoints(const TreePtr& points, const Transform& start) {
    const NdtOutcome outcome = runNdt(*points, *cells_, ndtSettings(nearby_), arrayOf(start));
    this->keepOutcome(outcome);
    const std::vector<int>* indices = this->registeredIndices();
    likelihoodIn(*this, Rank<1>()) =
        outcome.score /
        static_cast<double>(indices != nullptr ? indices->size() : this->sourceCloud()->size());
  }

  auto runResults() {
    return std::tuple_cat(this->commonResults(), std::tie(likelihoodIn(*this, Rank<1>())));
  }
  void writeOutput(Source& output) { this->moveSourceInto(output); }

 private:
  static constexpr bool kIsOmp = familyOf<Base>() == Family::NdtOmp;

  // What differs between them. A member that a class lacks rules an overload out.
  template <typename Self>
  static auto likelihoodIn(Self& self, Rank<1> /*unused*/) -> decltype((self.trans_likelihood_)) {
    return self.trans_likelihood_;
  }
  template <typename Self>
  static double& likelihoodIn(Self& self, Rank<0> /*unused*/) {
    return self.trans_probability_;
  }
  template <typename Self, typename = std::enable_if_t<Self::kIsOmp>>
  static int threadsOf(Self& self, Rank<1> /*unused*/) {
    return self.num_threads_;
  }
  static int threadsOf(NdtAdapter& self, Rank<0> /*unused*/) { return self.thread_count_; }

  template <typename Self, typename Method = decltype(Self::search_method)>
  static std::vector<Nearby> mayLook(Self& self, Rank<2> /*unused*/) {
    return {self.search_method == Method::KDTREE     ? Nearby::Radius
            : self.search_method == Method::DIRECT26 ? Nearby::Direct26
            : self.search_method == Method::DIRECT1  ? Nearby::Direct1
                                                     : Nearby::Direct7};
  }
  /// PCL keeps its choice private, so the rehearsal tells which it is.
  template <typename Self, typename = decltype(&Self::setNeighborhoodSearchMethod)>
  static std::vector<Nearby> mayLook(Self& /*self*/, Rank<1> /*unused*/) {
    return {Nearby::Radius, Nearby::Direct1, Nearby::Direct7, Nearby::Direct26, Nearby::Direct27};
  }
  static std::vector<Nearby> mayLook(Root& /*self*/, Rank<0> /*unused*/) {
    return {Nearby::Radius};
  }

  NdtSettings ndtSettings(Nearby nearby) {
    return {nearby,
            this->resolution_,
            this->gauss_d1_,
            this->gauss_d2_,
            this->step_size_,
            this->Root::transformation_epsilon_,
            this->Root::transformation_rotation_epsilon_,
            this->Root::max_iterations_,
            kIsOmp,
            searches_line_,
            [this](LineSearch& v) {
              return this->trialValueSelectionMT(v[0], v[1], v[2], v[3], v[4], v[5], v[6], v[7],
                                                 v[8]);
            },
            [this](LineSearch& v) {
              return this->updateIntervalMT(v[0], v[1], v[2], v[3], v[4], v[5], v[6], v[7], v[8]);
            },
            threadsToUse()};
  }

  /// The base makes a new cloud of centroids whenever it builds its cells.
  void readCells() {
    auto& grid = this->target_cells_;
    centroids_ = grid.getCentroids();
    const Eigen::Vector3i first = grid.getMinBoxCoordinates();
    const Eigen::Vector3i counts = grid.getNrDivisions();
    NdtGrid read{{},
                 centroids_ ? pointsOf(*centroids_) : CloudView(),
                 {{first[0], first[1], first[2]}},
                 {{counts[0], counts[1], counts[2]}},
                 grid.getLeafSize()[0],
                 grid.getMinPointPerVoxel()};
    for (const auto& entry : grid.getLeaves()) {
      const auto& leaf = entry.second;
      read.leaves.push_back({entry.first, leaf.nr_points, leaf.mean_.data(), leaf.icov_.data()});
    }
    cells_ = cellsOf(read);
  }

  /// With no points, a step loses all of a score that it is told of. Only a search shortens it.
  bool searchesLine() {
    const typename Source::Ptr none(new Source);
    const Swapped<typename Source::ConstPtr> source(this->sourceCloud(), none);
    Eigen::Matrix<double, 6, 1> direction = Eigen::Matrix<double, 6, 1>::Unit(0);
    Eigen::Matrix<double, 6, 1> gradient = direction;
    Eigen::Matrix<double, 6, 6> hessian;
    double score = 1;
    return this->computeStepLengthMT(Eigen::Matrix<double, 6, 1>::Zero(), direction, 1, 1, 1e-3,
                                     score, gradient, hessian, *none) < 1;
  }

  /// The base and we make one step on a few points, so short that it is Newton's direction, and
  /// under limits that leave no room for a search. That also sets the base's constants.
  bool rehearse(const PointTree& points, const Transform& guess, int attempt) {
    const std::vector<int> chosen =
        pointsInCells(points, *cells_, this->resolution_, arrayOf(guess), attempt);
    if (chosen.empty()) {
      return false;
    }
    const double step = 1e-6 * this->resolution_;
    const Swapped<int> once(this->Root::max_iterations_, -1);
    const Swapped<double> longest(this->step_size_, step);
    const Swapped<double> twice_shortest(this->Root::transformation_epsilon_,
                                         searches_line_ ? 4 * step : step);
    this->solveOn(chosen, guess);
    NdtOutcome theirs{};
    theirs.step = arrayOf(this->Root::transformation_);
    theirs.score = likelihoodIn(*this, Rank<1>()) * static_cast<double>(chosen.size());
    const TreePtr few = treeOf(pointsOf(*this->sourceCloud(), &chosen));
    double least = 1;
    for (const Nearby nearby : mayLook(*this, Rank<2>())) {
      const double mismatch =
          mismatchOf(theirs, runNdt(*few, *cells_, ndtSettings(nearby), arrayOf(guess)));
      nearby_ = mismatch < least ? nearby : nearby_;
      least = std::min(least, mismatch);
    }
    return least < 1;
  }

  typename Target::ConstPtr centroids_;
  std::shared_ptr<const NdtCells> cells_;
  Nearby nearby_ = Nearby::Radius;
  bool searches_line_ = true;
};

}  // namespace detail
}  // namespace pcl_rms
