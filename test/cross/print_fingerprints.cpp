// Prints a hash of each fingerprint to standard output, and the kernels used to standard error.

#include <pcl_rms/instruction_set.h>

#include <cstdio>

#include "support/fingerprints.h"

int main() {
  std::fprintf(stderr, "%s", pcl_rms::instructionSet());
  for (const auto& shape : pcl_rms::test::awkwardShapes()) {
    for (const std::vector<int>& values : pcl_rms::test::fingerprints(shape, 1)) {
      std::uint32_t hash = 0;
      for (const int value : values) {
        hash = hash * 16777619 ^ static_cast<std::uint32_t>(value);
      }
      std::printf("%zu %08x\n", values.size(), hash);
    }
  }
}
