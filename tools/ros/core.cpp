#include "core.h"

#include <algorithm>
#include <chrono>
#include <cmath>

#include "recordings/livox_message.h"

namespace pcl_rms::node {
namespace {

/// Seconds without a cloud before that is a fault, and between two errors in the log.
constexpr double kPatience = 2;
constexpr double kLogPeriod = 5;
constexpr std::size_t kMostSensors = 16;
/// Beyond this share of its time in sampling, a node's queue fills.
constexpr double kFullLoad = 0.9;

std::string rounded(double value, double steps = 1000) {
  return textOf(std::round(value * steps) / steps + 0.0);
}

std::string inWords(const Eigen::Matrix<double, 6, 1>& motion) {
  // A turn about an axis 20 m off is still this much of the whole.
  const bool turns = motion.tail<3>().norm() > 0.05;
  const Eigen::Vector3d axis = motion.segment<3>(turns ? 3 : 0).normalized();
  return (turns ? "a turn about (" : "a move along (") + rounded(axis.x()) + ", " +
         rounded(axis.y()) + ", " + rounded(axis.z()) + ")";
}

}  // namespace

bool takesType(const std::string& type) {
  return type == "sensor_msgs/PointCloud2" || type == "sensor_msgs/msg/PointCloud2" ||
         tools::isLivoxType(type);
}

double steadySeconds() {
  return std::chrono::duration<double>(std::chrono::steady_clock::now().time_since_epoch()).count();
}

Core::Core(Log log, const std::vector<Parameter>& own, std::function<double()> clock)
    : log_(std::move(log)), clock_(std::move(clock)), settings_(own) {}

void Core::start(const Values& given, const std::string& input, const std::string& output) {
  if (input == output) {
    throw std::invalid_argument("output is " + output + ", which is the input too");
  }
  const std::lock_guard lock(mutex_);
  topic_ = input;
  take(settings_.with(settings_.changesFor(given)));
  connected_since_ = clock_();
  log_(Level::Ok, "sampling " + input + " into " + output + " with " + settings_.get("method"));
}

Settings Core::settings() const {
  const std::lock_guard lock(mutex_);
  return settings_;
}

void Core::take(const Settings& settings) {
  settings_ = settings;
  for (Sensor& sensor : sensors_) {
    sensor.is_outdated = true;
  }
  warnOfUnused();
}

void Core::warnOfUnused() {
  const auto before = std::exchange(unused_, settings_.unused(tools::isLivoxType(input_.type)));
  for (const std::string& warning : unused_) {
    if (std::count(before.begin(), before.end(), warning) == 0) {
      log_(Level::Warning, warning);
    }
  }
}

std::string Core::set(const Values& changes) try {
  const std::lock_guard lock(mutex_);
  take(settings_.with(changes));
  return "";
} catch (const std::invalid_argument& error) {
  return error.what();
}

void Core::setEach(const Values& request) {
  const Settings before = settings();
  const auto refusal_of = [&](const std::string& name) -> std::string {
    try {
      return set(name.empty() ? before.changesFor(request) : before.changesFor(name, request));
    } catch (const std::invalid_argument& error) {
      return error.what();
    }
  };
  // A minimum may fit only once its maximum has changed, or the other way round.
  for (int round = 0; round < 2 && !refusal_of("").empty(); ++round) {
    for (const auto& entry : request) {
      if (const std::string refusal = refusal_of(entry.first); !refusal.empty() && round == 1) {
        const auto old = before.values().find(entry.first);
        log_(Level::Error,
             refusal + (old != before.values().end() ? "; it stays " + textOf(old->second) : ""));
      }
    }
  }
}

void Core::setInput(const Input& input) {
  const std::lock_guard lock(mutex_);
  const Input before = std::exchange(input_, input);
  if (!input.type.empty() && !takesType(input.type)) {
    input_.error = "the input " + topic_ + " is a " + input.type +
                   "; valid are a PointCloud2 and a Livox CustomMsg";
  }
  if (input_.error != before.error && !input_.error.empty()) {
    log_(Level::Error, input_.error);
  }
  if (input.type != before.type || input.is_wanted != before.is_wanted) {
    connected_since_ = clock_();
    for (Sensor& sensor : sensors_) {
      sensor.watch.pause();
    }
    if (input.is_wanted && !input.type.empty() && input_.error.empty()) {
      log_(Level::Ok, "connected to " + topic_ + ", a " + input.type);
    }
    warnOfUnused();
  }
  watchForSilence();
}

void Core::watchForSilence() {
  const bool is_due = sensors_.empty() ? clock_() - connected_since_ > kLogPeriod
                                       : !input_.is_latched && isSilent(sensors_.front());
  if (is_due && input_.is_wanted && input_.error.empty() &&
      !std::exchange(has_told_of_silence_, true)) {
    log_(Level::Warning, "no cloud is coming on " + topic_ +
                             (input_.type.empty() ? ", which has no known publisher" : ""));
  }
}

Core::Sensor& Core::turnTo(const std::string& name) {
  const auto known = std::find_if(sensors_.begin(), sensors_.end(),
                                  [&](const Sensor& sensor) { return sensor.name == name; });
  if (known != sensors_.end()) {
    if (known->watch.period() > 0 && isSilent(*known)) {  // Its driver was restarted.
      known->watch.pause();
    }
    sensors_.splice(sensors_.begin(), sensors_, known);
  } else {
    sensors_.resize(std::min(sensors_.size(), kMostSensors - 1));
    sensors_.push_front({name, clock_()});
  }
  Sensor& sensor = sensors_.front();
  if (std::exchange(sensor.is_outdated, false)) {
    sensor.sampler = settings_.makeSampler(settings_.get("method"));
    sensor.fine = settings_.makeSampler("random");
    sensor.fine->setLeafSize(detail::kLeaf.by_default);
    sensor.wants_verdict = true;
  }
  return sensor;
}

bool Core::run(const std::function<void()>& work) {
  const std::lock_guard lock(mutex_);
  SensorWatch::Cloud cloud{clock_(), 0, 0, ""};
  try {
    work();
  } catch (const std::exception& error) {
    cloud.error = error.what();
  }
  has_told_of_silence_ = false;
  cloud.stamp = stamp_;
  cloud.seconds = clock_() - cloud.arrival;
  (sensors_.empty() ? turnTo("") : sensors_.front()).watch.see(cloud);
  if (!cloud.error.empty() && cloud.arrival >= quiet_until_) {
    quiet_until_ = cloud.arrival + kLogPeriod;
    log_(Level::Error, "dropped a cloud: " + cloud.error);
  }
  return cloud.error.empty();
}

bool Core::sampleLivox(std::string_view input, tools::Serialization serialization,
                       std::string& output) {
  return run([&] {
    const tools::LivoxMessage message(input, serialization);
    pcl::PCLPointCloud2 sample;
    sampleCloud(message.cloud(), sample, message.sensor(), message.nanoseconds(), false);
    output = message.with(sample);
  });
}

bool Core::isSilent(const Sensor& sensor) const {
  return clock_() - std::max(connected_since_, sensor.watch.last().arrival) >
         std::max(kPatience, 5 * sensor.watch.period());
}

void Core::describe(Sensor& sensor, const std::string& prefix, Status& status) {
  const SensorWatch::Cloud& last = sensor.watch.last();
  const auto show = [&](const char* key, const std::string& value) {
    status.values.emplace_back(prefix + key, value);
  };
  if (!last.error.empty()) {
    status.add(Level::Error, prefix + last.error);
  } else {
    const double strength = sensor.judge->getWeakestStrength();
    show("points in", std::to_string(sensor.points_in));
    show("points out", std::to_string(sensor.points_out));
    show("leaf size", rounded(sensor.sampler->getLastLeafSize().maxCoeff()));
    show("milliseconds", rounded(1000 * last.seconds));
    show("weakest strength", rounded(strength, 1e5));
    if (strength < kDegenerateStrength) {
      const Eigen::Matrix<double, 6, 1> motion = sensor.judge->getWeakestDirection();
      status.add(Level::Warning,
                 prefix + (motion.isZero()
                               ? "the cloud has no surfaces"
                               : "the scene is degenerate: it does not resist " + inWords(motion) +
                                     ", or the cloud is too sparse to show what does"));
    }
  }
  sensor.wants_verdict = true;
  const double age = clock_() - last.arrival;
  if (isSilent(sensor) || sensor.watch.period() > 0) {
    show("input rate (Hz)", rounded(isSilent(sensor) ? 0 : 1 / sensor.watch.period()));
  }
  show("input age (s)", rounded(age));
  if (isSilent(sensor) && input_.is_wanted && !input_.is_latched) {
    status.add(Level::Warning, prefix + "no cloud has come for " + rounded(age, 1) + " s");
  }
  for (const std::string& warning : sensor.watch.warnings(clock_(), !input_.is_latched)) {
    status.add(Level::Warning, prefix + warning);
  }
}

Status Core::status() {
  const std::lock_guard lock(mutex_);
  // A sensor that fell silent before the last one began was renamed, or sent a stray cloud.
  sensors_.remove_if([&](const Sensor& sensor) {
    return &sensor != &sensors_.front() && isSilent(sensor) &&
           (sensor.watch.last().arrival < sensors_.front().first_arrival ||
            sensor.watch.last().arrival <= sensor.first_arrival);
  });
  Status status;
  if (!input_.error.empty()) {
    status.add(Level::Error, input_.error);
  } else if (input_.type.empty()) {
    status.add(Level::Warning, "the input " + topic_ + " has no publisher" +
                                   (sensors_.empty() ? ", and no cloud has come" : " any more"));
  } else if (sensors_.empty() && input_.is_wanted && clock_() - connected_since_ > kPatience) {
    status.add(Level::Warning, "the input is connected, but no cloud has come for " +
                                   rounded(clock_() - connected_since_, 1) + " s");
  }
  double load = 0;
  for (Sensor& sensor : sensors_) {
    describe(sensor, sensors_.size() > 1 ? sensor.name + ": " : "", status);
    load += isSilent(sensor) ? 0 : sensor.watch.load();
  }
  if (load > kFullLoad) {
    status.add(Level::Warning,
               "overload: sampling takes all the time, so clouds are late or dropped");
  }
  status.values.emplace_back("method", settings_.get("method"));
  for (const std::string& warning : unused_) {
    status.values.emplace_back("note", warning);
  }
  if (status.summary.empty()) {
    status.summary = !input_.is_wanted  ? "idle: nobody listens to the output"
                     : sensors_.empty() ? "no cloud yet"
                                        : "sampling";
  }
  return status;
}

}  // namespace pcl_rms::node
