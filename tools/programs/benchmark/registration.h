#pragma once

#include <string>

namespace pcl_rms::tools {

/// Prints a table of PCL's registration classes behind two VoxelGrids and in SampledRegistration:
/// on the data folder's country road, or on a simulated street if that is empty.
void compareRegistrations(const std::string& data_folder);

}  // namespace pcl_rms::tools
