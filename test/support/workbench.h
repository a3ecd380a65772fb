#pragma once

#include <gtest/gtest.h>
#include <sys/wait.h>

#include <cstdlib>
#include <filesystem>
#include <fstream>
#include <sstream>
#include <string>

#include "support/errors.h"

namespace pcl_rms::test {

/// A scratch folder, and a shell in it that finds the programs.
class Workbench : public testing::Test {
 protected:
  struct Result {
    int status;
    std::string out, err;
  };

  Workbench() {
    std::string name = testing::TempDir() + "pcl_rms_XXXXXX";
    folder_ = mkdtemp(name.data());
  }
  ~Workbench() override { std::filesystem::remove_all(folder_); }

  std::filesystem::path path(const std::string& name) const { return folder_ / name; }

  void write(const std::string& name, const std::string& bytes) const {
    std::filesystem::create_directories(path(name).parent_path());
    std::ofstream(path(name), std::ios::binary) << bytes;
  }

  std::string read(const std::string& name) const {
    std::ostringstream bytes;
    bytes << std::ifstream(path(name), std::ios::binary).rdbuf();
    return bytes.str();
  }

  Result run(const std::string& command) const {
    const std::string line = "cd '" + folder_.string() +
                             "' && PATH='" PCL_RMS_BIN_DIR "':\"$PATH\" && (" + command +
                             ") >.out 2>.err";
    const int status = std::system(line.c_str());
    return {WEXITSTATUS(status), read(".out"), read(".err")};
  }

  /// The standard output of a command that must succeed.
  std::string output(const std::string& command) const {
    const Result result = run(command);
    EXPECT_EQ(result.status, 0) << command << "\n" << result.err;
    return result.out;
  }

  /// The standard error of a command that must fail, and not by a signal.
  std::string failure(const std::string& command) const {
    const Result result = run(command);
    EXPECT_THAT(result.status, testing::AnyOf(1, 2)) << command;
    return result.err;
  }

  bool installed(const std::string& program) const {
    return run("command -v " + program).status == 0;
  }

 private:
  std::filesystem::path folder_;
};

/// Skips, visibly, unless PCL_RMS_DATA_DIR names the folder of real scans.
class RealData : public Workbench {
 protected:
  void SetUp() override {
    const char* data = std::getenv("PCL_RMS_DATA_DIR");
    if (data == nullptr || *data == 0) {
      GTEST_SKIP() << "PCL_RMS_DATA_DIR is not set";
    }
    ASSERT_TRUE(std::filesystem::is_directory(data)) << data;
    std::filesystem::create_directory_symlink(std::filesystem::absolute(data), path("data"));
  }
};

}  // namespace pcl_rms::test
