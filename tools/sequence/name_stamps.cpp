#include <algorithm>

#include "cli/text.h"
#include "formats/scan_file.h"
#include "sequence/folder.h"

namespace pcl_rms::tools {
namespace {

struct NamedTime {
  std::string whole, fraction;
};

/// The number that ends the name, if it is a time and not a counter.
std::optional<NamedTime> timeIn(const Path& file) {
  constexpr const char* kDigits = "0123456789";
  std::string stem = file.filename().string();
  stem.resize(stem.size() - kindOf(file).value_or(FileKind{}).extension.size());
  const auto take_digits = [&] {
    const std::size_t start = stem.find_last_not_of(kDigits) + 1;
    std::string digits = stem.substr(start);
    stem.resize(start);
    return digits;
  };
  const auto since_1970 = [](const std::string& digits) {
    const Stamp time = parseStamp(digits).value_or(0);
    return time >= kSecond * 1'000'000'000 && time < kSecond * 4'000'000'000;
  };
  const std::string last = take_digits();
  if (since_1970(last)) {
    return NamedTime{last, ""};
  }
  const char mark = stem.empty() ? ' ' : stem.back();
  stem.resize(stem.size() - std::min<std::size_t>(1, stem.size()));
  const std::string whole = take_digits();
  const bool plausible = (mark == '.' && stem.empty()) ||
                         ((mark == '.' || (mark == '_' && last.size() > 6)) && since_1970(whole));
  return plausible && !whole.empty() && !last.empty() && whole.size() <= 10
             ? std::optional(NamedTime{whole, last})
             : std::nullopt;
}

/// With each fraction led by zeros up to `digits`.
std::vector<Stamp> stampsOf(const std::vector<NamedTime>& times, std::size_t digits) {
  std::vector<Stamp> stamps;
  for (const auto& [whole, fraction] : times) {
    std::string text = whole + ".";
    text.append(digits - std::min(digits, fraction.size()), '0').append(fraction);
    stamps.push_back(parseStamp(text).value_or(0));
  }
  return stamps;
}

/// The variance of the intervals over their squared mean, plus 1.
double unevenness(std::vector<Stamp> stamps) {
  std::sort(stamps.begin(), stamps.end());
  double squares = 0;
  for (std::size_t i = 1; i < stamps.size(); ++i) {
    squares += std::pow(secondsOf(stamps[i] - stamps[i - 1]), 2);
  }
  return squares * static_cast<double>(stamps.size() - 1) /
         std::pow(secondsOf(stamps.back() - stamps.front()), 2);
}

}  // namespace

std::vector<Stamp> stampsInNames(const std::vector<Path>& files, Notes& notes) {
  std::vector<NamedTime> times;
  std::size_t longest = 0;
  bool zero_leads = false;
  bool zero_ends = false;
  for (const Path& file : files) {
    const std::optional<NamedTime> time = timeIn(file);
    if (!time) {
      return {};
    }
    times.push_back(*time);
    longest = std::max(longest, time->fraction.size());
    zero_leads |= time->fraction.size() > 1 && time->fraction.front() == '0';
    zero_ends |= time->fraction.size() > 1 && time->fraction.back() == '0';
  }

  // Seconds and nanoseconds printed as two integers make 0.05 s `.50000000`. Decimals whose last
  // zeros were dropped look the same, but only one of the two readings gives even intervals.
  std::vector<Stamp> stamps = stampsOf(times, 0);
  const std::vector<Stamp> padded = stampsOf(times, longest);
  if (longest % 3 == 0 && !zero_leads && padded != stamps &&
      (zero_ends || unevenness(padded) < unevenness(stamps) - 1e-9)) {
    notes.push_back("the fractions in the names lack their leading zeros, so each is read as " +
                    toText(longest) + " digits: .5 is ." + std::string(longest - 1, '0') + "5");
    stamps = padded;
  }
  std::vector<Stamp> sorted = stamps;
  std::sort(sorted.begin(), sorted.end());
  return std::adjacent_find(sorted.begin(), sorted.end()) == sorted.end() ? stamps
                                                                          : std::vector<Stamp>();
}

}  // namespace pcl_rms::tools
