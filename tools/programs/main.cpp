#include "cli/command.h"

int main(int argc, char** argv) { return pcl_rms::tools::programCommand().run(argc, argv); }
