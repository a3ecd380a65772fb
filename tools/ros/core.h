#pragma once

#include <pcl_rms/message.h>

#include <chrono>
#include <mutex>
#include <string>
#include <utility>
#include <vector>

#include "parameters.h"

namespace pcl_rms::node {

struct Status {
  /// The numbers of diagnostic_msgs/DiagnosticStatus.
  enum class Level : std::uint8_t { Ok = 0, Warning = 1, Error = 2 };

  /// Fills that message, of either ROS.
  template <typename Message>
  void fill(Message& status, const std::string& node) const {
    status.level = static_cast<decltype(status.level)>(level);
    status.name = node + ": sampling";
    status.hardware_id = "none";
    status.message = summary;
    for (const auto& [key, value] : values) {
      status.values.emplace_back().key = key;
      status.values.back().value = value;
    }
  }

  Level level = Level::Ok;
  std::string summary;
  std::vector<std::pair<std::string, std::string>> values;
};

/// All that the nodes do, without ROS. Safe in any thread.
class Core {
 public:
  Core();

  const std::vector<Parameter>& parameters() const { return parameters_; }
  Values values() const;
  std::size_t queueSize() const;

  /// Makes all the changes, or none and returns why.
  std::string set(const Values& changes);
  /// Makes those of the changes that it can, and returns why each other was refused.
  std::vector<std::string> setEach(Values changes);

  /// Returns why the cloud could not be sampled, or nothing.
  template <typename Message>
  std::string sample(const Message& input, Message& output) {
    const std::lock_guard lock(mutex_);
    const auto start = std::chrono::steady_clock::now();
    last_ = {sampler_, std::size_t{input.width} * input.height};
    try {
      detail::viewOf(input);  // Or the sampler would print every refusal, ten times a second.
      if (!sampleMessage(*sampler_, input, output)) {
        throw std::runtime_error(sampler_->getError());
      }
      if (std::get<bool>(values_.at("normals")) && !output.fields.empty()) {
        addNormals(*sampler_, output);
      }
      last_.points_out = output.width;
    } catch (const std::exception& error) {
      last_.error = error.what();
    }
    last_.time = std::chrono::steady_clock::now() - start;
    return last_.error;
  }

  /// Of the last cloud. It finds that cloud's surfaces, so it is for about once a second.
  Status status() const;

 private:
  using SamplerPtr = Sampler<pcl::PCLPointCloud2>::Ptr;

  struct LastCloud {
    SamplerPtr sampler;
    std::size_t points_in = 0;
    std::size_t points_out = 0;
    std::chrono::duration<double, std::milli> time{};
    std::string error{};
  };

  SamplerPtr make(const std::string& method, const Values& values) const;

  const std::vector<Parameter> parameters_ = nodeParameters();
  mutable std::mutex mutex_;
  Values values_;
  SamplerPtr sampler_;
  LastCloud last_;
};

}  // namespace pcl_rms::node
