// Buffers as drivers fill them, for every sampler.

#include <cstring>

#include "support/every_sampler.h"

namespace pcl_rms::test {
namespace {

using Blob = pcl::PCLPointCloud2;
using Field = pcl::PCLPointField;

struct Layout {
  std::uint32_t point_step = 12;
  std::array<std::uint32_t, 3> offsets{0, 4, 8};
  std::uint8_t datatype = Field::FLOAT32;
  const char* names = "xyz";
  std::uint32_t height = 1;
  std::uint32_t row_padding = 0;
  std::array<double, 3> shift{};
};

/// Every byte that is not a coordinate is noise.
Blob::Ptr blobOf(const Shape& shape, const Layout& layout = {}) {
  auto blob = pcl::make_shared<Blob>();
  blob->header.frame_id = "lidar";
  blob->height = layout.height;
  blob->width = shape.size() / layout.height;
  blob->point_step = layout.point_step;
  blob->row_step = blob->width * layout.point_step + layout.row_padding;
  blob->data.resize(std::size_t{blob->row_step} * blob->height);
  std::generate(blob->data.begin(), blob->data.end(), std::minstd_rand());
  for (std::size_t axis = 0; axis < 3; ++axis) {
    blob->fields.push_back({{layout.names[axis]}, layout.offsets[axis], layout.datatype, 1});
    for (std::size_t i = 0; i < shape.size(); ++i) {
      std::uint8_t* to = &blob->data[i / blob->width * blob->row_step +
                                     i % blob->width * blob->point_step + layout.offsets[axis]];
      const double wide = shape[i][axis] + layout.shift[axis];
      std::memcpy(to, &shape[i][axis], sizeof(float));
      std::memcpy(to, &wide, layout.datatype == Field::FLOAT64 ? sizeof wide : 0);
    }
  }
  return blob;
}

TYPED_TEST(EverySampler, ReadsAnyLayoutAndCopiesPointsByteForByte) {
  const Indices wanted = this->expected(yard());
  const auto sampler = this->template make<Blob>();
  for (const Layout& layout :
       {Layout{}, Layout{16}, Layout{16, {4, 8, 12}}, Layout{23, {1, 5, 9}},
        Layout{22, {13, 2, 7}, Field::FLOAT32, "XYZ"}, Layout{27, {3, 11, 19}, Field::FLOAT64},
        Layout{32, {16, 8, 0}, Field::FLOAT64},
        Layout{16, {0, 4, 8}, Field::FLOAT32, "xyz", 20, 6}}) {
    const auto blob = blobOf(yard(), layout);
    ASSERT_EQ(sampleOf(*sampler, blob), wanted);
    std::vector<std::uint8_t> bytes;
    for (const int i : wanted) {
      const auto point =
          blob->data.begin() + (i * layout.point_step + i / blob->width * layout.row_padding);
      bytes.insert(bytes.end(), point, point + layout.point_step);
    }
    static_cast<pcl::Filter<Blob>&>(*sampler).filter(*blob);  // In place.
    EXPECT_TRUE(blob->data == bytes);
    EXPECT_EQ(
        std::tuple(blob->width, blob->height, blob->row_step, blob->is_dense, blob->fields.size()),
        std::tuple(wanted.size(), 1U, bytes.size(), 1, 3U));
    EXPECT_EQ(blob->header.frame_id, "lidar");
  }
}

TYPED_TEST(EverySampler, LetsTheBufferOverruleAStaleRowStep) {
  const Indices wanted = this->expected(yard());
  for (const std::uint32_t height : {1, 20}) {
    for (const std::uint32_t row_step : {0, 7, 1'000'000}) {
      const auto blob = blobOf(yard(), {12, {0, 4, 8}, Field::FLOAT32, "xyz", height});
      blob->row_step = row_step;
      EXPECT_EQ(sampleOf(*this->template make<Blob>(), blob), wanted);
    }
  }
}

TYPED_TEST(EverySampler, RefusesABufferThatItsDescriptionDoesNotFit) {
  const std::vector<std::pair<std::string, void (*)(Blob&)>> faults{
      {"too few", [](Blob& b) { b.data.pop_back(); }},
      {"too few", [](Blob& b) { b.width = b.height = 4'000'000'000; }},
      {"row_step of 0", [](Blob& b) { b.row_step = 0, b.data.resize(b.data.size() + 40); }},
      {"height of 0", [](Blob& b) { b.height = 0; }},
      {"no field z", [](Blob& b) { b.fields.pop_back(); }},
      {"past the point_step", [](Blob& b) { b.fields[2].offset = 9; }},
      {"past the point_step", [](Blob& b) { b.point_step = 0; }},
      {"not one float or double", [](Blob& b) { b.fields[0].datatype = Field::INT32; }},
      {"byte order", [](Blob& b) { b.is_bigendian = 1; }}};
  for (const auto& [cause, damage] : faults) {
    const auto blob = blobOf(yard(1, 100), {12, {0, 4, 8}, Field::FLOAT32, "xyz", 10});
    damage(*blob);
    const auto sampler = this->template make<Blob>();
    sampler->setInputCloud(blob);
    expectRefusal(*sampler, cause);
  }
}

TYPED_TEST(EverySampler, LosesNoPrecisionOfDoublesFarFromZero) {
  const auto near = this->make();
  near->setRangeLimits(0, 12);
  const Indices wanted = sampleOf(*near, cloudOf(yard()));
  const auto far = this->template make<Blob>();
  far->setRangeLimits(0, 12);
  far->setSensorOrigin(636'000, 5'527'000, 0);
  const Indices sample = sampleOf(
      *far, blobOf(yard(), {24, {0, 8, 16}, Field::FLOAT64, "XYZ", 1, 0, {636'000, 5'527'000, 0}}));
  EXPECT_EQ(far->getVoxelizedIndices(), near->getVoxelizedIndices());
  EXPECT_GE(overlap(sample, wanted), 0.98);
}

TYPED_TEST(EverySampler, KeepsABufferOrganized) {
  const auto blob = blobOf(yard(), {28, {4, 12, 20}, Field::FLOAT64, "xyz", 20, 3});
  const auto sampler = this->template make<Blob>(true);
  sampler->setKeepOrganized(true);
  const Indices sample = sampleOf(*sampler, blob);
  Blob output;
  sampler->filter(output);
  EXPECT_EQ(std::tuple(output.width, output.height, output.is_dense), std::tuple(300U, 20U, 0));
  EXPECT_EQ(*sampler->getRemovedIndices(), without(firstIndices(6000), sample));
  EXPECT_EQ(sampleOf(VoxelSampling<Blob>(), pcl::make_shared<Blob>(output)), sample);
  sampler->setUserFilterValue(0);
  sampler->filter(output);
  EXPECT_EQ(output.is_dense, 1);
}

TYPED_TEST(EverySampler, TakesIndicesIntoABufferAndAnEmptyBuffer) {
  const auto sampler = this->template make<Blob>();
  EXPECT_EQ(sampleOf(*sampler, pcl::make_shared<Blob>()), Indices());
  EXPECT_EQ(sampler->getError(), "");
  Shape first_half = yard();
  first_half.resize(3000);
  sampler->setIndices(pcl::make_shared<Indices>(firstIndices(3000)));
  EXPECT_EQ(sampleOf(*sampler, blobOf(yard())), this->expected(first_half));
}

TEST(Rms, KeepsTheOutputLeafsLatticeFarFromZero) {
  pcl::RMSFilter<Point> near;
  pcl::RMSFilter<Blob> far;
  near.setOutputLeafSize(1);
  far.setOutputLeafSize(1);
  far.setSensorOrigin(636'000, 5'527'000, 0);
  const auto blob =
      blobOf(yard(), {24, {0, 8, 16}, Field::FLOAT64, "xyz", 1, 0, {636'000, 5'527'000, 0}});
  EXPECT_GE(overlap(sampleOf(far, blob), sampleOf(near, cloudOf(yard()))), 0.99);
}

}  // namespace
}  // namespace pcl_rms::test
