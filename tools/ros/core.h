#pragma once

#include <pcl_rms/message.h>

#include <functional>
#include <list>
#include <mutex>
#include <string>
#include <utility>
#include <vector>

#include "recordings/byte_reader.h"
#include "sensor_watch.h"
#include "settings.h"
#include "sort_points.h"
#include "status.h"

namespace pcl_rms::node {

/// Whether a node can sample messages of this type, in either ROS's spelling.
bool takesType(const std::string& type);
double steadySeconds();

/// What a node knows of its input.
struct Input {
  std::string type;         ///< Empty without a publisher.
  bool is_wanted = true;    ///< False while the node does not subscribe, since nobody listens.
  bool is_latched = false;  ///< Silence is then no fault.
  std::string error{};      ///< Why the node could not connect.
};

/// All that the nodes do, without ROS. Safe in any thread.
class Core {
 public:
  using Log = std::function<void(Level, const std::string&)>;

  /// `own` are further parameters, which the node itself reads.
  explicit Core(Log log, const std::vector<Parameter>& own = {},
                std::function<double()> clock = steadySeconds);

  /// Takes the first parameters and the topics' full names. Throws std::invalid_argument, with its
  /// name, for one that is wrong.
  void start(const Values& given, const std::string& input, const std::string& output);
  Settings settings() const;
  std::size_t queueSize() const { return settings().get<std::int64_t>("max_queue_size"); }
  /// Makes all the changes, or none and returns why.
  std::string set(const Values& changes);
  /// Makes those of a request's changes that it can, and logs why each other was refused.
  void setEach(const Values& request);
  /// Call it several times a second.
  void setInput(const Input& input);

  /// False if the cloud could not be sampled, which is then logged. Its stamp is in nanoseconds.
  template <typename Message>
  bool sample(const Message& input, Message& output, const std::string& frame, std::int64_t stamp) {
    return run([&] { sampleCloud(input, output, frame, stamp, settings_.get<bool>("normals")); });
  }
  /// The same for a serialized Livox CustomMsg.
  bool sampleLivox(std::string_view input, tools::Serialization serialization, std::string& output);

  /// It finds the surfaces of each sensor's last cloud, so it is for about once a second.
  Status status();

 private:
  /// One frame, and for a Livox one `lidar_id`.
  struct Sensor {
    std::string name;
    double first_arrival = 0;
    SensorWatch watch{};
    SamplerPtr sampler{};
    SamplerPtr fine{};   ///< At the default leaf. It sees one cloud for each status.
    SamplerPtr judge{};  ///< Of the scene: the sampler, unless its leaf is too coarse for that.
    bool is_outdated = true;  ///< Whether the settings are newer than its samplers.
    bool wants_verdict = true;
    std::size_t points_in = 0;
    std::size_t points_out = 0;
  };

  void take(const Settings& settings);
  void warnOfUnused();
  bool run(const std::function<void()>& work);
  /// Makes that sensor the first of the list.
  Sensor& turnTo(const std::string& name);
  void describe(Sensor& sensor, const std::string& prefix, Status& status);
  bool isSilent(const Sensor& sensor) const;
  /// Logs it once for each spell.
  void watchForSilence();

  template <typename Message>
  void sampleCloud(const Message& input, Message& output, const std::string& name,
                   std::int64_t stamp, bool with_normals) {
    Sensor& sensor = turnTo(name);
    stamp_ = stamp;
    sensor.points_in = std::size_t{input.width} * input.height;
    std::vector<int> none;  // This throws what the sampler would print for every cloud.
    detail::SamplerAccess::keepWithinLimits(*sensor.sampler, input, none);
    if (!sampleMessage(*sensor.sampler, input, output)) {
      throw std::runtime_error(sensor.sampler->getError());
    }
    if (with_normals && !output.fields.empty()) {
      addNormals(*sensor.sampler, output, MissingNormal::Zero);
    }
    if (const std::string by = settings_.get("sort_field_name"); !by.empty() && output.width > 0) {
      sortPoints(by, output);
    }
    sensor.points_out = output.width;
    // A leaf of metres blurs the poles and kerbs that hold a road. One of tens is in another unit.
    const float leaf = sensor.sampler->getLastLeafSize().maxCoeff();
    sensor.judge = leaf > 0.55F && leaf < 20 ? sensor.fine : sensor.sampler;
    if (Message unused; sensor.judge == sensor.fine && std::exchange(sensor.wants_verdict, false)) {
      sampleMessage(*sensor.fine, input, unused);
    }
  }

  Log log_;
  std::function<double()> clock_;
  mutable std::mutex mutex_;
  Settings settings_;
  std::vector<std::string> unused_;  ///< The warnings on them that were logged.
  std::string topic_;
  Input input_;
  double connected_since_ = 0;
  bool has_told_of_silence_ = false;
  double quiet_until_ = 0;     ///< Of the log of refused clouds.
  std::int64_t stamp_ = 0;     ///< Of the cloud that is being sampled.
  std::list<Sensor> sensors_;  ///< That of the last cloud first.
};

}  // namespace pcl_rms::node
