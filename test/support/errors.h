#pragma once

#include <gmock/gmock.h>

#include <exception>
#include <string>

namespace pcl_rms::test {

using testing::AllOf;
using testing::HasSubstr;

/// The message of the Error that `work` throws.
template <typename Error = std::exception, typename Work>
std::string errorOf(const Work& work) {
  try {
    work();
  } catch (const Error& error) {
    return error.what();
  }
  return "nothing was thrown";
}

}  // namespace pcl_rms::test
