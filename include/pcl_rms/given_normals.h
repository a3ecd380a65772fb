#pragma once
/// \file
/// What `getNormals` returns.

#include <pcl/point_cloud.h>
#include <pcl/point_types.h>

#include <type_traits>
#include <typeinfo>

namespace pcl_rms {

/// The pointer that was given to `setNormals`, or null. It converts to, and compares with, a
/// `ConstPtr` of that cloud's own type. Read as a pointer to a cloud of pcl::Normal, it leads to a
/// copy if the cloud has another type.
class GivenNormals : public pcl::PointCloud<pcl::Normal>::ConstPtr {
 public:
  GivenNormals() = default;

  /// From a cloud with normals.
  template <typename Cloud>
  explicit GivenNormals(const pcl::shared_ptr<const Cloud>& cloud)
      : pcl::PointCloud<pcl::Normal>::ConstPtr(asNormals(cloud)),
        given_(cloud),
        type_(&typeid(Cloud)) {}

  /// Null unless the given cloud is of that type.
  template <typename NormalT,
            typename = std::enable_if_t<!std::is_same<NormalT, pcl::Normal>::value>>
  operator pcl::shared_ptr<const pcl::PointCloud<NormalT>>() const {
    using Cloud = pcl::PointCloud<NormalT>;
    return given_ && *type_ == typeid(Cloud)
               ? typename Cloud::ConstPtr(given_, static_cast<const Cloud*>(given_.get()))
               : nullptr;
  }

  /// Whether that is the given cloud.
  template <typename Cloud>
  friend bool operator==(const GivenNormals& normals, const pcl::shared_ptr<Cloud>& cloud) {
    return normals.given_.get() == cloud.get();
  }
  /// The same.
  template <typename Cloud>
  friend bool operator==(const pcl::shared_ptr<Cloud>& cloud, const GivenNormals& normals) {
    return normals == cloud;
  }
  /// Whether it is not.
  template <typename Cloud>
  friend bool operator!=(const GivenNormals& normals, const pcl::shared_ptr<Cloud>& cloud) {
    return !(normals == cloud);
  }

 private:
  using Normals = pcl::PointCloud<pcl::Normal>;

  static Normals::ConstPtr asNormals(const Normals::ConstPtr& cloud) { return cloud; }
  template <typename CloudPtr>
  static Normals::ConstPtr asNormals(const CloudPtr& cloud) {
    const Normals::Ptr copy(new Normals);
    for (const auto& point : *cloud) {
      copy->push_back(pcl::Normal(static_cast<float>(point.normal_x),
                                  static_cast<float>(point.normal_y),
                                  static_cast<float>(point.normal_z)));
    }
    return copy;
  }

  pcl::shared_ptr<const void> given_;
  const std::type_info* type_ = nullptr;
};

}  // namespace pcl_rms
