#include <png.h>

#include <array>

#include "support/workbench.h"

namespace pcl_rms::test {
namespace {

using Viewer = Workbench;

/// The grey and the coloured pixels in the left and the right half, without the strips of text.
struct Pixels {
  explicit Pixels(const std::string& png) {
    png_image image{};
    image.version = PNG_IMAGE_VERSION;
    EXPECT_NE(png_image_begin_read_from_memory(&image, png.data(), png.size()), 0);
    image.format = PNG_FORMAT_RGB;
    std::vector<std::array<std::uint8_t, 3>> rgb(std::size_t{image.width} * image.height);
    EXPECT_NE(png_image_finish_read(&image, nullptr, rgb.data(), 0, nullptr), 0);
    for (std::size_t i = rgb.size() / 10; i < rgb.size() * 9 / 10; ++i) {
      const auto [low, high] = std::minmax({rgb[i][0], rgb[i][1], rgb[i][2]});
      const std::size_t half = 2 * (i % image.width) / image.width;
      grey[half] += low == high && low > 40 ? 1 : 0;
      coloured[half] += high - low > 80 ? 1 : 0;
    }
  }

  std::array<int, 2> grey{};
  std::array<int, 2> coloured{};
};

TEST_F(Viewer, ShowsEachSampleInColourOverTheScanInGrey) {
  if (!installed("xvfb-run")) {
    GTEST_SKIP() << "xvfb is not installed";
  }
  output(
      "pcl_rms_simulate s.pcd && xvfb-run -a -s '-screen 0 1280x720x24' pcl_rms_viewer s.pcd "
      "--method rms,random --max-points 500 --points 100 --screenshot v.png");
  const Pixels pixels(read("v.png"));
  EXPECT_GT(pixels.grey[0], 10'000);
  EXPECT_GT(pixels.grey[1], pixels.grey[0]);  // The same view, with fewer points over it.
  EXPECT_GT(pixels.coloured[1], 500);
  EXPECT_GT(pixels.coloured[0], 3 * pixels.coloured[1]);
}

TEST_F(Viewer, ShowsADepthFrameFromItsCamera) {
  if (!installed("xvfb-run")) {
    GTEST_SKIP() << "xvfb is not installed";
  }
  // A wall that fills only the right half of the picture.
  std::string frame =
      "FIELDS x y z\nSIZE 4 4 4\nTYPE F F F\nWIDTH 90\nHEIGHT 90\nPOINTS 8100\nDATA ascii\n";
  for (int row = 0; row < 90; ++row) {
    for (int column = 0; column < 90; ++column) {
      frame +=
          std::to_string(0.1 + column / 90.0) + " " + std::to_string(row / 90.0 - 0.5) + " 2\n";
    }
  }
  write("depth.pcd", frame);
  output("xvfb-run -a -s '-screen 0 1280x720x24' pcl_rms_viewer depth.pcd --screenshot v.png");
  const Pixels pixels(read("v.png"));
  EXPECT_EQ(pixels.grey[0], 0);
  EXPECT_GT(pixels.grey[1], 7000);
}

TEST_F(Viewer, SaysPlainlyThatThereIsNoDisplay) {
  EXPECT_THAT(failure("pcl_rms_simulate s.pcd --rows 4 && DISPLAY= pcl_rms_viewer s.pcd"),
              HasSubstr("no display"));
}

}  // namespace
}  // namespace pcl_rms::test
