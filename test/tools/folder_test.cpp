// Which files are a sequence, in what order, and that no other is touched.

#include "sequence/sequence.h"
#include "support/street.h"

namespace pcl_rms::test {
namespace {

using testing::ElementsAre;
using tools::kSecond;

class Folders : public Street {
 protected:
  tools::Sequence opened(const std::string& folder, const std::vector<std::string>& names) {
    for (const std::string& name : names) {
      write((std::filesystem::path(folder) / name).string(), "1 2 3\n");
    }
    notes.clear();
    return tools::openSequence(path(folder), {}, notes);
  }

  tools::Notes notes;
};

TEST_F(Folders, SamplingInPlaceTouchesNothingButTheScans) {
  saveStamped(2, "d");
  const std::vector<std::pair<std::string, std::string>> others{
      {"d/groundtruth.txt", tools::formatTum(truth(12))},
      {"d/1700000000.050000000.txt", "1 2 3\n1 2 3\n"},
      {"d/map.pcd", read("d/1700000000.050000000.pcd")},
      {"d/mesh1.ply", formatted(".ply", world.scan(0))}};
  for (const auto& [name, bytes] : others) {
    write(name, bytes);
  }
  const Result result = run("pcl_rms_sample d d --max-points 10");
  EXPECT_THAT(result.out, HasSubstr("2 of 2 scans"));
  EXPECT_THAT(failure("pcl_rms_sample d d --format txt"),
              HasSubstr("which is not one of the scans"));
  EXPECT_THAT(failure("pcl_rms_sample d o --stats d/groundtruth.txt"),
              HasSubstr("would overwrite"));
  for (const auto& [name, bytes] : others) {
    EXPECT_TRUE(read(name) == bytes) << name;
    EXPECT_THAT(result.err, HasSubstr(name.substr(2)));
  }
  EXPECT_THAT(output("pcl_rms_sample d o --extension ply"), HasSubstr("1 of 1 scans"));
  EXPECT_THAT(output("pcl_rms_sample d o --extension all"), HasSubstr("5 of 5 scans"));
}

TEST_F(Folders, PosesAreNoScanAmongTextScansNorAboveThem) {
  write("a/07.txt", tools::formatKitti(truth(4).poses));
  EXPECT_THAT(opened("a", {"1.txt", "2.txt", "notes.txt", "3.txt"}).names,
              ElementsAre("1.txt", "2.txt", "3.txt"));
  EXPECT_THAT(opened("b", {"00.txt", "velodyne/0.bin", "velodyne/1.bin"}).names,
              ElementsAre("0.bin", "1.bin"));
  EXPECT_THAT(opened("c", {"map.pcd", "scans/0.pcd", "scans/1.pcd"}).names,
              ElementsAre("0.pcd", "1.pcd"));
  write("d/1.txt", "# x y z intensity nx ny nz curvature\n1 2 3 4 0 0 1 0\n2 2 3 4 0 0 1 0\n");
  EXPECT_THAT(opened("d", {}).names, ElementsAre("1.txt"));
  EXPECT_THAT(errorOf([&] { opened("e", {"a.las"}); }), HasSubstr("pdal translate"));
}

TEST_F(Folders, NamesThatAreStampsGiveTimesAndOrder) {
  constexpr tools::Stamp kWhole = 1'700'000'000 * kSecond;
  EXPECT_THAT(opened("a", {"12.5.pcd", "12.25.pcd", "9.75.pcd", "12.05.pcd"}).names,
              ElementsAre("9.75.pcd", "12.05.pcd", "12.25.pcd", "12.5.pcd"));
  EXPECT_THAT(opened("b", {"n015__LIDAR_TOP__1700000000050000.pcd.bin",
                           "n015__LIDAR_TOP__1700000000550000.pcd.bin"})
                  .stamps,
              ElementsAre(kWhole + 50'000'000, kWhole + 550'000'000));
  EXPECT_THAT(opened("c", {"000000.bin", "000001.bin"}).stamps, ElementsAre());
  EXPECT_THAT(opened("d", {"12.125.pcd", "12.25.pcd", "12.375.pcd", "12.5.pcd"}).stamps,
              ElementsAre(12'125'000'000, 12'250'000'000, 12'375'000'000, 12'500'000'000));
  EXPECT_THAT(notes, ElementsAre());

  for (const std::string end : {"0", "7"}) {
    const std::string folder = "unpadded" + end;
    const auto name = [&](const std::string& digits) {
      return "1700000000." + digits + "000000" + (end + ".pcd");
    };
    EXPECT_THAT(opened(folder, {name("5"), name("15"), name("25"), name("35")}).names,
                ElementsAre(name("5"), name("15"), name("25"), name("35")));
    EXPECT_THAT(notes, ElementsAre(HasSubstr("lack their leading zeros")));
  }
}

TEST_F(Folders, KittiRawGivesItsScansAndTimesFromEitherFolder) {
  save(3, [](std::size_t i) {
    return "drive/velodyne_points/data/000000000" + tools::toText(i) + ".bin";
  });
  for (const std::string name : {"timestamps", "timestamps_end"}) {
    write(
        "drive/velodyne_points/" + name + ".txt",
        "2020-01-01 12:00:05.000000000\n2020-01-01 12:00:05.103600001\n2020-01-01 12:00:05.2072\n");
  }
  for (const std::string folder : {"drive", "drive/velodyne_points"}) {
    EXPECT_EQ(output(odometry(folder) + " --trajectory t.tum > /dev/null && cut -d' ' -f1 t.tum"),
              "1577880005\n1577880005.103600001\n1577880005.2072\n");
  }
}

TEST_F(Folders, FirstAndCountTakeAPart) {
  saveStamped(6, "d");
  write("poses.txt", tools::formatKitti(truth(6).poses));
  EXPECT_EQ(output("pcl_rms_sample d o --first 4 --count 9 > /dev/null && ls o"),
            "1700000000.450000000.pcd\n1700000000.550000000.pcd\n");
  const std::string table = output(odometry("d --first 2 --count 3 --ground-truth poses.txt"));
  EXPECT_THAT(table, testing::StartsWith("3 scans"));
  EXPECT_LT(cell(table, "APE RMSE"), 0.03);
  EXPECT_THAT(failure("pcl_rms_sample d o --first 6"), HasSubstr("0 to 5"));
}

}  // namespace
}  // namespace pcl_rms::test
