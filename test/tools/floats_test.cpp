#include <gtest/gtest.h>

#include <cstring>
#include <random>

#include "cli/text.h"
#include "formats/stamp.h"
#include "support/comma_locale.h"

namespace pcl_rms::tools {
namespace {

TEST(Floats, ReadBackExactlyAndAsTheStandardWritesThemInAnyLocale) {
  const test::CommaLocale locale;
  std::mt19937_64 engine(1);
  for (int i = 0; i < 3000; ++i) {
    const double wide = std::ldexp(static_cast<double>(engine() >> i % 64), i % 200 - 150);
    const auto narrow = static_cast<float>(-wide);
    EXPECT_EQ(scanFloat<double>(printShortest(wide)), wide);
    EXPECT_EQ(scanFloat<float>(printShortest(narrow)), narrow);
    EXPECT_NEAR(printShortest(wide).size(), toText(wide).size(), 1) << wide;
  }
  EXPECT_EQ(printShortest(0.1F) + " " + printShortest(1e5) + " " + printShortest(5527515.847),
            "0.1 1e+05 5527515.847");
  for (const char* bad : {"", " 1", "1,5", "0x10", "1e999", "1.5m"}) {
    EXPECT_FALSE(scanFloat<double>(bad)) << bad;
  }
}

TEST(Stamps, KeepTheirNanoseconds) {
  constexpr Stamp kTime = 1'700'000'000'050'000'001;
  EXPECT_EQ(parseStamp("1700000000.050000001"), kTime);
  EXPECT_EQ(parseStamp("1700000000050000001"), kTime);
  EXPECT_EQ(parseStamp("1700000000050000"), kTime - 1);
  EXPECT_EQ(parseStamp("1.036e-01"), 103'600'000);
  EXPECT_EQ(parseStamp("-0.5"), -kSecond / 2);
  EXPECT_EQ(parseDate("2023-11-14 22:13:20.050000001"), kTime);
  EXPECT_FALSE(parseStamp("nan") || parseStamp("1e30") || parseDate("2023-13-01 00:00:00"));
  EXPECT_EQ(formatStamp(kTime) + " " + formatStamp(-kSecond / 2) + " " + formatStamp(10 * kSecond),
            "1700000000.050000001 -0.5 10");
  EXPECT_EQ(paddedStamp(kSecond / 20), "0000000000.050000000");
}

}  // namespace
}  // namespace pcl_rms::tools
