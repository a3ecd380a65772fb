#include "cli/text.h"
#include "programs/viewer/viewer.h"
#include "sampling/method_flags.h"
#include "sequence/sequence_flags.h"

namespace pcl_rms::tools {
namespace {

int view(const Arguments& arguments) {
  const Path screenshot = arguments.text("screenshot");
  if (!screenshot.empty() && lowerCase(screenshot.extension().string()) != ".png") {
    throw std::invalid_argument("--screenshot writes PNG, so its file must end in .png");
  }
  showViewer(sequenceFrom(arguments, "SCANS", false),
             methodSpecs(arguments, arguments.list("method", "rms")), screenshot);
  return 0;
}

}  // namespace

Command programCommand() {
  return {"pcl_rms_viewer",
          {"SCANS"},
          "Shows a scan in grey, and over it the sample coloured by gradient flow.\n"
          "Up and Down change lambda, PgUp and PgDn the leaf, Left and Right the scan; q quits.",
          {{"Samplers, side by side (rms by default)", methodFlags(true)},
           {"Scans: a file, a folder or a recording", sourceFlags()},
           {"Output", {{"screenshot", "FILE.png", "save the view and quit"}}}},
          view};
}

}  // namespace pcl_rms::tools
