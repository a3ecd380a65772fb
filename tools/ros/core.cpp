#include "core.h"

#include <pcl_rms/sampler_factory.h>

#include <algorithm>
#include <chrono>
#include <cmath>

#include "recordings/livox_message.h"

namespace pcl_rms::node {
namespace {

std::string rounded(double value) { return textOf(std::round(value * 1000) / 1000 + 0.0); }

std::string describe(const Eigen::Matrix<double, 6, 1>& motion) {
  // A turn about an axis 20 m off is still this much of the whole.
  const bool turns = motion.tail<3>().norm() > 0.05;
  const Eigen::Vector3d axis = motion.segment<3>(turns ? 3 : 0).normalized();
  return (turns ? "a turn about (" : "a move along (") + rounded(axis.x()) + ", " +
         rounded(axis.y()) + ", " + rounded(axis.z()) + ")";
}

}  // namespace

Core::Core(const std::vector<Parameter>& own) {
  parameters_.insert(parameters_.end(), own.begin(), own.end());
  for (const Parameter& parameter : parameters_) {
    values_[parameter.name] = parameter.by_default;
  }
  set({});
}

Values Core::values() const {
  const std::lock_guard lock(mutex_);
  return values_;
}

std::size_t Core::queueSize() const {
  return std::get<std::int64_t>(values().at("max_queue_size"));
}

Core::SamplerPtr Core::make(const std::string& method, const Values& values) const {
  Parameters given;
  for (const SamplerInfo& sampler : listSamplers<pcl::PCLPointCloud2>()) {
    for (const Parameter& parameter : parameters_) {
      const auto same_key = [&](const ParameterInfo& info) { return info.key == parameter.key; };
      // A default may stand for "none", which no setter takes.
      // The limits' are pcl_ros's, and not the library's.
      const bool is_given = values.at(parameter.name) != parameter.by_default ||
                            parameter.key.find("filter-limit") == 0;
      if (sampler.name == method && is_given &&
          std::any_of(sampler.parameters.begin(), sampler.parameters.end(), same_key)) {
        given[parameter.key] = textOf(values.at(parameter.name));
      }
    }
  }
  if (const std::string sides = textOf(values.at("leaf_sides")); !sides.empty()) {
    given["leaf"] = sides;
  }
  if (std::get<bool>(values.at("automatic_leaf"))) {
    given["leaf"] =
        "auto," + textOf(values.at("min_leaf_size")) + "," + textOf(values.at("max_leaf_size"));
  }
  try {
    return asSampler(makeSampler<pcl::PCLPointCloud2>(method, given));
  } catch (const std::invalid_argument& error) {
    const std::string message = error.what();
    for (const Parameter& parameter : parameters_) {
      if (const std::string lead = "bad value for '" + parameter.key + "'";
          message.find(lead) == 0) {
        throw std::invalid_argument(parameter.name + message.substr(lead.size()));
      }
    }
    throw std::invalid_argument("method: " + message);
  }
}

Values Core::checked(const Values& changes) const {
  Values result;
  for (const auto& change : changes) {
    const auto parameter = std::find_if(parameters_.begin(), parameters_.end(),
                                        [&](const Parameter& p) { return p.name == change.first; });
    if (parameter == parameters_.end()) {
      throw std::invalid_argument("there is no parameter " + change.first);
    }
    const std::string text = textOf(change.second);
    if (change.first == "leaf_size" && std::count(text.begin(), text.end(), ',') == 2) {
      result["leaf_sides"] = text;
    } else {
      result[change.first] = parameter->check(change.second);
    }
  }
  if (result.count("leaf_size") != 0) {
    result.emplace("leaf_sides", std::string());
  }
  return result;
}

std::string Core::set(const Values& changes) try {
  const std::lock_guard lock(mutex_);
  Values values = checked(changes);
  values.insert(values_.begin(), values_.end());
  // Here, and not by the samplers, so that a refusal names the one of the two that was changed.
  for (const auto& [min, max] : {std::pair("min_leaf_size", "max_leaf_size"),
                                 {"min_points", "max_points"},
                                 {"min_range", "max_range"},
                                 {"filter_limit_min", "filter_limit_max"}}) {
    if (values.at(min) > values.at(max)) {
      const bool is_min = changes.count(min) != 0;
      const std::string changed = is_min ? min : max;
      const std::string partner = is_min ? max : min;
      const auto with_value = [&](const std::string& name, const char* verb) {
        return name + verb + textOf(values.at(name));
      };
      return with_value(changed, " is ")
          .append(is_min ? ", above " : ", below ")
          .append(with_value(partner, " of "));
    }
  }
  // Another method's bad value is refused now, and not when that method is chosen.
  for (const SamplerInfo& sampler : listSamplers<pcl::PCLPointCloud2>()) {
    make(sampler.name, values);
  }
  sampler_ = make(std::get<std::string>(values.at("method")), values);
  fine_ = make("random", values);
  fine_->setLeafSize(detail::kLeaf.by_default);
  wants_verdict_ = true;
  values_ = values;
  return "";
} catch (const std::invalid_argument& error) {
  return error.what();
}

std::vector<std::string> Core::setEach(Values changes) {
  std::vector<std::string> refusals;
  if (set(changes).empty()) {
    return refusals;
  }
  // A minimum may fit only once its maximum has changed, or the other way round.
  for (std::size_t before = changes.size() + 1; changes.size() < before;) {
    before = changes.size();
    refusals.clear();
    for (const auto& change : Values(changes)) {
      if (const std::string refusal = set({change}); refusal.empty()) {
        changes.erase(change.first);
      } else {
        refusals.push_back(refusal + "; it stays " + textOf(values()[change.first]));
      }
    }
  }
  return refusals;
}

double Core::secondsNow() {
  return std::chrono::duration<double>(std::chrono::steady_clock::now().time_since_epoch()).count();
}

std::string Core::run(const std::function<void()>& work) {
  const std::lock_guard lock(mutex_);
  const double start = secondsNow();
  last_ = {sampler_};
  try {
    work();
  } catch (const std::exception& error) {
    last_.error = error.what();
  }
  last_.milliseconds = 1000 * (secondsNow() - start);
  return last_.error;
}

std::string Core::sampleLivox(std::string_view input, tools::Serialization serialization,
                              std::string& output) {
  return run([&] {
    const tools::LivoxMessage message(input, serialization);
    pcl::PCLPointCloud2 sample;
    sampleCloud(message.cloud(), sample, message.nanoseconds(), false);
    output = message.with(sample);
  });
}

Status Core::status(bool is_connected) {
  const std::lock_guard lock(mutex_);
  const InputWatch::Report input = watch_.report(secondsNow(), is_connected);
  wants_verdict_ = true;
  Status status{Status::Level::Ok, input.warning, {}};
  const auto add = [&](Status::Level level, const std::string& problem) {
    status.level = level;
    status.summary += (status.summary.empty() ? "" : "; ") + problem;
  };
  if (!input.warning.empty()) {
    status.level = Status::Level::Warning;
  }
  if (!last_.error.empty()) {
    add(Status::Level::Error, last_.error);
  } else if (last_.sampler) {
    const double strength = last_.judge->getWeakestStrength();
    status.values = {{"points in", std::to_string(last_.points_in)},
                     {"points out", std::to_string(last_.points_out)},
                     {"leaf size", rounded(last_.sampler->getLastLeafSize().maxCoeff())},
                     {"milliseconds", rounded(last_.milliseconds)},
                     {"weakest strength", textOf(std::round(strength * 1e5) / 1e5)}};
    if (strength < kDegenerateStrength) {
      const Eigen::Matrix<double, 6, 1> motion = last_.judge->getWeakestDirection();
      add(Status::Level::Warning,
          motion.isZero() ? "the cloud has no surfaces"
                          : "the scene is degenerate: it does not resist " + describe(motion));
    }
  }
  for (const auto& [key, value] :
       {std::pair("input rate (Hz)", input.hertz), {"input age (s)", input.age}}) {
    if (value) {
      status.values.emplace_back(key, rounded(*value));
    }
  }
  if (status.summary.empty()) {
    status.summary = !last_.sampler ? "no cloud yet"
                     : is_connected ? "sampling"
                                    : "the input is not connected";
  }
  return status;
}

}  // namespace pcl_rms::node
