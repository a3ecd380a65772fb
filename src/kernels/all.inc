// Every kernel, for vectors of PCL_RMS_LANES floats. They hold no lambda, to which Clang would not
// pass the instruction set on.

// clang-format off
#include "kernels/vectors.inc"
#include "kernels/cells.inc"
#include "kernels/cell_numbers.inc"
#include "kernels/flows.inc"
#include "kernels/planes.inc"
#include "kernels/motions.inc"
// clang-format on

constexpr Kernels kKernels{kName,     kLanes,    findCells,       rankCells, hashCells,
                           findFlows, fitPlanes, fitPlanesToSums, findTrust, sumArms};

#undef PCL_RMS_LANES
