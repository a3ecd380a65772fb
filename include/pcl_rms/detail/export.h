#pragma once

// The library is built with hidden symbols, so that its copies of PCL's and Eigen's templates
// never mix with those of a program compiled under other flags (-march=native).
#define PCL_RMS_EXPORT __attribute__((visibility("default")))
