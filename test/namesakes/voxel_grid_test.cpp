#include <pcl/conversions.h>
#include <pcl_rms/voxel_grid.h>

#include <map>
#include <pcl/filters/impl/voxel_grid.hpp>

#include "namesakes/cases.h"
#include "support/errors.h"

namespace pcl_rms::test {
namespace {

using Blob = pcl::PCLPointCloud2;

template <typename T>
T valueIn(const Blob& blob, std::size_t point, const pcl::PCLPointField& field) {
  T value;
  std::memcpy(&value, &blob.data[point * blob.point_step + field.offset], sizeof value);
  return value;
}

/// Floats agree to rounding, and other fields to the bit.
void expectSame(const Blob& found, const Blob& wanted) {
  const auto shape = [](const Blob& b) {
    return std::tuple(b.width, b.height, b.point_step, b.row_step, b.is_dense, b.data.size(),
                      b.fields.size(), b.header.frame_id);
  };
  ASSERT_EQ(shape(found), shape(wanted));
  for (std::size_t f = 0; f < wanted.fields.size(); ++f) {
    const pcl::PCLPointField& field = wanted.fields[f];
    ASSERT_EQ(std::tie(found.fields[f].name, found.fields[f].offset),
              std::tie(field.name, field.offset));
    // Without all data, PCL lists a fourth field that is not there.
    for (std::size_t i = 0; i < wanted.width && (f < 3 || wanted.point_step > 12); ++i) {
      const std::size_t at = i * wanted.point_step + field.offset;
      if (field.datatype == pcl::PCLPointField::FLOAT32 && field.name != "rgb") {
        const auto value = valueIn<float>(wanted, i, field);
        ASSERT_NEAR(valueIn<float>(found, i, field), value, 1e-5 * (1 + std::abs(value)))
            << field.name << " of " << i;
      } else {
        ASSERT_EQ(std::memcmp(&found.data[at], &wanted.data[at], pcl::getFieldSize(field.datatype)),
                  0)
            << field.name << " of " << i;
      }
    }
  }
}

template <typename PointT>
Blob blobOf(const pcl::PointCloud<PointT>& cloud) {
  Blob blob;
  if (!cloud.empty()) {
    pcl::toPCLPointCloud2(cloud, blob);
  }
  return blob;
}

template <typename Grid>
void setAtRandom(Grid& grid, Random random) {
  const float leaf = random.below(2) == 0 ? 0.25F : random(0.1, 3);
  grid.setLeafSize(leaf, random.below(3) == 0 ? 2 * leaf : leaf, leaf);
  grid.setDownsampleAllData(random.below(4) != 0);
  grid.setMinimumPointsNumberPerVoxel(random.below(2) * random.below(4));
  if (random.below(3) == 0) {
    grid.setFilterFieldName("x");
    grid.setFilterLimits(-0.75, 0.5);
    grid.setFilterLimitsNegative(random.below(2) == 0);
  }
}

template <typename Grid>
auto boxOf(Grid& grid) {
  return std::vector{grid.getMinBoxCoordinates(), grid.getMaxBoxCoordinates(),
                     grid.getNrDivisions(), grid.getDivisionMultiplier()};
}

template <typename PointT>
using VoxelGridOf = testing::Test;
using GridPoints = testing::Types<pcl::PointXYZ, pcl::PointXYZI, pcl::PointXYZRGBL,
                                  pcl::PointXYZRGBNormal, pcl::PointXYZINormal, DriverPoint>;
TYPED_TEST_SUITE(VoxelGridOf, GridPoints, );

TYPED_TEST(VoxelGridOf, GivesPclsCentroidsAlsoInPlaceAndThroughABasePointer) {
  for (std::uint32_t seed = 0; seed < kCases; ++seed) {
    SCOPED_TRACE(seed);
    const auto run = [&](pcl::VoxelGrid<TypeParam>& grid) {
      Case<TypeParam> given(seed);
      given.setOn(grid);
      setAtRandom(grid, given.random);
      pcl::PointCloud<TypeParam> other;
      auto& output = seed % 3 == 0 ? *given.cloud : other;
      grid.filter(output);
      EXPECT_EQ(output.sensor_origin_[2], 7);
      return blobOf(output);
    };
    pcl::VoxelGrid<TypeParam> plain;
    VoxelGrid<TypeParam> ours;
    const Blob wanted = run(plain);
    expectSame(run(ours), wanted);
    EXPECT_TRUE(wanted.width == 0 || boxOf(ours) == boxOf(plain));
  }
}

/// Points without padding, of the fields that are named.
Blob::Ptr packed(const Blob& whole, const std::vector<std::string>& names) {
  const auto blob = pcl::make_shared<Blob>(whole);
  blob->fields.clear();
  blob->data.clear();
  blob->point_step = 0;
  for (const std::string& name : names) {
    blob->fields.push_back(whole.fields.at(pcl::getFieldIndex(whole, name)));
    blob->fields.back().offset = blob->point_step;
    blob->point_step += pcl::getFieldSize(blob->fields.back().datatype);
  }
  for (std::size_t i = 0; i < whole.width; ++i) {
    for (const pcl::PCLPointField& field : blob->fields) {
      const auto* bytes = &whole.data[i * whole.point_step +
                                      whole.fields[pcl::getFieldIndex(whole, field.name)].offset];
      blob->data.insert(blob->data.end(), bytes, bytes + pcl::getFieldSize(field.datatype));
    }
  }
  blob->data.shrink_to_fit();  // For the sanitizer.
  blob->row_step = blob->point_step * blob->width;
  return blob;
}

TEST(VoxelGridOfBuffer, GivesPclsCentroidsInAnyLayout) {
  for (std::uint32_t seed = 1; seed < kCases; ++seed) {
    SCOPED_TRACE(seed);
    const Case<DriverPoint> given(seed);
    if (given.cloud->empty()) {
      continue;
    }
    const Blob whole = blobOf(*given.cloud);
    for (const Blob::Ptr& blob :
         {packed(whole, {"x", "y", "z"}), packed(whole, {"x", "y", "z", "ring", "intensity"}),
          packed(whole, {"intensity", "z", "ring", "x", "y"}),
          pcl::make_shared<Blob>(blobOf(*Case<pcl::PointXYZRGBNormal>(seed).cloud))}) {
      const auto run = [&](pcl::VoxelGrid<Blob>&& grid) {
        grid.setInputCloud(blob);
        if (given.indices) {
          grid.setIndices(given.indices);
        }
        setAtRandom(grid, given.random);
        Blob output;
        grid.filter(output);
        return output;
      };
      expectSame(run(VoxelGrid<Blob>()), run(pcl::VoxelGrid<Blob>()));
    }
  }
}

TEST(VoxelGridOfBuffer, AveragesADoubleAndNamesABufferThatIsTooShort) {
  const auto cloud = cloudOf<DriverPoint>({{0.1F, 0, 0}, {0.3F, 0, 0}});
  (*cloud)[0].time = 1.7e9 + 0.25;
  (*cloud)[1].time = 1.7e9 + 0.75;
  const Blob::Ptr blob = packed(blobOf(*cloud), {"x", "y", "z", "time"});
  VoxelGrid<Blob> grid;
  grid.setLeafSize(1, 1, 1);
  grid.setInputCloud(blob);
  Blob output;
  grid.filter(output);
  ASSERT_EQ(output.width, 1U);
  EXPECT_EQ(valueIn<double>(output, 0, output.fields[3]), 1.7e9 + 0.5);
  blob->data.pop_back();
  EXPECT_THAT(messagesOf([&] { grid.filter(output); }), HasSubstr("too few for 2 x 1 points"));
  EXPECT_TRUE(output.data.empty());
}

TEST(VoxelGrid, FiltersAtALeafTooSmallForPclAndDropsNanFromADenseCloud) {
  const Shape shape = yard(1, 900) + yard(1, 400) + Shape{{-1e12F, 0, -0.0F}, {-1e12F, 0, 0}};
  constexpr float kInverse = 1 / 0.001F;
  std::map<Xyz, std::vector<float>> voxels;
  for (const Xyz& p : shape) {
    voxels[{std::floor(p[2] * kInverse), std::floor(p[1] * kInverse), std::floor(p[0] * kInverse)}]
        .push_back(p[0]);
  }
  VoxelGrid<Point> grid;
  grid.setLeafSize(0.001F, 0.001F, 0.001F);
  grid.setInputCloud(cloudOf(shape + Shape{{NAN, 0, 0}}));
  Cloud output;
  grid.filter(output);
  ASSERT_EQ(output.size(), voxels.size());
  ASSERT_LT(output.size(), shape.size());
  auto centroid = output.begin();
  for (const auto& [cell, xs] : voxels) {
    EXPECT_FLOAT_EQ(centroid++->x, std::accumulate(xs.begin(), xs.end(), 0.0F) / xs.size());
  }
}

TEST(VoxelGrid, LeavesTheLeafLayoutToPclAndNamesAnIndexOutsideTheCloud) {
  const Cloud::Ptr cloud = cloudOf(yard(2, 500));
  VoxelGrid<Point> grid;
  grid.setLeafSize(1, 1, 1);
  grid.setInputCloud(cloud);
  grid.setSaveLeafLayout(true);
  Cloud output;
  grid.filter(output);
  EXPECT_EQ(grid.getCentroidIndex(output[7]), 7);
  grid.setSaveLeafLayout(false);
  grid.setIndices(pcl::make_shared<Indices>(Indices{3, 500}));
  EXPECT_THAT(messagesOf([&] { grid.filter(output); }), HasSubstr("outside the cloud of 500"));
  EXPECT_TRUE(output.empty());
}

}  // namespace
}  // namespace pcl_rms::test
