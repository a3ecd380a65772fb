#pragma once

#include <cmath>
#include <vector>

#include "registration/constants.h"
#include "search/point_tree.h"

namespace pcl_rms::detail {

/// The search of a target for a source's points, from one iteration to the next.
struct Tracker {
  Tracker(const PointTree& source, const PointTree& target, double reach, bool matches_at_reach)
      : tracking{target.view(),
                 squareAbove(matches_at_reach ? reach * reach : std::nextafter(reach * reach, 0)),
                 source.bucketSide() > kSpreadRatio * target.bucketSide()},
        tracks(source.buckets().size()) {
    for (Tracks& of_bucket : tracks) {
      of_bucket.nearest.index.fill(-1);
    }
  }

  Tracking tracking;
  std::vector<Tracks> tracks;  ///< One for each of the source's buckets.
};

}  // namespace pcl_rms::detail
