#include <atomic>

#include "kernels/kernels.h"

namespace pcl_rms::detail {
namespace {

std::atomic<const Kernels*>& active() {
  static std::atomic<const Kernels*> kernels{&availableKernels().front()};
  return kernels;
}

}  // namespace

const std::vector<Kernels>& availableKernels() {
  static const std::vector<Kernels> all = [] {
    std::vector<Kernels> found;
#ifdef PCL_RMS_HAVE_HIGHWAY
    found = highwayKernels();
#endif
    found.push_back(portableKernels());
    return found;
  }();
  return all;
}

const Kernels& activeKernels() { return *active(); }

void useKernels(const Kernels& kernels) { active() = &kernels; }

}  // namespace pcl_rms::detail
