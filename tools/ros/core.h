#pragma once

#include <pcl_rms/message.h>

#include <functional>
#include <mutex>
#include <string>
#include <utility>
#include <vector>

#include "input_watch.h"
#include "parameters.h"
#include "recordings/message_header.h"

namespace pcl_rms::node {

struct Status {
  /// The numbers of diagnostic_msgs/DiagnosticStatus.
  enum class Level : std::uint8_t { Ok = 0, Warning = 1, Error = 2 };

  /// A diagnostic_msgs/DiagnosticArray of either ROS.
  template <typename Array, typename Time>
  Array asDiagnostics(const std::string& node, const Time& now) const {
    Array array;
    array.header.stamp = now;
    auto& status = array.status.emplace_back();
    status.level = static_cast<decltype(status.level)>(level);
    status.name = node + ": sampling";
    status.hardware_id = "none";
    status.message = summary;
    for (const auto& [key, value] : values) {
      status.values.emplace_back().key = key;
      status.values.back().value = value;
    }
    return array;
  }

  Level level = Level::Ok;
  std::string summary;
  std::vector<std::pair<std::string, std::string>> values;
};

/// All that the nodes do, without ROS. Safe in any thread.
class Core {
 public:
  /// `own` are further parameters, which the node itself reads.
  explicit Core(const std::vector<Parameter>& own = {});

  const std::vector<Parameter>& parameters() const { return parameters_; }
  Values values() const;
  std::size_t queueSize() const;

  /// Each in its parameter's type, and with those that follow from them. Throws for a bad one.
  Values checked(const Values& changes) const;
  /// Makes all the changes, or none and returns why.
  std::string set(const Values& changes);
  /// Makes those of the changes that it can, and returns why each other was refused.
  std::vector<std::string> setEach(Values changes);

  /// Returns why the cloud could not be sampled, or nothing. Its stamp is in nanoseconds.
  template <typename Message>
  std::string sample(const Message& input, Message& output, std::int64_t stamp = 0) {
    return run([&] { sampleCloud(input, output, stamp, std::get<bool>(values_.at("normals"))); });
  }
  /// The same for a serialized Livox CustomMsg.
  std::string sampleLivox(std::string_view input, tools::Serialization serialization,
                          std::string& output);

  /// Of the input and its last cloud. It finds that cloud's surfaces, so it is for about once a
  /// second. `is_connected` is whether the input is subscribed and has a publisher.
  Status status(bool is_connected = false);

 private:
  using SamplerPtr = Sampler<pcl::PCLPointCloud2>::Ptr;

  struct LastCloud {
    SamplerPtr sampler;
    SamplerPtr judge{};  ///< Of the scene: the sampler, unless its leaf is too coarse for that.
    std::size_t points_in = 0;
    std::size_t points_out = 0;
    double milliseconds = 0;
    std::string error{};
  };

  SamplerPtr make(const std::string& method, const Values& values) const;

  std::string run(const std::function<void()>& work);
  static double secondsNow();

  template <typename Message>
  void sampleCloud(const Message& input, Message& output, std::int64_t stamp, bool with_normals) {
    watch_.see(secondsNow(), stamp);
    last_.points_in = std::size_t{input.width} * input.height;
    detail::CloudView view = detail::viewOf(input);  // Or the sampler would print every refusal.
    if (const std::string field = sampler_->getFilterFieldName(); !field.empty()) {
      std::vector<int> none;
      view.limited = detail::placeOf(field, input.fields);
      detail::keepWithin({field}, view, none);
    }
    if (!sampleMessage(*sampler_, input, output)) {
      throw std::runtime_error(sampler_->getError());
    }
    if (with_normals && !output.fields.empty()) {
      addNormals(*sampler_, output, MissingNormal::Zero);
    }
    last_.points_out = output.width;
    // A leaf of metres blurs the poles and kerbs that hold a road. One of tens is in another unit.
    const float leaf = sampler_->getLastLeafSize().maxCoeff();
    last_.judge = leaf > 0.55F && leaf < 20 ? fine_ : sampler_;
    if (Message unused; last_.judge == fine_ && std::exchange(wants_verdict_, false)) {
      sampleMessage(*fine_, input, unused);
    }
  }

  std::vector<Parameter> parameters_ = nodeParameters();
  mutable std::mutex mutex_;
  Values values_;
  SamplerPtr sampler_;
  SamplerPtr fine_;  ///< At the default leaf. It sees one cloud for each status.
  bool wants_verdict_ = true;
  LastCloud last_;
  InputWatch watch_;
};

}  // namespace pcl_rms::node
