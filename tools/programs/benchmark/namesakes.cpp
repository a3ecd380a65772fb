// The namesakes of PCL's classes, each against its rival.

#include <pcl_rms/normal_3d.h>
#include <pcl_rms/radius_outlier_removal.h>
#include <pcl_rms/statistical_outlier_removal.h>
#include <pcl_rms/voxel_grid.h>

#include "programs/benchmark/cases.h"
#include "trials/nanoflann_tree.h"

namespace pcl_rms::tools {
namespace {

using Xyzi = pcl::PointXYZI;

/// Each frame gets a new object, as in most programs, so no tree outlives it.
template <typename Ours, typename Rival, typename Job>
Contender against(const std::string& name, const Job& job) {
  const auto start = [job](auto* type) {
    return [job](const Clouds& clouds) -> Step {
      return [&clouds, job](std::size_t frame) {
        std::remove_pointer_t<decltype(type)> object;
        object.setInputCloud(clouds[frame]);
        job(object, *clouds[frame]);
      };
    };
  };
  return {"pcl_rms::" + name, start(static_cast<Ours*>(nullptr)),
          start(static_cast<Rival*>(nullptr))};
}

template <typename Filter>
void runFilter(Filter& filter) {
  Cloud output;
  filter.filter(output);
}

Contender normalsFrom(const std::string& name, int k, double radius) {
  return against<NormalEstimation<Xyzi, pcl::Normal>, pcl::NormalEstimation<Xyzi, pcl::Normal>>(
      "NormalEstimation/" + name, [=](auto& estimation, const Cloud&) {
        pcl::PointCloud<pcl::Normal> normals;
        estimation.setKSearch(k);
        estimation.setRadiusSearch(radius);
        estimation.compute(normals);
      });
}

/// The tree is built, and asked for the neighbours of a place 5 cm from each point.
template <typename Rival>
Contender treeAgainst(const std::string& rival, int k) {
  return against<KdTreeFLANN<Xyzi>, Rival>(
      "KdTreeFLANN/k" + std::to_string(k) + "/" + rival, [k](auto& tree, const Cloud& queries) {
        std::vector<int> indices;
        std::vector<float> squares;
        for (std::size_t i = 0; i < queries.size() && k > 0; ++i) {
          Xyzi query = queries[i];
          query.getArray3fMap() += 0.03F;
          tree.nearestKSearch(query, k, indices, squares);
        }
      });
}

}  // namespace

Contender centroidGrid() {
  return against<VoxelGrid<Xyzi>, pcl::VoxelGrid<Xyzi>>("VoxelGrid", [](auto& grid, const Cloud&) {
    grid.setLeafSize(0.4F, 0.4F, 0.4F);
    runFilter(grid);
  });
}

std::vector<Contender> neighbourNamesakes() {
  std::vector<Contender> all{
      against<StatisticalOutlierRemoval<Xyzi>, pcl::StatisticalOutlierRemoval<Xyzi>>(
          "StatisticalOutlierRemoval",
          [](auto& filter, const Cloud&) {
            filter.setMeanK(50);
            filter.setStddevMulThresh(1);
            runFilter(filter);
          }),
      against<RadiusOutlierRemoval<Xyzi>, pcl::RadiusOutlierRemoval<Xyzi>>(
          "RadiusOutlierRemoval",
          [](auto& filter, const Cloud&) {
            filter.setRadiusSearch(0.5);
            filter.setMinNeighborsInRadius(5);
            runFilter(filter);
          }),
      normalsFrom("k20", 20, 0), normalsFrom("radius", 0, 0.6)};
  for (const int k : {0, 1, 5, 20}) {
    all.push_back(treeAgainst<pcl::KdTreeFLANN<Xyzi>>("flann", k));
    if (kHasNanoflann) {
      all.push_back(treeAgainst<NanoflannTree<Xyzi>>("nanoflann", k));
    }
  }
  return all;
}

}  // namespace pcl_rms::tools
