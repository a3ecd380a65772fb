#pragma once
/// \file
/// Redundancy-Minimizing Sampling as a PCL filter.

#include <pcl/search/search.h>
#include <pcl_rms/detail/rms.h>
#include <pcl_rms/engine.h>
#include <pcl_rms/sampler.h>

#include <cstddef>
#include <vector>

/// The Point Cloud Library's namespace.
namespace pcl {

/// Cuts a LiDAR scan to the points that registration needs, by Redundancy-Minimizing Sampling
/// (Petracek, Alexis and Saska, IEEE RA-L 9(6), 2024).
///
/// It is for scans: at the defaults it keeps about 1,500 points, of a map too. But where
/// nothing tells the points apart, as when none has a neighbour within two leaves, it keeps every
/// voxel. Only setMaxPoints is a hard limit.
///
/// \code
/// pcl::RMSFilter<pcl::PointXYZI> rms;
/// rms.setInputCloud(scan);
/// rms.filter(*sample);
/// \endcode
template <typename PointT>
class RMSFilter : public pcl_rms::Sampler<PointT> {
 public:
  using Ptr = shared_ptr<RMSFilter<PointT>>;             ///< Shared pointer.
  using ConstPtr = shared_ptr<const RMSFilter<PointT>>;  ///< Shared pointer to const.
  /// The point type of setSearchMethod: PointT, or pcl::PointXYZ for a pcl::PCLPointCloud2.
  using SearchPoint = typename pcl_rms::detail::CloudTypes<PointT>::SearchPoint;
  using SearchPtr = shared_ptr<search::Search<SearchPoint>>;  ///< What setSearchMethod takes.

  /// \param extract_removed_indices whether getRemovedIndices is to be filled
  explicit RMSFilter(bool extract_removed_indices = false)
      : pcl_rms::Sampler<PointT>("pcl::RMSFilter", extract_removed_indices) {}

  /// Sets the share of the peak entropy rate at which picking stops, 0 to 1. The default is 0.004.
  /// That is after about ln(bins) / (0.366 lambda) picks at most; 0 keeps all voxelized points.
  void setLambda(double lambda) {
    rms_.lambda = pcl_rms::detail::checked(pcl_rms::detail::kLambda, lambda);
  }
  /// The stopping threshold.
  double getLambda() const { return rms_.lambda; }

  /// Sets the number of bins of the flow histogram, 2 to 1000. The default is 10.
  void setNumberOfBins(int bins) {
    rms_.bins = pcl_rms::detail::checked(pcl_rms::detail::kBins, bins);
  }
  /// The number of bins.
  int getNumberOfBins() const { return rms_.bins; }

  /// Lets the neighbourhood grow with range, as the beams of a spinning LiDAR spread.
  /// \param rows beams, 2 or more
  /// \param columns points of a beam in one turn, 4 or more
  /// \param vertical_fov_degrees the angle between the lowest and the highest beam, up to 180
  void setSensorModel(int rows, int columns, double vertical_fov_degrees);
  /// Reads the sensor model. \return false, with three zeros, if there is none
  bool getSensorModel(int& rows, int& columns, double& vertical_fov_degrees) const;
  /// Goes back to the default: the same radius for all points.
  void clearSensorModel();

  /// Drops a pick if an earlier one lies in its cell of this size, in metres.
  /// It acts only if it is larger than the leaf's largest side. The default is 0.
  void setOutputLeafSize(float side) {
    rms_.output_leaf = pcl_rms::detail::checked(pcl_rms::detail::kOutputLeaf, side);
  }
  /// The output leaf size.
  float getOutputLeafSize() const { return rms_.output_leaf; }

  /// Chooses the implementation. The default is pcl_rms::Engine::Grid.
  void setEngine(pcl_rms::Engine engine);
  /// The implementation in use.
  pcl_rms::Engine getEngine() const { return rms_.engine; }

  /// Selects pcl_rms::Engine::Pcl and gives it an exact radius search; null is the k-d tree.
  /// Each run sets the search's input cloud, so filters that share one must not run at once.
  /// pcl::search::OrganizedNeighbor, which assumes a camera, is refused.
  void setSearchMethod(const SearchPtr& search);
  /// The search given to setSearchMethod, or null.
  SearchPtr getSearchMethod() const { return search_; }

  /// \name The last run
  /// Each is worked out when it is called, so a run pays for none of them.
  /// @{

  /// The gradient flow, in metres, of each of getVoxelizedIndices().
  std::vector<float> getFlows() const { return pcl_rms::detail::rmsFlows(this->workspace()); }
  /// The bin of each of getVoxelizedIndices().
  std::vector<int> getBins() const { return pcl_rms::detail::rmsBins(this->workspace()); }
  /// The input indices of all voxelized points in the order of picking, also past the stop.
  std::vector<int> getPickOrder() const { return pcl_rms::detail::rmsPickOrder(this->workspace()); }
  /// The entropy, in nats, after each pick of getPickOrder().
  std::vector<double> getEntropyCurve() const {
    return pcl_rms::detail::rmsEntropyCurve(this->workspace());
  }
  /// How far along getPickOrder() the run went, counting picks that the output leaf dropped.
  std::size_t getNumberOfPicks() const { return pcl_rms::detail::rmsPickCount(this->workspace()); }
  /// @}

 private:
  RMSFilter* clone() const override { return new RMSFilter(*this); }
  void sample(const pcl_rms::detail::Job& job) override;

  pcl_rms::detail::RmsSettings rms_;
  SearchPtr search_;
};

}  // namespace pcl

#include <pcl_rms/impl/rms_filter.hpp>
