#pragma once

#include <pcl/console/print.h>
#include <pcl_rms/sampler.h>

#include <limits>
#include <stdexcept>
#include <vector>

namespace pcl_rms {

template <typename PointT>
Sampler<PointT>::Sampler(const char* name, bool extract_removed_indices)
    : detail::FilterBase<PointT>(extract_removed_indices) {
  this->filter_name_ = name;
}

template <typename PointT>
void Sampler<PointT>::setLeafSize(float x, float y, float z) {
  for (const float side : {x, y, z}) {
    detail::checked(detail::kLeaf, side);
  }
  settings_.leaf = {{x, y, z}};
  settings_.has_leaf = true;
  settings_.automatic_leaf = false;
}

template <typename PointT>
void Sampler<PointT>::setAutomaticLeaf(float least, float greatest) {
  detail::checkRange("least leaf size", least, detail::kSmallestLength, detail::kLargestLength);
  detail::checkRange("greatest leaf size", greatest, least, detail::kLargestLength);
  settings_.least_leaf = least;
  settings_.greatest_leaf = greatest;
  settings_.has_leaf = settings_.automatic_leaf = true;
}

template <typename PointT>
void Sampler<PointT>::setRangeLimits(float min, float max) {
  detail::checked(detail::kMinRange, min);
  detail::checkRange("maximum range", max, min, detail::infinity());
  settings_.min_range = min;
  settings_.max_range = max;
}

template <typename PointT>
void Sampler<PointT>::setFilterLimits(double min, double max) {
  detail::checkRange("lower filter limit", min, -detail::infinity(), detail::infinity());
  detail::checkRange("upper filter limit", max, min, detail::infinity());
  settings_.limits.min = min;
  settings_.limits.max = max;
}

template <typename PointT>
void Sampler<PointT>::setSensorOrigin(double x, double y, double z) {
  const double largest = std::numeric_limits<float>::max();
  for (const double coordinate : {x, y, z}) {
    detail::checkRange("sensor origin", coordinate, -largest, largest);
  }
  sensor_ = {{x, y, z}};
  has_sensor_ = true;
}

// PCL's filter() is not virtual. It leaves the output stale when there is no input, and allocates
// an index for every point that a PCLPointCloud2 claims to hold. These two check first.
template <typename PointT>
void Sampler<PointT>::filter(Cloud& output) {
  if (checkInput()) {
    pcl::Filter<PointT>::filter(output);
    return;
  }
  Cloud empty;
  if (this->input_) {
    empty.header = this->input_->header;
    detail::copyPoints(*this->input_, kept_, empty);
  }
  output = empty;
}

template <typename PointT>
void Sampler<PointT>::filter(std::vector<int>& indices) {
  if (checkInput()) {
    pcl::FilterIndices<PointT>::filter(indices);
  } else {
    indices.clear();
  }
}

template <typename PointT>
void Sampler<PointT>::applyFilter(Cloud& output) {
  sampleInto(*this->input_, output);
}

template <typename PointT>
void Sampler<PointT>::applyFilter(std::vector<int>& indices) {
  run([this] { return viewOfInput(); }, this->extract_removed_indices_);
  indices = kept_;  // Last, since these may be the input indices.
}

template <typename PointT>
template <typename AnyPointT>
void Sampler<PointT>::getVoxelizedPoints(pcl::PointCloud<AnyPointT>& points) const {
  using Scalar = decltype(AnyPointT::x);
  points = pcl::PointCloud<AnyPointT>(
      static_cast<std::uint32_t>(workspace_.count(detail::PointSet::Voxelized)), 1);
  for (std::size_t i = 0; i < points.size(); ++i) {
    const std::array<double, 3> p = workspace_.voxelizedPoint(i);
    points[i].x = static_cast<Scalar>(p[0]);
    points[i].y = static_cast<Scalar>(p[1]);
    points[i].z = static_cast<Scalar>(p[2]);
  }
}

template <typename PointT>
pcl::shared_ptr<Covariances> Sampler<PointT>::covariancesOf(detail::PointSet set) const {
  pcl::shared_ptr<Covariances> covariances(new Covariances(workspace_.count(set)));
  if (!covariances->empty()) {
    workspace_.covariances(set, covariances->front().data());
  }
  return covariances;
}

template <typename PointT>
pcl::PointCloud<pcl::Normal>::Ptr Sampler<PointT>::getSampleNormals() const {
  pcl::PointCloud<pcl::Normal>::Ptr normals(new pcl::PointCloud<pcl::Normal>);
  for (const detail::SampleSurface& surface : workspace_.sampleSurfaces()) {
    pcl::Normal normal(surface.normal[0], surface.normal[1], surface.normal[2]);
    normal.curvature = surface.curvature;
    normals->push_back(normal);
    normals->is_dense = normals->is_dense && surface.found;
  }
  normals->height = 1;
  return normals;
}

template <typename PointT>
template <typename AnyCloud>
detail::CloudView Sampler<PointT>::viewOf(const AnyCloud& cloud) const {
  detail::CloudView view = detail::viewOf(cloud);
  if (!settings_.limits.name.empty()) {
    view.limited = detail::placeOf(settings_.limits.name, detail::fieldsOf(cloud));
  }
  return view;
}

template <typename PointT>
detail::CloudView Sampler<PointT>::viewOfInput() const {
  if (!this->input_) {
    throw std::runtime_error("no input cloud is set");
  }
  return viewOf(*this->input_);
}

template <typename PointT>
detail::CloudView Sampler<PointT>::completed(detail::CloudView cloud) const {
  if (has_sensor_) {
    cloud.sensor = sensor_;
  }
  if (!this->fake_indices_ && cloud.indices == nullptr) {
    cloud.indices = this->indices_.get();
  }
  return cloud;
}

template <typename PointT>
template <typename Work>
bool Sampler<PointT>::inspect(const Work& work) const {
  try {
    detail::Workspace scratch;
    work(detail::Job{completed(viewOfInput()), settings_, scratch});
    return true;
  } catch (const std::exception& error) {
    PCL_ERROR("[%s] %s\n", this->filter_name_.c_str(), error.what());
    return false;
  }
}

template <typename PointT>
bool Sampler<PointT>::checkInput() {
  try {
    viewOfInput();
    return true;
  } catch (const std::exception& error) {
    fail(error.what());
    return false;
  }
}

template <typename PointT>
template <typename AnyCloud>
void Sampler<PointT>::sampleInto(const AnyCloud& input, AnyCloud& output) {
  const bool with_removed = this->extract_removed_indices_ || this->keep_organized_;
  if (run([&] { return viewOf(input); }, with_removed) && this->keep_organized_) {
    detail::blankPoints(input, *this->removed_indices_, this->user_filter_value_, output);
  } else {
    detail::copyPoints(input, kept_, output);
  }
}

template <typename PointT>
template <typename View>
bool Sampler<PointT>::run(const View& view, bool with_removed) {
  try {
    const detail::CloudView cloud = completed(view());
    error_.clear();
    workspace_.clear();
    sample(detail::Job{cloud, settings_, workspace_});
    if (warns_ && !workspace_.warning().empty()) {
      warns_ = false;
      PCL_WARN("[%s::filter] %s\n", this->filter_name_.c_str(), workspace_.warning().c_str());
    }

    std::vector<int>& removed = *this->removed_indices_;
    removed.clear();
    if (with_removed || this->negative_) {
      workspace_.rest(cloud, this->negative_ ? kept_ : removed);
    }
    if (with_removed || !this->negative_) {
      (this->negative_ ? removed : kept_) = workspace_.sample();
    }
    return true;
  } catch (const std::exception& error) {
    fail(error.what());
    return false;
  }
}

template <typename PointT>
void Sampler<PointT>::fail(const char* cause) {
  PCL_ERROR("[%s::filter] %s\n", this->filter_name_.c_str(), cause);
  error_ = cause;
  workspace_.clear();
  kept_.clear();
  this->removed_indices_->clear();
}

}  // namespace pcl_rms
