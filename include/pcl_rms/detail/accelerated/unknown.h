#pragma once

#include <pcl_rms/detail/wrapper.h>

namespace pcl_rms {
namespace detail {

/// For a class of which only pcl::Registration's interface is known. It shows what Accelerated asks
/// of every adapter.
template <typename Base>
class UnknownAdapter : public Wrapper<Base> {
 public:
  using Wrapper<Base>::Wrapper;

 protected:
  using typename Wrapper<Base>::Source;
  using typename Wrapper<Base>::Transform;

  int threadsToUse() { return this->thread_count_; }
  /// Those that only it knows.
  void addFacts(Facts& /*facts*/, const Source& /*output*/) {}
  /// The base's own code, with whatever help is certain to change nothing.
  void runPlain(Source& output, const Transform& guess, bool /*may_help*/) {
    this->solveAfresh(output, guess);
  }

  // The rest serve only a class that IsKnown.

  /// Does once what all runs need, and says whether they will give the base's answer.
  bool prepareRuns(const PointTree& /*points*/, const Transform& /*guess*/) { return false; }
  TreePtr targetTree() { return nullptr; }
  /// The base's iterations on these points, which leave its members as it would.
  void runOnPoints(const TreePtr& /*points*/, const Transform& /*start*/) {}
  /// References to all those members.
  auto runResults() { return this->commonResults(); }
  void writeOutput(Source& /*output*/) {}
};

}  // namespace detail
}  // namespace pcl_rms
