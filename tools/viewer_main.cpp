#include "io/folder.h"
#include "io/text.h"
#include "sampling/method_flags.h"
#include "viewer/viewer.h"

namespace pcl_rms::tools {
namespace {

int view(const Arguments& arguments) {
  const Path input = arguments.text("FILE_OR_DIR");
  const Path screenshot = arguments.text("screenshot");
  if (!screenshot.empty() && lowerCase(screenshot.extension().string()) != ".png") {
    throw std::invalid_argument("--screenshot writes PNG, so its file must end in .png");
  }
  showViewer(std::filesystem::is_directory(input) ? listScans(input) : std::vector{input},
             methodSpecs(arguments, arguments.list("method", "rms")), screenshot);
  return 0;
}

}  // namespace
}  // namespace pcl_rms::tools

int main(int argc, char** argv) {
  namespace tools = pcl_rms::tools;
  const tools::Command command{
      "pcl_rms_viewer",
      {"FILE_OR_DIR"},
      "Shows a scan in grey, and over it the sample coloured by gradient flow.\n"
      "Up and Down change lambda, PgUp and PgDn the leaf, Left and Right the scan; q quits.",
      {{"Samplers, side by side (rms by default)", tools::methodFlags(true)},
       {"Output", {{"screenshot", "FILE.png", "save the view and quit"}}}}};
  return command.run(argc, argv, tools::view);
}
