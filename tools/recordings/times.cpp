#include "recordings/times.h"

#include <pcl_rms/detail/quantile.h>

#include <algorithm>
#include <cstdlib>

#include "cli/text.h"

namespace pcl_rms::tools {
namespace {

Stamp delayOf(const MessageTimes& message) { return message.recorded - message.stamp; }

/// The positions of stamps that rise. Of two that contradict each other, the one stays whose delay
/// is more like that of the one before.
std::vector<std::size_t> goodStamps(const std::vector<MessageTimes>& messages) {
  const Stamp usual = detail::quantile(messages, 0.5, delayOf);
  const auto off = [](Stamp a, Stamp b) { return std::abs(secondsOf(a) - secondsOf(b)); };
  // A stamp of zero at the start rises too, as does one from the future at the end.
  const auto is_wild = [&](const MessageTimes& one) { return off(delayOf(one), usual) > 60; };
  const std::size_t wild = std::count_if(messages.begin(), messages.end(), is_wild);

  std::vector<std::size_t> good;
  for (std::size_t i = 0; i < messages.size(); ++i) {
    bool stays = 3 * wild > messages.size() || !is_wild(messages[i]);
    while (stays && !good.empty() && messages[good.back()].stamp >= messages[i].stamp) {
      const Stamp before = good.size() > 1 ? delayOf(messages[good[good.size() - 2]]) : usual;
      stays = off(delayOf(messages[i]), before) < off(delayOf(messages[good.back()]), before);
      good.resize(good.size() - (stays ? 1 : 0));
    }
    if (stays) {
      good.push_back(i);
    }
  }
  return good;
}

}  // namespace

std::vector<Stamp> trustedStamps(const std::vector<MessageTimes>& messages, Notes& notes) {
  constexpr std::size_t kNamed = 5;
  const std::vector<std::size_t> good = goodStamps(messages);
  const std::size_t odd = messages.size() - good.size();
  const bool keeps_stamps = 3 * odd <= messages.size();
  if (!keeps_stamps) {
    notes.push_back("the messages' stamps do not rise, so they are timed as they were recorded");
  }
  std::vector<Stamp> stamps;
  auto next = good.begin();
  for (std::size_t i = 0, named = 0; i < messages.size(); ++i) {
    const bool is_good = keeps_stamps && next != good.end() && *next == i;
    next += is_good ? 1 : 0;
    Stamp stamp = messages[i].recorded;
    if (keeps_stamps) {
      stamp -= delayOf(messages[next == good.begin() ? *next : *(next - 1)]);
      stamp = next != good.end() ? std::min(stamp, messages[*next].stamp - 1) : stamp;
    }
    stamps.push_back(std::max(stamp, i == 0 ? 0 : stamps.back() + 1));  // They name the files.
    if (keeps_stamps && !is_good && ++named <= kNamed) {
      notes.push_back(
          "message " + toText(i) + ", counted from 0, has the stamp " +
          formatStamp(messages[i].stamp) + ", which does not fit the others; it is timed at " +
          formatStamp(stamps.back()) +
          (named == kNamed && odd > kNamed ? ", and so with " + toText(odd - kNamed) + " more"
                                           : ""));
    }
  }
  return stamps;
}

void checkPartsFollow(std::vector<PartSpan> parts, Notes& notes) {
  std::stable_sort(parts.begin(), parts.end(),
                   [](const PartSpan& a, const PartSpan& b) { return a.first < b.first; });
  for (std::size_t i = 1; i < parts.size(); ++i) {
    const PartSpan& a = parts[i - 1];
    const PartSpan& b = parts[i];
    const std::string both = printable(a.name) + " and " + printable(b.name);
    // A recorder's queue may put a message or two on the wrong side of a split.
    const Stamp shared = std::min(a.last, b.last) - b.first;
    if (shared >= std::min({kSecond, (a.last - a.first) / 2, (b.last - b.first) / 2})) {
      throw std::runtime_error(
          both + " cover the same time, so they are not parts of one recording; give one of them");
    }
    const double period =
        secondsOf(a.last - a.first) / std::max(1.0, static_cast<double>(a.messages) - 1);
    if (const double gap = secondsOf(b.first - a.last); gap > std::max(1.0, 10 * period)) {
      notes.push_back(both + " are " + significant(gap, 3) +
                      " s apart, and are read as one recording; if they are two, give one of them");
    }
  }
}

}  // namespace pcl_rms::tools
