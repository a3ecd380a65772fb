#include <pcl/io/pcd_io.h>
#include <pcl/io/ply_io.h>

#include <cstring>

#include "support/comma_locale.h"
#include "support/scans.h"
#include "support/workbench.h"

namespace pcl_rms::test {
namespace {

using namespace std::string_literals;
using testing::ElementsAre;

const std::string kRich =
    "# .PCD v0.7 - Point Cloud Data file format\nVERSION 0.7\n"
    "FIELDS x y z normal_x rgb a b c d e\nSIZE 8 8 4 4 4 1 1 2 2 4\nTYPE F F F F U I U I U I\n"
    "COUNT 1 1 1 1 1 1 1 1 1 1\nWIDTH 1\nHEIGHT 2\n"
    "VIEWPOINT 5527515.847 0.1 -3 0.5 0.5 -0.5 0.5\nPOINTS 2\nDATA ascii\n"
    "5527515.847 636110.300003 0.1 1e-40 16711935 -128 255 -32768 65535 -2147483648\n"
    "nan -inf 16777216 -0 258 0 1 2 3 4\n";

std::string pcd(const std::string& fields, int points, const std::string& data) {
  return fields + "\nWIDTH " + std::to_string(points) + "\nHEIGHT 1\nDATA " + data;
}
const std::string kXyz = "FIELDS x y z\nSIZE 4 4 4\nTYPE F F F";

std::string ply(const std::string& format, const std::string& count, const std::string& rest) {
  return "ply\nformat " + format + " 1.0\nobj_info made by hand\nelement vertex " + count +
         "\nproperty double x\nproperty float y\nproperty float z\n" + rest;
}

TEST(Formats, PcdAndPlyKeepEveryDigitTypeViewpointAndShapeInAnyLocale) {
  const CommaLocale locale;
  for (const auto& [name, encoding] : {std::pair("a.PCD", "ascii"),
                                       {"a.pcd", "binary"},
                                       {"a.pcd", "binary_compressed"},
                                       {"a.ply", "ascii"},
                                       {"a.Ply", "binary"}}) {
    const std::string bytes = formatted(name, parsed(".pcd", kRich), encoding);
    EXPECT_EQ(formatted(".pcd", parsed(name, bytes), "ascii"), kRich) << name << " " << encoding;
  }
}

TEST(Formats, TextKeepsEveryDigitAndName) {
  const std::string csv = content(".pcd", kRich);
  EXPECT_THAT(csv,
              HasSubstr("x,y,z,normal_x,red,green,blue,a,b,c,d,e\n5527515.847,636110.300003,0.1,"));
  for (const char* name : {".csv", ".xyz", ".txt"}) {
    EXPECT_EQ(content(name, formatted(name, parsed(".pcd", kRich))), csv) << name;
  }
}

TEST(Formats, AnEmptyCloudIsAValidFileOfEveryFormat) {
  const tools::Scan empty = parsed(".pcd", pcd(kXyz, 0, "ascii\n"));
  for (const char* name : {".pcd", ".ply", ".bin", ".pcd.bin", ".xyz", ".csv", ".txt", ".pts"}) {
    EXPECT_EQ(parsed(name, formatted(name, empty)).size(), 0U) << name;
  }
  EXPECT_EQ(parsed(".pcd", formatted(".pcd", empty, "binary_compressed")).size(), 0U);
}

TEST(Formats, WhatAFormatCannotHoldIsAnnounced) {
  const auto notes_of = [](const char* name, const std::string& file) {
    tools::Notes notes;
    tools::formatScan(name, parsed(".pcd", file), {}, notes);
    return notes;
  };
  const std::string stamped =
      pcd("FIELDS x y z t\nSIZE 8 8 8 8\nTYPE F F F U", 1, "ascii\n0.1 2 3 18446744073709551615\n");
  EXPECT_THAT(notes_of(".ply", stamped), ElementsAre(HasSubstr("dropped field 't'")));
  EXPECT_THAT(notes_of(".pts", stamped), ElementsAre(HasSubstr("dropped field 't'")));
  EXPECT_THAT(notes_of(".bin", stamped),
              ElementsAre(HasSubstr("rounded field 'x'"), HasSubstr("dropped field 't'")));
  EXPECT_THAT(notes_of(".csv", kRich),
              ElementsAre(HasSubstr("viewpoint"), HasSubstr("width and height")));
  EXPECT_EQ(content(".csv", content(".pcd", stamped)), "x,y,z,t\n0.1,2,3,18446744073709551615\n");
}

using OtherReaders = Workbench;

TEST_F(OtherReaders, AcceptWhatIsWrittenFromAPaddedPcd) {
  std::string body(48, '\x55');
  const std::array<float, 3> xyz{1, 2, 3};
  std::memcpy(body.data(), xyz.data(), sizeof xyz);
  std::memcpy(&body[24], xyz.data(), sizeof xyz);
  tools::Scan scan = parsed(
      ".pcd", pcd("FIELDS x y z _ ring _\nSIZE 4 4 4 1 2 1\nTYPE F F F U U U\nCOUNT 1 1 1 4 1 6", 2,
                  "binary\n" + body));
  EXPECT_EQ(formatted(".csv", scan), "x,y,z,ring\n1,2,3,21845\n1,2,3,21845\n");
  scan.viewpoint = {1, 2, 3, 0.5, 0.5, -0.5, 0.5};
  for (const auto& [name, encoding] : {std::pair("a.pcd", "ascii"),
                                       {"a.pcd", "binary"},
                                       {"a.pcd", "binary_compressed"},
                                       {"a.ply", "ascii"},
                                       {"a.ply", "binary"}}) {
    write(name, formatted(name, scan, encoding));
    pcl::PCLPointCloud2 cloud;
    Eigen::Vector4f origin;
    Eigen::Quaternionf turn;
    ASSERT_EQ(name == "a.pcd"s ? pcl::io::loadPCDFile(path(name), cloud, origin, turn)
                               : pcl::io::loadPLYFile(path(name), cloud, origin, turn),
              0);
    EXPECT_EQ(formatted(".csv", {cloud}), formatted(".csv", scan)) << name << " " << encoding;
    if (name == "a.pcd"s) {  // PCL reads no viewpoint from a PLY, not even from its own.
      EXPECT_EQ(origin.head<3>(), Eigen::Vector3f(1, 2, 3));
      EXPECT_EQ(turn.coeffs(), Eigen::Quaternionf(0.5, 0.5, -0.5, 0.5).coeffs());
    }
  }
}

TEST_F(OtherReaders, AgreeOnTheCameraOfAPly) {
  const tools::Scan scan = parsed(".csv", "1,2,3\n");
  pcl::io::savePLYFile(path("pcl.ply"), scan.cloud, {1, 2, 3, 0}, {0.5, 0.5, -0.5, 0.5});
  const tools::Scan from_pcl = parsed(".ply", read("pcl.ply"));
  EXPECT_EQ(from_pcl.viewpoint, (tools::Viewpoint{1, 2, 3, 0.5, 0.5, -0.5, 0.5}));
  std::string ours = formatted(".ply", from_pcl);
  ours.replace(ours.find("comment viewpoint"), 9, "comment _");
  EXPECT_EQ(parsed(".ply", ours).viewpoint, from_pcl.viewpoint);
}

TEST(Formats, PlyValuesAreSeparatedByAnyWhiteSpace) {
  const std::string colour =
      "property uchar red\nproperty uchar green\nproperty uchar blue\nend_header\n";
  const auto wanted = content(".ply", ply("ascii", "2", colour + "1 2 3 4 5 6\n7 8 9 0 1 2\n"));
  EXPECT_EQ(content(".ply", ply("ascii", "2", colour + "1 2 3 \n4 5 6 \n7 8 9 \n0 1 2 \n")),
            wanted);
  EXPECT_EQ(content(".ply", ply("ascii", "2", colour + "1 2 3 4\t5 6 7\r\n\r\n8 9 0 1 2")), wanted);
}

TEST(Formats, PlyVerticesAreReadAmongFacesAndInEitherByteOrder) {
  const std::string faces = "element face 1\nproperty list uchar int vertex_indices\nend_header\n";
  tools::Notes notes;
  const tools::Scan mesh =
      tools::parseScan(".ply", ply("ascii", "1", faces + "5527515.847 2 3\n3 0 0 0\n"), notes);
  EXPECT_EQ(formatted(".csv", mesh), "x,y,z\n5527515.847,2,3\n");
  EXPECT_THAT(notes, ElementsAre(HasSubstr("dropped element 'face'")));
  EXPECT_EQ(content(".ply", ply("binary_big_endian", "1",
                                faces + "\x3F\xF0\0\0\0\0\0\0\x40\0\0\0\x40\x40\0\0\x01\0\0\0\0"s)),
            "x,y,z\n1,2,3\n");
}

TEST(Formats, PaddingInAnAsciiPcdMayHaveValuesAndTakesNoMemory) {
  const tools::Scan scan =
      parsed(".pcd", pcd("FIELDS x y _ z\nSIZE 4 4 1 4\nTYPE F F U F\nCOUNT 1 1 2 1", 2,
                         "ascii\n1 2 0 0 3\n4 5 6\n"));
  EXPECT_EQ(formatted(".csv", scan), "x,y,z\n1,2,3\n4,5,6\n");
  EXPECT_EQ(scan.cloud.data.size(), 24U);
}

TEST(Formats, IntegerCoordinatesAreRead) {
  EXPECT_EQ(
      content(".pcd", pcd("FIELDS x y z\nSIZE 4 2 4\nTYPE I U F", 1, "ascii\n-16777217 2 3\n")),
      "x,y,z\n-16777217,2,3\n");
}

TEST(Formats, RawFloatsAreReadAndNuScenesIsNotTakenForKitti) {
  std::string table = "x,y,z,intensity,ring\n";
  for (int i = 0; i < 400; ++i) {
    table += std::to_string(i) + ".5,2,3,4," + std::to_string(i % 32) + "\n";
  }
  const std::string five = formatted(".pcd.bin", parsed(".csv", table));
  EXPECT_EQ(content("a.PCD.BIN", five), table);
  EXPECT_THAT(refusal(".bin", five), HasSubstr("name it .pcd.bin"));
  EXPECT_THAT(content(".bin", formatted(".bin", parsed(".csv", table))),
              HasSubstr("x,y,z,intensity\n0.5,2,3,4\n"));
  EXPECT_THAT(refusal(".bin", five.substr(1)), HasSubstr("truncated"));
}

TEST(Formats, DamagedFilesAreRefusedWithTheCause) {
  const std::vector<std::array<std::string, 3>> cases{
      {".pcd", "", "before its DATA line"},
      {".pcd", pcd(kXyz, 400'000'000, "binary\n1234"), "truncated"},
      {".pcd", pcd(kXyz, 400'000'000, "ascii\n1 2 3"), "truncated"},
      {".pcd", pcd(kXyz, 2'000'000'000, "binary\n"), "past the limit"},
      {".pcd", pcd(kXyz, 100'000'000, "binary_compressed\n\x01\0\0\0\0\x8C\x86\x47z"s),
       "cannot hold"},
      {".pcd", pcd(kXyz, 1, "binary_compressed\n\x02\0\0\0\x0C\0\0\0\xFF\xFF"s), "damaged"},
      {".pcd", pcd(kXyz, 2, "ascii\n1 2 3\n4 5,5 6\n"), "line 8: '5,5'"},
      {".pcd", pcd(kXyz, 2, "ascii\n1.0 2.0 3.0\n"), "after 1 of 2 points"},
      {".pcd", pcd(kXyz, 1, "ascii\n1 2 3\n4 5 6\n"), "more than the header's 1"},
      {".pcd", pcd(kXyz + "\nPOINTS 5", 1, "ascii\n1 2 3\n"), "POINTS is 5"},
      {".pcd", pcd(kXyz + "\nCOUNT 1 1 999999999", 1, "binary\n"), "larger than the limit"},
      {".pcd", pcd("FIELDS x y\nSIZE 4 4\nTYPE F F", 1, "ascii\n1 2\n"), "no field z"},
      {".pcd", pcd("FIELDS x y z\nSIZE 4 4\nTYPE F F F", 1, "ascii\n1 2 3\n"), "'size' with 3"},
      {".ply", ply("ascii", "1", "end_header\n1,5 2 3\n"), "line 9: '1,5'"},
      {".ply", ply("ascii", "1", "end_header\n1 2 3 4\n"), "line 9: there are more values"},
      {".ply", ply("ascii", "3", "end_header\n1 2\n4 5 6\n7 8 9\n"), "from line 10 on"},
      {".ply", ply("ascii", "2", "end_header\n1 2 3 0\n4 5 6\n"), "line 9: there are more values"},
      {".ply", ply("ascii", "2", "end_header\n1.0 2.0 3.0\n"), "ends before 'x'"},
      {".ply", ply("binary_little_endian", "4000000000", "end_header\n1234"), "truncated"},
      {".ply", ply("ascii", "1", ""), "no end_header"},
      {".las", "LASF", "LAS is not supported; convert"},
      {".LAZ", "", "LAZ is not supported"},
      {".e57", "", "E57 is not supported"},
      {".bag", "", "only read, into a folder"},
      {".obj", "", "none of pcd, ply"}};
  for (const auto& [name, bytes, cause] : cases) {
    EXPECT_THAT(refusal(name, bytes), HasSubstr(cause));
  }
}

}  // namespace
}  // namespace pcl_rms::test
