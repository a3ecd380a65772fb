// Every kernel, for vectors of PCL_RMS_LANES floats. They hold no lambda, to which Clang would not
// pass the instruction set on, and no implicit constructor that sets a vector, to which GCC would
// not.

// clang-format off
#include "kernels/vectors.inc"
#include "kernels/cells.inc"
#include "kernels/cell_numbers.inc"
#include "kernels/dense_cells.inc"
#include "kernels/flows.inc"
#include "kernels/planes.inc"
#include "kernels/motions.inc"
#include "kernels/descend.inc"
#include "kernels/cuts.inc"
#include "kernels/queries.inc"
#include "kernels/two_nearest.inc"
#include "kernels/tracks.inc"
#include "kernels/neighbours.inc"
#include "kernels/wide_planes.inc"
#include "kernels/pose_terms.inc"
#include "kernels/gicp_pairs.inc"
// clang-format on

constexpr Kernels kKernels{
    kName,         kLanes,      findCells,       findEnds,     rankCells,       hashCells,
    findFlows,     fitPlanes,   fitPlanesToSums, findWeights,  sumLevers,       widenBounds,
    findRuns,      squeeze,     cutCell,         sortCell,     findNearest,     findNearestFew,
    followBuckets, findSpreads, findLeastAxes,   sumDistances, countNeighbours, findWidePlanes,
    matchPairs,    sumPairs,    addGicpTerms,    addNdtTerms};

#undef PCL_RMS_LANES
