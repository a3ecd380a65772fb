#include "support/recordings.h"

#include "recordings/times.h"
#include "sequence/sequence.h"
#include "support/street.h"

#ifdef PCL_RMS_HAVE_LZ4
#include <lz4frame.h>
#endif
#ifdef PCL_RMS_HAVE_SQLITE3
#include <sqlite3.h>
#endif
#ifdef PCL_RMS_HAVE_ZSTD
#include <zstd.h>
#endif

namespace pcl_rms::test {
namespace {

const std::string kCloudType = "sensor_msgs/msg/PointCloud2";

/// Each compression that this build has, and the bytes packed by it.
std::vector<std::pair<std::string, std::string>> packings(const std::string& bytes) {
  std::vector<std::pair<std::string, std::string>> all{{"", bytes}};
  std::string packed(2 * bytes.size() + 100'000, '\0');
#ifdef PCL_RMS_HAVE_LZ4
  all.emplace_back("lz4",
                   packed.substr(0, LZ4F_compressFrame(packed.data(), packed.size(), bytes.data(),
                                                       bytes.size(), nullptr)));
#endif
#ifdef PCL_RMS_HAVE_ZSTD
  all.emplace_back("zstd", packed.substr(0, ZSTD_compress(packed.data(), packed.size(),
                                                          bytes.data(), bytes.size(), 1)));
#endif
  return all;
}

class Recordings : public Street {
 protected:
  static constexpr std::size_t kScans = 5;

  static PlainMessage cloudAt(std::size_t i) {
    auto message = messageOf<PlainMessage>(yard(i, 9000));
    message.header = stampOf(i) + 1;
    return message;
  }

  /// The records of all the scans on /points, with another topic among them.
  static std::string records(bool cdr) {
    std::string bytes =
        mcapTopic(1, "/points", kCloudType, cdr) + mcapTopic(2, "/imu", "sensor_msgs/msg/Imu", cdr);
    for (std::size_t i = 0; i < kScans; ++i) {
      bytes += mcapMessage(2, stampOf(i), "other") +
               mcapMessage(1, stampOf(i + 1), serialized(cloudAt(i), cdr));
    }
    return bytes;
  }

  /// How many scans it has, once they are found to be the first ones, exactly and with their
  /// stamps.
  std::size_t wholeScans(const std::string& name, const std::string& topic = "") {
    notes.clear();
    const tools::Sequence sequence = tools::openSequence(path(name), {{}, 1, topic, ""}, notes);
    for (std::size_t i = sequence.size(); i-- > 0;) {
      EXPECT_EQ(sequence.stamps[i], stampOf(i) + 1) << name;
      EXPECT_TRUE(sequence.read(i, notes).cloud.data == cloudAt(i).data) << name << " " << i;
    }
    return sequence.size();
  }

  void expectWholeScansWhereverItIsCut(const std::string& name) {
    const std::string bytes = read(name);
    std::size_t most = 0;
    for (const std::size_t percent : {62, 71, 83, 95}) {
      write("cut_" + name, bytes.substr(0, bytes.size() * percent / 100));
      const std::size_t scans = wholeScans("cut_" + name);
      EXPECT_THAT(notes, testing::ElementsAre(HasSubstr("was cut off"))) << name;
      EXPECT_GE(scans, std::exchange(most, scans));
    }
    EXPECT_EQ(most, kScans - 1) << name;
  }

  std::string refusalOf(const std::string& name, const std::string& bytes,
                        const std::string& topic = "") {
    write(name, bytes);
    return errorOf<std::runtime_error>([&] { wholeScans(name, topic); });
  }

  tools::Notes notes;
};

TEST_F(Recordings, McapIsReadInEveryEncodingAndPackingAlsoCutOff) {
  for (const bool cdr : {false, true}) {
    write("loose.mcap", mcapFile(records(cdr)));
    EXPECT_EQ(wholeScans("loose.mcap"), kScans);
    expectWholeScansWhereverItIsCut("loose.mcap");
    for (const auto& [compression, packed] : packings(records(cdr))) {
      write(compression + "_chunk.mcap",
            mcapFile(mcapChunk(compression, packed, records(cdr).size())));
      EXPECT_EQ(wholeScans(compression + "_chunk.mcap", "points"), kScans);
      EXPECT_THAT(notes, testing::IsEmpty());
    }
  }
  expectWholeScansWhereverItIsCut("_chunk.mcap");
}

#if defined(PCL_RMS_HAVE_BZ2) && defined(PCL_RMS_HAVE_LZ4)
TEST_F(Recordings, BagsOfRosbagItselfAreReadAlsoCutOffOrNeverClosed) {
  if (run("/usr/bin/python3 -c 'import rosbag, sensor_msgs.msg'").status != 0) {
    GTEST_SKIP() << "python3-rosbag and python3-sensor-msgs are not installed";
  }
  for (std::size_t i = 0; i < kScans; ++i) {
    write(tools::toText(i), serialized(cloudAt(i), false));
  }
  output("/usr/bin/python3 " PCL_RMS_SOURCE_DIR "/test/support/write_bags.py 0 1 2 3 4");
  for (const char* name : {"none.bag", "bz2.bag", "lz4.bag"}) {
    EXPECT_EQ(wholeScans(name), kScans);
    EXPECT_THAT(notes, testing::IsEmpty());
  }
  expectWholeScansWhereverItIsCut("none.bag");
  write("cut.bag", read("bz2.bag").substr(0, read("bz2.bag").size() * 9 / 10));
  EXPECT_EQ(wholeScans("cut.bag"), kScans - 1);
  EXPECT_EQ(wholeScans("open.bag.active"), kScans);
  EXPECT_THAT(notes, testing::ElementsAre(HasSubstr("was cut off")));
}
#endif

#ifdef PCL_RMS_HAVE_SQLITE3
TEST_F(Recordings, Rosbag2IsReadFromItsPartsAlsoCutOff) {
  const auto save_db3 = [&](const std::string& name, std::size_t first, std::size_t end) {
    std::string script =
        "CREATE TABLE topics(id INTEGER PRIMARY KEY, name, type, serialization_format);"
        "CREATE TABLE messages(id INTEGER PRIMARY KEY, topic_id, timestamp, data);"
        "INSERT INTO topics VALUES(1, '/points', '" +
        kCloudType + "', 'cdr');";
    for (std::size_t i = first; i < end; ++i) {
      script += "INSERT INTO messages VALUES(NULL, 1, " + tools::toText(stampOf(i)) + ", x'";
      const std::string message = serialized(cloudAt(i), true);
      const auto [packing, packed] = packings(message).back();
      for (const unsigned char byte : i == 3 && packing == "zstd" ? packed : message) {
        script += {"0123456789abcdef"[byte / 16], "0123456789abcdef"[byte % 16]};
      }
      script += "');";
    }
    sqlite3* database = nullptr;
    sqlite3_open(path(name).c_str(), &database);
    EXPECT_EQ(sqlite3_exec(database, script.c_str(), nullptr, nullptr, nullptr), SQLITE_OK);
    sqlite3_close(database);
  };
  write("a?b/metadata.yaml",
        "  relative_file_paths:\n    - run_2.db3\n    - run_10.db3\n    - run_11.db3\n");
  save_db3("a?b/run_2.db3", 0, 2);
  save_db3("a?b/run_10.db3", 2, kScans);
  EXPECT_EQ(wholeScans("a?b"), kScans);
  EXPECT_THAT(notes,
              testing::ElementsAre(HasSubstr("'run_11.db3' that metadata.yaml lists is missing")));
  for (std::size_t i = 0; i < kScans; ++i) {
    save_db3("a?b/" + tools::toText(i), i, i + 1);
    for (int empty = 0; empty < 8; ++empty) {
      save_db3("a?b/" + tools::toText(10 * i + empty) + "_empty", 0, 0);
    }
  }
  EXPECT_THAT(output("mkdir many; for f in a?b/[0-9]*; do mv $f many/${f#*/}.db3; done; "
                     "ulimit -n 24; pcl_rms_sample many out"),
              HasSubstr("5 of 5 scans"));
#ifdef PCL_RMS_HAVE_ZSTD
  write("packed/run_0.db3.zstd", packings(read("a?b/run_2.db3")).back().second);
  write("packed/run_1.db3.zstd", packings(read("a?b/run_10.db3")).back().second);
  EXPECT_EQ(wholeScans("packed"), kScans);
#endif
  save_db3("one.db3", 0, kScans);
  expectWholeScansWhereverItIsCut("one.db3");
  EXPECT_EQ(refusalOf("short.db3", read("one.db3").substr(0, read("one.db3").size() - 300)),
            "nothing was thrown");
  EXPECT_THAT(refusalOf("text.db3", "hello"), HasSubstr("not an SQLite file"));
}
#endif

#ifdef PCL_RMS_HAVE_ZSTD
TEST_F(Recordings, CompressedAsWholeFilesAreReadAlsoBesideTheirUnpackedCopies) {
  std::string listed = "  relative_file_paths:\n";
  for (std::size_t i = 0; i < kScans; ++i) {
    const std::string name = "run_" + tools::toText(i) + ".mcap";
    const std::string part = mcapTopic(1, "/points", kCloudType, true) +
                             mcapMessage(1, stampOf(i), serialized(cloudAt(i), true));
    const std::string file = mcapFile(mcapChunk("zstd", packings(part).back().second, part.size()));
    write(i == 1 ? "unused" : "run/" + name + ".zstd", packings(file).back().second);
    write(i == 1 || i == 2 ? "run/" + name : "unused", file);
    listed += "    - " + name + ".zstd\n";
  }
  write("run/metadata.yaml", listed);
  EXPECT_EQ(wholeScans("run"), kScans);
  EXPECT_THAT(notes, testing::IsEmpty());
  EXPECT_EQ(output("mkdir t; TMPDIR=t pcl_rms_sample run o > /dev/null; ls -A t"), "");
  EXPECT_THAT(failure("TMPDIR=none pcl_rms_sample run o"), HasSubstr("TMPDIR"));
}
#endif

TEST_F(Recordings, SurviveAnEmptyLastPartAndNameWhatIsNoPartOfThem) {
  write("run/a.mcap", mcapFile(records(true)));
  for (const std::string& last : {std::string(), std::string(4096, '\0'), kMcapMark.substr(0, 3)}) {
    write("run/b.mcap", last);
    EXPECT_EQ(wholeScans("run"), kScans);
    EXPECT_THAT(notes, testing::ElementsAre(HasSubstr("b.mcap")));
  }
  output("rm run/b.mcap; cp run/a.mcap run/a.orig.mcap");
  EXPECT_EQ(wholeScans("run"), kScans);
  EXPECT_THAT(notes, testing::ElementsAre(HasSubstr("skipped a.orig.mcap")));
  EXPECT_THAT(failure("cp run/a.mcap run/copy.mcap; pcl_rms_sample run o"),
              testing::ContainsRegex("a.mcap and .*copy.mcap cover the same time"));
  write("run/copy.mcap", mcapFile(mcapTopic(1, "/points", kCloudType, true) +
                                  mcapMessage(1, stampOf(905), serialized(cloudAt(905), true))));
  EXPECT_THAT(run("pcl_rms_sample run o").err, HasSubstr("copy.mcap are 90 s apart"));
}

TEST_F(Recordings, KeepTheirGoodStampsAndNameAnOddOne) {
  for (std::size_t odd = 0; odd < 10; ++odd) {
    for (const tools::Stamp wrong :
         {tools::Stamp{0}, stampOf(100'000), stampOf(odd == 0 ? 2 : odd - 1)}) {
      std::vector<tools::MessageTimes> times;
      times.reserve(10);
      for (std::size_t i = 0; i < 10; ++i) {
        times.push_back({stampOf(i + 1) + 5'000'000, i == odd ? wrong : stampOf(i)});
      }
      notes.clear();
      EXPECT_EQ(tools::trustedStamps(times, notes), truth(10).times) << odd << " " << wrong;
      EXPECT_THAT(notes, testing::ElementsAre(HasSubstr("message " + tools::toText(odd) + ",")));
    }
  }
}

TEST_F(Recordings, OfTwoSensorsOnOneTopicAreNotRegisteredAsOne) {
  std::string bytes = mcapTopic(1, "/points", kCloudType, true);
  for (std::size_t i = 0; i < kScans; ++i) {
    bytes += mcapMessage(1, stampOf(i), serialized(cloudAt(i), true, "front")) +
             mcapMessage(1, stampOf(i) + 9, serialized(cloudAt(i), true, std::string(200, 'r')));
  }
  write("two.mcap", mcapFile(bytes));
  EXPECT_THAT(failure(odometry("two.mcap")), testing::ContainsRegex("'front' or 'rrr.*--frame"));
  const Result both = run("pcl_rms_sample two.mcap o");
  EXPECT_THAT(both.out + both.err, AllOf(HasSubstr("10 of 10"), HasSubstr("--frame")));
  EXPECT_EQ(tools::openSequence(path("two.mcap"), {{}, 1, "", "", "front", true}, notes).size(),
            kScans);
  EXPECT_THAT(failure("pcl_rms_sample two.mcap o --frame top"), HasSubstr("and not 'top'"));
}

TEST_F(Recordings, OfALivoxGiveItsPointsAndTheirTimes) {
  const Shape shape = yard(1, 500);
  for (const auto& [type, cdr] : {std::pair("livox_ros_driver/CustomMsg", false),
                                  {"livox_ros_driver2/CustomMsg", false},
                                  {"livox_ros_driver2/msg/CustomMsg", true}}) {
    const std::string message = livoxMessage(shape, {3, 7, 499}, cdr, kStart);
    write("l.mcap", mcapFile(mcapTopic(1, "/livox", type, cdr) + mcapMessage(1, 5, message) +
                             mcapMessage(1, 6, livoxMessage(shape, {}, cdr, kStart + 1))));
    const tools::Sequence sequence = tools::openSequence(path("l.mcap"), {}, notes);
    const tools::Scan scan = sequence.read(0, notes);
    EXPECT_EQ(sequence.stamps[0], kStart);
    EXPECT_EQ(sequence.read(1, notes).size(), 0U);
    EXPECT_EQ(tools::Positions(scan)[2].z(), shape[499][2]);
    EXPECT_THAT(formatted(".csv", scan), AllOf(HasSubstr("x,y,z,offset_time,reflectivity,tag,line"),
                                               HasSubstr(",2495000,248,16,3")));
    EXPECT_THAT(
        refusalOf("cut.mcap",
                  mcapFile(mcapTopic(1, "/livox", type, cdr) +
                           mcapMessage(
                               1, 5, livoxMessage(shape, {3, 7}, cdr, kStart + 1).substr(0, 60)))),
        HasSubstr("is more than the"));
  }
}

TEST_F(Recordings, GiveTheGroundTruthByItsHeadersStamps) {
  saveStamped(3, "s");
  const std::vector<std::string> types{"nav_msgs/Odometry", "geometry_msgs/TransformStamped",
                                       "geometry_msgs/PoseStamped",
                                       "geometry_msgs/msg/PoseWithCovarianceStamped"};
  for (const bool cdr : {false, true}) {
    std::string bytes;
    for (std::uint16_t id = 0; id < 4; ++id) {
      bytes += mcapTopic(id + 1, "/pose" + tools::toText(id), types[id], cdr);
      for (int i = 0; i < 3; ++i) {
        Serializer put(cdr, stampOf(i), "world");
        if (id < 2) {
          put.text("base");
        }
        for (const double value : {0.0, 1.0 * i * (id + 1), 5.0, 0.0, 0.0, 0.6, 0.8}) {
          put(value);
        }
        bytes += mcapMessage(id + 1, stampOf(i + 1), put.bytes);
      }
    }
    write("truth.mcap", mcapFile(bytes));
    for (int id = 0; id < 4; ++id) {
      tools::Sequence sequence = tools::openSequence(path("s"), {}, notes);
      tools::addGroundTruth(sequence, {path("truth.mcap"), "", 0, "pose" + tools::toText(id)},
                            notes);
      EXPECT_TRUE(sequence.truth.at(2).translation().isApprox(2 * (id + 1) *
                                                              Eigen::Vector3d(0.96, 0.28, 0)));
    }
  }
  EXPECT_THAT(failure(odometry("s --ground-truth truth.mcap")),
              AllOf(HasSubstr("--pose-topic"), HasSubstr("/pose0  nav_msgs/Odometry")));
}

TEST_F(Recordings, NameAConverterForPointsThatAreNotRead) {
  for (const auto& [type, converter] :
       {std::pair("sensor_msgs/msg/LaserScan", "laser_geometry"),
        {"sensor_msgs/PointCloud", "convertPointCloudToPointCloud2"},
        {"foxglove.PointCloud", "mcap"},
        {"velodyne_msgs/VelodyneScan", "velodyne_pointcloud"},
        {"ouster_sensor_msgs/msg/PacketMsg", "ouster_ros"},
        {"hesai_ros_driver/msg/UdpFrame", "Hesai's"}}) {
    EXPECT_THAT(refusalOf("a.mcap", mcapFile(mcapTopic(1, "/raw", type, true))),
                testing::ContainsRegex(std::string("convert it with .*") + converter));
  }
}

TEST_F(Recordings, ListTheirTopicsUnlessOneIsClear) {
  const std::string two = mcapFile(records(true) + mcapTopic(3, "/rear", kCloudType, true) +
                                   mcapMessage(3, kStart, serialized(cloudAt(0), true)));
  const auto lists =
      AllOf(HasSubstr("/imu  sensor_msgs/msg/Imu"), HasSubstr("/points  " + kCloudType));
  EXPECT_THAT(refusalOf("a.mcap", two), AllOf(HasSubstr("--topic"), lists));
  EXPECT_THAT(refusalOf("a.mcap", two, "/imu"),
              AllOf(HasSubstr("no sensor_msgs/PointCloud2 on '/imu'"), lists));
  EXPECT_EQ(wholeScans("a.mcap", "/rear"), 1U);
  EXPECT_THAT(
      refusalOf("b.mcap", mcapFile(mcapTopic(1, "/packets", "VelodyneScan", true))),
      AllOf(HasSubstr("holds no sensor_msgs/PointCloud2"), HasSubstr("/packets  VelodyneScan")));
}

TEST_F(Recordings, RefuseASizeThatTheyCannotHoldAndOtherDamage) {
  const std::string topic = mcapTopic(1, "/points", kCloudType, true);
  PlainMessage huge = cloudAt(0);
  huge.width = 4'000'000'000;
  for (const auto& [bytes, cause] : std::vector<std::pair<std::string, std::string>>{
           {mcapFile(topic + '\5' + bytesOf(1ULL << 60)), "is more than the"},
           {mcapFile(
                mcapChunk(packings(topic).back().first, packings(topic).back().second, 1ULL << 60)),
            "a chunk claims"},
           {mcapFile(mcapChunk("brotli", topic, 9)), "'brotli' is not known"},
           {mcapFile(mcapMessage(1, 0, "")), "before its topic"},
           {mcapFile(topic + mcapMessage(1, 0, serialized(huge, true))), "too few for 4000000000"},
           {mcapFile(topic + mcapMessage(1, 0, serialized(cloudAt(0), true).substr(0, 999))),
            "is more than the"},
           {"hello", "not an MCAP file"}}) {
    EXPECT_THAT(refusalOf("a.mcap", bytes), AllOf(HasSubstr("a.mcap"), HasSubstr(cause)));
  }
  for (const auto& [compression, packed] : packings(topic)) {
    EXPECT_THAT(refusalOf("a.mcap", kMcapMark + mcapChunk("zstd", packed, 6ULL << 30)),
                HasSubstr("the limit is 1 GiB"));
    EXPECT_THAT(refusalOf("a.mcap", mcapFile(mcapChunk(compression, packed, topic.size(), 1))),
                HasSubstr("checksum"));
  }
}

TEST_F(Recordings, BecomePcdFilesAndTrajectoriesByTheirStamps) {
  std::string bytes = mcapTopic(1, "/points", kCloudType, true);
  std::string unstamped = bytes;
  for (const std::size_t i : {1, 0, 2}) {  // Written out of order.
    const tools::Scan scan = world.scan(i);
    Shape shape(scan.size());
    for (std::size_t k = 0; k < shape.size(); ++k) {
      std::memcpy(shape[k].data(), scan.point(k), sizeof(Xyz));
    }
    auto message = messageOf<PlainMessage>(shape);
    unstamped += mcapMessage(1, stampOf(i + 10), serialized(message, true));
    message.header = stampOf(i) - kStart + 1;
    bytes += mcapMessage(1, stampOf(i), serialized(message, true));
  }
  write("run.mcap", mcapFile(bytes));
  write("unstamped.mcap", mcapFile(unstamped));
  EXPECT_EQ(output("pcl_rms_sample run.mcap o --jobs 2 > /dev/null; ls o"),
            "0000000000.000000001.pcd\n0000000000.100000001.pcd\n0000000000.200000001.pcd\n");
  EXPECT_THAT(read("o/0000000000.000000001.pcd"), HasSubstr("FIELDS ring x y z\n"));
  EXPECT_EQ(output(odometry("unstamped.mcap --trajectory t.tum > /dev/null; cut -d' ' -f1 t.tum")),
            "1700000001.05\n1700000001.15\n1700000001.25\n");
  EXPECT_NEAR(tools::parseTrajectory(read("t.tum")).poses.at(2).translation().x(),
              truth(3).poses[2].translation().x(), 0.05);
  EXPECT_THAT(output("pcl_rms_pairwise run.mcap --method rms --counts 200"), HasSubstr("gicp"));
  EXPECT_THAT(failure("pcl_rms_sample run.mcap o.pcd"), HasSubstr("need a folder"));
}

TEST_F(Recordings, AreStreamed) {
  const auto resident_kib = [] {
    long pages = 0;
    std::ifstream("/proc/self/statm") >> pages >> pages;
    return 4 * pages;
  };
  std::ofstream file(path("long.mcap"), std::ios::binary);
  file << kMcapMark << mcapTopic(1, "/points", kCloudType, true);
  const std::string message = serialized(cloudAt(0), true);
  for (int i = 0; i < 800; ++i) {  // 100 MB.
    file << mcapMessage(1, i, message);
  }
  file.close();
  const long before = resident_kib();
  const tools::Sequence sequence = tools::openSequence(path("long.mcap"), {}, notes);
  ASSERT_EQ(sequence.size(), 800U);
  for (std::size_t i = 0; i < sequence.size(); ++i) {
    sequence.read(i, notes);
  }
  EXPECT_LT(resident_kib() - before, 20'000);
}

TEST_F(RealData, RecordingsOfOtherWritersGiveTheirScansBitForBit) {
#if !defined(PCL_RMS_HAVE_BZ2) || !defined(PCL_RMS_HAVE_SQLITE3) || !defined(PCL_RMS_HAVE_ZSTD)
  GTEST_SKIP() << "this build cannot read them all";
#endif
  tools::Notes notes;
  const tools::Sequence files = tools::openSequence(path("data/sequences/nuscenes"), {}, notes);
  for (const char* name :
       {"nuscenes_ros2_db3", "nuscenes_ros2_zstd.mcap", "nuscenes_ros2_unchunked.mcap"}) {
    const tools::Sequence sequence = tools::openSequence(path("data/recordings") / name, {}, notes);
    ASSERT_EQ(sequence.size(), 4U);
    EXPECT_EQ(sequence.stamps[3], 1'700'000'001'550'000'001);
    const tools::Scan scan = sequence.read(3, notes);
    const auto xyz = [](const tools::Scan& of) {
      const auto axes = tools::coordinateFields(of.cloud.fields);
      return tools::repack(of.cloud, {axes.begin(), axes.end()}).data;
    };
    EXPECT_TRUE(xyz(scan) == xyz(files.read(3, notes))) << name;
  }
  EXPECT_THAT(output("pcl_rms_sample data/recordings/ouster64_ros1.mcap a"),
              HasSubstr("2 of 2 scans: 262144 points"));
  EXPECT_THAT(output("pcl_rms_sample data/recordings/sick_three_topics.bag b --topic /cloud"),
              HasSubstr("89 of 89"));
  EXPECT_THAT(failure("pcl_rms_sample data/recordings/vlp16_packets_db3 c"),
              HasSubstr("VelodyneScan"));
}

}  // namespace
}  // namespace pcl_rms::test
