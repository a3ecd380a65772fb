#pragma once
// What this library has chosen about registration. The numbers that belong to a base's own solver
// stand with its iterations.

#include <cmath>
#include <cstddef>

namespace pcl_rms::detail {

// The plan.

/// PCL's own classes are quick on fewer points, and their result then has the plain class's bits.
constexpr std::size_t kFewestToAccelerate = 1000;
/// On fewer, the coarse stage can take as long as the plain class.
constexpr std::size_t kFewestToRestart = 2400;
/// With fewer iterations, the user means to see them, or to limit the motion.
constexpr int kFewestIterations = 5;

// The search.

/// If a source's buckets are this many times as wide as the target's, its points share too few
/// neighbours to search together.
constexpr float kSpreadRatio = 2.5F;

// The rehearsal, on which a base shows that its cost is the known one.

/// Enough points to hold six directions several times over. Only some of NDT's score much.
constexpr std::size_t kRehearsedByGicp = 24;
constexpr std::size_t kRehearsedByNdt = 48;
/// As shares. Floats far from the origin round a sum by a tenth of the first, and a step on so few
/// points by some times more. A robust kernel, a prior or a constraint changes them by tens of
/// percent.
constexpr double kSameSums = 0.01;
constexpr double kSameStep = 0.05;

// Judging a pose by the probes. Lengths are in leaves.

/// Fewer probes than this say nothing of a pose.
constexpr std::size_t kFewestProbes = 30;
/// The share of each direction's constraint that must lie on the target. Vehicles and shadows
/// take some of a right pose's, and chance gives a wrong one up to a half.
constexpr double kLeastShare = 0.6;
/// A probe that is nearer to the target than this lies on it: a few times a scan's noise.
constexpr double kClose = 0.4;
/// One on a plane may be this far, since it lies between the target's points and not on one.
constexpr double kCloseOnPlane = 2 * kClose;
/// A probe has the target around it if that is nearer than this, which spans the gap between rings.
constexpr double kAround = 4;
/// A surface that is thinner than this, beside its width, is a plane.
constexpr double kPlaneVariance = 0.1;
/// Foliage and poles pull every way, but the nearest point says less of where they belong.
constexpr double kRoughWeight = 0.15;
/// What fewer probes than this constrain cannot be judged.
constexpr double kSlack = 2;
/// The offset of a probe that has no match, and the furthest position that a search can square.
constexpr double kNowhere = 1e6;
constexpr double kFurthestQuery = 1e18;

// The coarse stage. Lengths are in leaves.

/// The robust kernel starts as wide as a poor guess is off, and ends near a scan's noise.
constexpr double kWidestKernel = 4;
constexpr double kNarrowestKernel = 0.5;
/// From the base's own pose, it starts too narrow to reach the next step of a stair.
constexpr double kNearKernel = 1;
/// It narrows by the first of these a step, and by the second once the steps are short.
constexpr double kSlowNarrowing = 0.7;
constexpr double kFastNarrowing = 0.25;
constexpr double kShortStep = 0.1;
/// Twice what the slow narrowing takes from the widest kernel to the narrowest.
constexpr int kMostCoarseSteps = 12;
/// Keeps a motion that nothing constrains from running away.
constexpr double kDamping = 0.1;
/// Other starts lie about as far apart as one descent reaches.
constexpr double kStartTurn = 12 * M_PI / 180;
constexpr double kStartShift = 5;
/// In standard deviations of chance, to overrule the base.
constexpr double kSurelyBetter = 3;
/// Two sparse scans of a road look alike from one place, however far apart they were taken. A pose
/// that brings their sensors this near to each other must do much better, and leave little
/// unmatched, as two scans that were truly taken there do.
constexpr double kSameSensor = 2;
constexpr double kBetterThanRings = 5;
constexpr double kShareAtSameSensor = 0.85;

}  // namespace pcl_rms::detail
