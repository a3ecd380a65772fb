#pragma once

#include <pcl_rms/detail/search_adapter.h>
#include <pcl_rms/rms_filter.h>

#include <stdexcept>

namespace pcl {

template <typename PointT>
void RMSFilter<PointT>::setSensorModel(int rows, int columns, double vertical_fov_degrees) {
  pcl_rms::detail::checkRange("sensor rows", rows, 2, 1e6);
  pcl_rms::detail::checkRange("sensor columns", columns, 4, 1e6);
  pcl_rms::detail::checkRange("vertical field of view in degrees", vertical_fov_degrees, 1e-3, 180);
  rms_.sensor_rows = rows;
  rms_.sensor_columns = columns;
  rms_.sensor_fov_degrees = vertical_fov_degrees;
}

template <typename PointT>
bool RMSFilter<PointT>::getSensorModel(int& rows, int& columns,
                                       double& vertical_fov_degrees) const {
  rows = rms_.sensor_rows;
  columns = rms_.sensor_columns;
  vertical_fov_degrees = rms_.sensor_fov_degrees;
  return rows != 0;
}

template <typename PointT>
void RMSFilter<PointT>::clearSensorModel() {
  rms_.sensor_rows = 0;
  rms_.sensor_columns = 0;
  rms_.sensor_fov_degrees = 0;
}

template <typename PointT>
void RMSFilter<PointT>::setEngine(pcl_rms::Engine engine) {
  pcl_rms::detail::checkRange("engine", static_cast<int>(engine), 0, 1);
  rms_.engine = engine;
}

template <typename PointT>
void RMSFilter<PointT>::setSearchMethod(const SearchPtr& search) {
  if (search && search->getName() == "OrganizedNeighbor") {
    throw std::invalid_argument(
        "search method is OrganizedNeighbor, which assumes a camera; valid are searches of "
        "unorganized clouds, such as KdTree");
  }
  search_ = search;
  rms_.engine = pcl_rms::Engine::Pcl;
}

template <typename PointT>
void RMSFilter<PointT>::sample(const pcl_rms::detail::Job& job) {
  if (search_) {
    pcl_rms::detail::SearchAdapter<SearchPoint> adapter(*search_);
    pcl_rms::detail::sampleRms(job, rms_, &adapter);
  } else {
    pcl_rms::detail::sampleRms(job, rms_, nullptr);
  }
}

}  // namespace pcl
