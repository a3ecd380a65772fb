#pragma once

#include <unistd.h>

#include <iostream>
#include <mutex>
#include <string>

namespace pcl_rms::tools {

/// A bar on standard error, if that is a terminal, with messages above it. Safe in any thread.
class Progress {
 public:
  explicit Progress(std::size_t total) : total_(total) { draw(); }
  Progress(const Progress&) = delete;
  Progress& operator=(const Progress&) = delete;
  ~Progress() { std::cerr << clearLine(); }

  void step() {
    const std::lock_guard lock(mutex_);
    ++done_;
    draw();
  }

  void say(const std::string& line) {
    const std::lock_guard lock(mutex_);
    std::cerr << clearLine() << line << "\n";
    draw();
  }

 private:
  const char* clearLine() const { return shown_ ? "\r\033[K" : ""; }

  void draw() const {
    constexpr std::size_t kWidth = 40;
    if (shown_) {
      const std::size_t filled = kWidth * std::min(done_, total_) / total_;
      std::cerr << "\r[" + std::string(filled, '#') + std::string(kWidth - filled, ' ') + "] " +
                       std::to_string(done_) + "/" + std::to_string(total_);
    }
  }

  std::size_t total_;
  std::size_t done_ = 0;
  bool shown_ = total_ > 1 && isatty(STDERR_FILENO) != 0;
  std::mutex mutex_;
};

}  // namespace pcl_rms::tools
