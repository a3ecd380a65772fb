#include "sequence/sequence_flags.h"

#include <iostream>
#include <map>

#include "cli/text.h"
#include "sequence/sequence.h"

namespace pcl_rms::tools {

std::vector<Flag> sourceFlags() {
  return {{"topic", "NAME", "of a recording's clouds, if it has several"},
          {"frame", "NAME", "only the clouds with this frame_id, if sensors share the topic"},
          {"first", "N", "start at this scan, counted from 0 (0)"},
          {"count", "N", "take at most this many scans (all)"},
          {"extension", "EXT|all", "of a folder's scans (the commonest; binary before text)"},
          {"layout", "FIELDS",
           "of a .bin: kitti, nuscenes, nclt, or such as x,y,z,ring:u16,time:f64 (by its name)"},
          {"columns", "NAMES", "of a text file, such as time,_,x,y,z (by its header)"},
          {"unit", "m|cm|mm|ft", "of the coordinates, which are converted to metres (m)"}};
}

std::vector<Flag> truthFlags() {
  return {
      {"ground-truth", "FILE", "poses: one for each scan, timed ones at any rate, or a recording"},
      {"pose-topic", "NAME", "of that recording's poses, if it has several"},
      {"time-offset", "SECONDS", "add this to the poses' times (0)"},
      {"calib", "FILE|none",
       "KITTI's calib.txt, if the poses are the camera's (with KITTI poses, one beside them or the "
       "scans)"}};
}

Sequence sequenceFrom(const Arguments& arguments, const std::string& operand, bool with_truth) {
  constexpr int kMostScans = 2'000'000'000;
  const std::map<std::string, double> units{{"m", 1}, {"cm", 0.01}, {"mm", 0.001}, {"ft", 0.3048}};
  const SourceOptions options{{arguments.text("layout"), arguments.text("columns")},
                              units.at(arguments.choice("unit", {"m", "cm", "mm", "ft"})),
                              arguments.text("topic"),
                              arguments.text("extension"),
                              arguments.text("frame"),
                              with_truth};
  const int count = arguments.integer("count", kMostScans, 1, kMostScans);
  const double offset = arguments.number("time-offset", 0, -4e9, 4e9);
  for (const char* flag : {"time-offset", "pose-topic"}) {
    arguments.noteUnless(arguments.has("ground-truth"), flag, "--ground-truth");
  }
  Notes notes;
  const auto tell = [&] {
    for (const std::string& note : std::exchange(notes, {})) {
      std::cerr << "note: " << note << "\n";
    }
  };
  try {
    Sequence sequence = openSequence(arguments.text(operand), options, notes);
    if (with_truth) {
      addGroundTruth(
          sequence,
          {arguments.text("ground-truth"), arguments.text("calib"),
           parseStamp(arguments.text("time-offset", toText(offset)), kSecond).value_or(0),
           arguments.text("pose-topic")},
          notes);
    }
    tell();
    sequence = sequence.part(
        arguments.integer("first", 0, 0, static_cast<int>(sequence.size()) - 1), count);
    if (arguments.has("ground-truth") &&
        sequence.truth.size() < std::min<std::size_t>(2, sequence.size())) {
      throw std::runtime_error("the ground truth does not reach the scans of --first and --count");
    }
    return sequence;
  } catch (const std::exception&) {
    tell();  // They often explain the error.
    throw;
  }
}

}  // namespace pcl_rms::tools
