#pragma once
// Seeded clouds and indices, on which a namesake runs beside PCL's class.

#include <pcl/common/io.h>
#include <pcl/console/print.h>

#include <cstring>
#include <pcl/impl/pcl_base.hpp>

#include "support/clouds.h"

/// A driver's point. PCL averages its intensity, and drops the rest.
struct EIGEN_ALIGN16 DriverPoint {
  __extension__ PCL_ADD_POINT4D;  // PCL's macro has an anonymous struct.
  std::uint16_t ring;
  float intensity;
  double time;
};

POINT_CLOUD_REGISTER_POINT_STRUCT(
    DriverPoint,
    (float, x, x)(float, y, y)(float, z, z)(std::uint16_t, ring,
                                            ring)(float, intensity, intensity)(double, time, time))

namespace pcl_rms::test {

constexpr std::uint32_t kCases = 48;

/// By the seed: a yard, a lattice, a few places many times over, a line, or up to three points.
inline Shape shapeOf(std::uint32_t seed, Random& random) {
  Shape shape = yard(seed, 200 + random.below(1500));
  switch (seed % 8) {
    case 0:
      shape.resize(seed / 8 % 4);
      break;
    case 1:
      for (std::size_t i = 0; i < shape.size(); ++i) {
        const auto at = [&](std::size_t step) { return static_cast<float>(i / step % 11) / 4 - 1; };
        shape[i] = {at(1), at(11), at(121)};
      }
      break;
    case 2:
      for (Xyz& point : shape) {
        point = shape[random.below(40)];
      }
      break;
    case 3:  // As a scan's ring, whose neighbours follow each other.
      for (std::size_t i = 0; i < shape.size(); ++i) {
        shape[i] = {static_cast<float>(i) / 200 - 3, random(0, 0.05), random(-0.01, 0.01)};
      }
      break;
    default:
      break;
  }
  return shape;
}

template <typename PointT>
struct Case {
  using Points = pcl::PointCloud<PointT>;

  explicit Case(std::uint32_t seed) : random(seed), cloud(cloudOf<PointT>(shapeOf(seed, random))) {
    for (const pcl::PCLPointField& field : pcl::getFields<PointT>()) {
      for (PointT& point : *cloud) {
        if (field.name.size() > 1) {
          fill(field, reinterpret_cast<std::uint8_t*>(&point) + field.offset);
        }
      }
    }
    cloud->header.frame_id = "lidar";
    cloud->sensor_origin_ = {random(-9, 9), random(-9, 9), 7, 0};
    cloud->is_dense = chance(2);
    for (std::size_t i = 5; i < cloud->size() && !cloud->is_dense; i += 1 + random.below(60)) {
      (*cloud)[i].data[i % 3] = i % 2 == 0 ? NAN : INFINITY;
    }
    if (chance(3) && !cloud->empty()) {  // In no order, and some of them twice.
      indices.reset(new Indices(1 + random.below(static_cast<int>(cloud->size()))));
      for (int& index : *indices) {
        index = random.below(static_cast<int>(cloud->size()));
      }
    }
  }

  bool chance(int one_in) { return random.below(one_in) == 0; }

  template <typename Any>
  void setOn(Any& any) const {
    any.setInputCloud(cloud);
    if (indices) {
      any.setIndices(indices);
    }
  }

  Random random;
  typename Points::Ptr cloud;
  pcl::IndicesPtr indices;

 private:
  void fill(const pcl::PCLPointField& field, std::uint8_t* bytes) {
    const auto put = [&](auto value) { std::memcpy(bytes, &value, sizeof value); };
    if (field.name.substr(0, 3) == "rgb") {
      put(static_cast<std::uint32_t>(random.below(1 << 30)));
    } else if (field.datatype == pcl::PCLPointField::FLOAT32) {
      put(random(0.1, 1));
    } else if (field.datatype == pcl::PCLPointField::FLOAT64) {
      put(1.7e9 + random(0, 1));
    } else {
      put(static_cast<std::uint8_t>(random.below(4)));
    }
  }
};

/// What a depth camera sees of a wavy wall, with holes and stray points.
template <typename PointT>
typename pcl::PointCloud<PointT>::Ptr depthImage() {
  Random random(3);
  const auto image = pcl::make_shared<pcl::PointCloud<PointT>>(64, 48);
  for (int i = 0; i < 64 * 48; ++i) {
    const int row = i / 64;
    const Eigen::Vector3f ray(static_cast<float>(i % 64 - 32) / 60,
                              static_cast<float>(row - 24) / 60, 1);
    const float noise = random.below(50) == 0 ? random(-0.5, 0.5) : random(0, 0.004);
    (*image)[i].getVector3fMap() =
        (random.below(20) == 0 ? NAN : 2 + 0.2F * std::sin(9 * ray.x()) + noise) * ray;
  }
  image->is_dense = false;
  return image;
}

/// What PCL's macros print meanwhile.
template <typename Work>
std::string messagesOf(const Work& work) {
  testing::internal::CaptureStderr();
  work();
  return testing::internal::GetCapturedStderr();
}

}  // namespace pcl_rms::test
