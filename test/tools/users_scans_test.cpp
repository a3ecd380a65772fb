// Scans as users have them: other layouts, headers, units, frames and times.

#include <random>

#include "registration/sweep.h"
#include "support/street.h"

namespace pcl_rms::test {
namespace {

using tools::Field;

class UsersScans : public Street {
 protected:
  /// The finite points of a scan.
  tools::Points returns(std::size_t frame = 0) const {
    const tools::Scan scan = world.scan(frame);
    tools::Points points;
    for (std::size_t i = 0; i < scan.size(); ++i) {
      if (const Eigen::Vector3d p = tools::Positions(scan)[i]; p.allFinite()) {
        points.push_back(p);
      }
    }
    return points;
  }

  /// x, y and z as Scalars, and then `more` bytes for which `fill` gives the value of each point.
  template <typename Scalar, typename More>
  static std::string packed(const tools::Points& points, std::size_t more, const More& fill) {
    std::string bytes;
    for (std::size_t i = 0; i < points.size(); ++i) {
      const Eigen::Matrix<Scalar, 3, 1> p = points[i].cast<Scalar>();
      const auto rest = fill(i);
      bytes.append(reinterpret_cast<const char*>(p.data()), 3 * sizeof(Scalar));
      bytes.append(reinterpret_cast<const char*>(&rest), more);
    }
    return bytes;
  }

  static std::array<float, 5> someFloats(std::size_t i) {
    return {static_cast<float>(i % 97), static_cast<float>(i) * 1e-5F, static_cast<float>(i % 24),
            0, 0};
  }

  template <typename Change>
  void saveChanged(const std::string& folder, std::size_t count, const Change& change) const {
    for (std::size_t i = 0; i < count; ++i) {
      tools::Scan scan = world.scan(i);
      tools::rewriteCoordinates(scan, Field::FLOAT32,
                                [&](const Eigen::Vector3d& p) { return change(i, p); });
      write(folder + "/" + tools::toText(i) + ".pcd", formatted(".pcd", scan));
    }
  }
};

TEST_F(UsersScans, ABinOfAnotherLayoutIsRefusedUntilItIsNamed) {
  tools::Points points = returns();
  points.resize(2400);  // Whole points of KITTI's size in every layout.
  const auto padded = [](std::size_t i) {
    return std::array<float, 5>{1, someFloats(i)[0], 0, 0, 0};
  };
  for (const auto& [layout, bytes] : std::vector<std::pair<std::string, std::string>>{
           {"x,y,z", packed<float>(points, 0, someFloats)},
           {"x,y,z,intensity,time", packed<float>(points, 8, someFloats)},
           {"x,y,z,intensity,time,ring", packed<float>(points, 12, someFloats)},
           {"x,y,z,_,intensity,_,_,_", packed<float>(points, 20, padded)},
           {"x,y,z,intensity,ring:u16,time:f64", packed<float>(points, 14, someFloats)},
           {"x:f64,y:f64,z:f64,t:u64", packed<double>(points, 8, someFloats)}}) {
    EXPECT_THAT(refusal(".bin", bytes), HasSubstr("--layout")) << layout;
    tools::Notes notes;
    const tools::Scan scan = tools::parseScan(".bin", bytes, notes, {layout, ""});
    ASSERT_EQ(scan.size(), 2400U);
    EXPECT_EQ(tools::Positions(scan)[2399], points[2399]);
  }
  write("nclt.bin", {"\x20\x4E\xE8\x4E\x00\x00\x07\x01", 8});
  EXPECT_EQ(output("pcl_rms_sample nclt.bin o.csv --layout nclt > /dev/null; cat o.csv"),
            "x,y,z,intensity,ring\n0,1,-100,7,1\n");
  EXPECT_THAT(failure("pcl_rms_sample nclt.bin o.csv --layout x,y,z:f16"), HasSubstr("'z:f16'"));
}

TEST_F(UsersScans, AnyCloudInKittisLayoutIsStillRead) {
  tools::Points points = returns();
  for (const double scale : {1.0, 1000.0, 1e-3}) {
    for (const Eigen::Vector3d& offset : {Eigen::Vector3d(0, 0, 0), Eigen::Vector3d(6e5, 5e6, 0)}) {
      tools::Points moved;
      for (std::size_t i = 0; i < 2400; ++i) {
        moved.emplace_back(scale * points[i] + offset);
      }
      EXPECT_EQ(parsed(".bin", packed<float>(moved, 4, someFloats)).size(), 2400U);
      EXPECT_EQ(parsed(".pcd.bin", packed<float>(moved, 8, someFloats)).size(), 2400U);
    }
    std::shuffle(points.begin(), points.end(), std::mt19937(1));
  }
  EXPECT_EQ(parsed(".bin", formatted(".bin", world.scan(0))).size(), world.scan(0).size());
}

TEST_F(UsersScans, HeadersOfOtherProgramsAreReadOrRefusedButNeverPassedOver) {
  const std::string wanted = "x,y,z\n1.5,2,3\n";
  for (const char* text : {"0,1,2\n1.5,2,3\n", "\"Point:0\",\"Point:1\",\"Point:2\"\n1.5,2,3\n",
                           "//X Y Z\n1.5 2 3\n", "# exported from lab\n1.5 2 3\n"}) {
    EXPECT_EQ(content(".asc", text), wanted) << text;
  }
  EXPECT_EQ(content(".csv", ",0,1,2\n0,1.5,2,3\n"), "x,y,z,index\n1.5,2,3,0\n");
  EXPECT_EQ(content(".csv", "0,1,2\n3,4,5\n"), "x,y,z\n0,1,2\n3,4,5\n");
  EXPECT_EQ(content(".csv", "# frame num: 0\n# ROW, X1 (m), Y1 (m), Z1 (m)\n7,1.5,2,3\n"),
            "x,y,z,ROW\n1.5,2,3,7\n");
  for (const char* text :
       {"# a, b, c, d\n7,1.5,2,3\n", "# time east north up\n7 1.5 2 3\n",
        "time east north up\n# more\n7 1.5 2 3\n", "# stamp [s] e n u\n7 1.5 2 3\n"}) {
    EXPECT_THAT(refusal(".txt", text), HasSubstr("--columns")) << text;
    write("a.txt", text);
    EXPECT_EQ(output("pcl_rms_sample a.txt o.csv --columns t,x,y,z > /dev/null; cat o.csv"),
              "x,y,z,t\n1.5,2,3,7\n");
  }
  EXPECT_THAT(refusal(".csv", "1.5,2\n3,4\n"), HasSubstr("z is missing"));
}

TEST_F(UsersScans, DoublesGetANoteAndBecomeFloatsAboutOneStatedOrigin) {
  write("d/1.csv", "X,Y,Z,i\n636110.301,5527515.847,12,7\n");
  write("d/2.csv", "X,Y,Z,i\n636910.301,5527015.847,12,8\n");
  EXPECT_THAT(run("pcl_rms_sample d/1.csv o.pcd").err, HasSubstr("--coordinates float"));
  EXPECT_THAT(run("pcl_rms_sample d o --coordinates float --format pcd:ascii").err,
              HasSubstr("about --origin 636000,5528000,0"));
  EXPECT_THAT(read("o/2.pcd"), AllOf(HasSubstr("FIELDS x y z i\nSIZE 4 4 4 4\n"),
                                     HasSubstr("\n910.301 -984.153 12 8\n")));
  output("pcl_rms_sample d/1.csv o.csv --coordinates float --origin 636110,5527515,2");
  EXPECT_EQ(read("o.csv"), "x,y,z,i\n0.301,0.847,10,7\n");
}

TEST_F(UsersScans, NoReturnsAtZeroGetAHint) {
  write("a.xyz", "0 0 0\n0 0 0\n5 5 5\n5 5 5.2\n");
  EXPECT_THAT(run("pcl_rms_sample a.xyz o.xyz --method voxel").err, HasSubstr("--min-range"));
  EXPECT_THAT(run("pcl_rms_sample a.xyz o.xyz --min-range 0.1").err,
              testing::Not(HasSubstr("--min-range")));
}

TEST_F(UsersScans, ARunThatRegistersNothingIsAnErrorAndNoneIsNotScoredAgainstItself) {
  saveChanged("mm", 3,
              [](std::size_t, const Eigen::Vector3d& p) -> Eigen::Vector3d { return 1000 * p; });
  for (const std::string pipeline : {"icp", "loam", "gicp"}) {
    EXPECT_THAT(failure("pcl_rms_odometry mm --trajectory t.txt --pipeline " + pipeline),
                AllOf(HasSubstr("nothing was registered"), HasSubstr("--unit mm")));
  }
  EXPECT_FALSE(std::filesystem::exists(path("t.txt")));
  EXPECT_TRUE(std::isnan(
      cell(output(odometry("mm --unit mm --method none --trajectory t.txt")), "APE RMSE")));
  EXPECT_NEAR(tools::parseTrajectory(read("t.txt")).poses.at(2).translation().x(),
              truth(3).poses[2].translation().x(), 0.02);
  EXPECT_THAT(failure(odometry("mm --count 1")), HasSubstr("needs two scans"));
}

TEST_F(UsersScans, AnUnreadableScanIsNamedAndBridged) {
  save(6, [](std::size_t i) { return "s/" + tools::toText(i) + ".pcd"; });
  write("s/3.pcd", "broken");
  const Result result = run(odometry("s --trajectory t.txt"));
  EXPECT_EQ(result.status, 1);
  EXPECT_THAT(result.err, AllOf(HasSubstr("s/3.pcd"), HasSubstr("bridged")));
  EXPECT_NEAR(tools::parseTrajectory(read("t.txt")).poses.at(5).translation().x(),
              truth(6).poses[5].translation().x(), 0.05);
}

TEST_F(UsersScans, InTheWorldsFrameGetAHint) {
  const tools::Poses poses = truth(12).poses;
  saveChanged("w", 12, [&](std::size_t i, const Eigen::Vector3d& p) -> Eigen::Vector3d {
    return poses[i] * p;
  });
  EXPECT_THAT(run(odometry("w")).err, HasSubstr("world's frame"));
}

TEST(Sweep, IsFoundAsEachDriverNamesAndScalesIt) {
  for (const auto& [name, first, last, middle] :
       std::vector<std::tuple<std::string, std::string, std::string, double>>{
           {"time", "-0.1", "0", -0.05},                                       // Velodyne
           {"t", "0", "100000000", 0.05},                                      // Ouster
           {"timestamp", "1700000000.01", "1700000000.11", 0.06},              // Hesai
           {"timestamp", "1700000000000000000", "1700000000100000000", 0.05},  // Livox
           {"time_offset_ns", "0", "100000000", 0.05},                         // Aeva
           {"offset_time", "0", "100000000", 0.05}}) {
    const auto table =
        tools::join({"x,y,z," + name, "1,0,0," + first, "0,0,0,0", "2,0,0," + last}, "\n");
    const auto sweep = tools::Sweep::of(parsed(".csv", table), 1'700'000'000 * tools::kSecond);
    ASSERT_TRUE(sweep.isKnown()) << name;
    EXPECT_NEAR(sweep.middle, middle, 1e-5);
    EXPECT_NEAR(sweep.seconds[0], -0.05, 1e-5);
    EXPECT_NEAR(sweep.seconds[2], 0.05, 1e-5);
  }
  EXPECT_THAT(tools::Sweep::of(parsed(".csv", "x,y,z,t\n1,0,0,5\n2,0,0,5\n"), 0).problem,
              HasSubstr("'t' is all 5"));
  const tools::Scan two =
      parsed(".csv", "x,y,z,time_sec,time_nsec,own\n1,0,0,7,950000000,0\n2,0,0,8,50000000,80\n");
  EXPECT_NEAR(tools::Sweep::of(two, 8 * tools::kSecond).duration, 0.1, 1e-6);
  EXPECT_NEAR(tools::Sweep::of(two, 0, "own").duration, 0.08, 1e-6);
  EXPECT_THAT(tools::Sweep::of(two, 0, "other").problem, HasSubstr("time_nsec, own"));
}

}  // namespace
}  // namespace pcl_rms::test
