// A robot's day, in either ROS. Each node is a process that the installed launch file starts, by
// the command in PCL_RMS_LAUNCH.

#include <gmock/gmock.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <chrono>
#include <csignal>
#include <cstdlib>
#include <fstream>
#include <list>
#include <map>
#include <numeric>
#include <optional>
#include <sstream>
#include <thread>

#include "peers.h"
#include "support/recordings.h"

namespace pcl_rms::test {
namespace robot {

using testing::AllOf;
using testing::HasSubstr;
using testing::Not;

std::string workFile(const std::string& name) { return std::getenv("PCL_RMS_WORK") + ("/" + name); }

/// A shell command that runs, with its output in a file, until this ends.
class Process {
 public:
  Process(const std::string& name, const std::string& command) : log_(workFile(name + ".log")) {
    std::ofstream(log_).close();
    std::string shell = "sh";
    std::string flag = "-c";
    std::string line = "exec " + command + " >> " + log_ + " 2>&1";
    std::array<char*, 4> words{shell.data(), flag.data(), line.data(), nullptr};
    EXPECT_EQ(posix_spawnp(&id_, "sh", nullptr, nullptr, words.data(), environ), 0);
  }
  Process(const Process&) = delete;
  Process& operator=(const Process&) = delete;
  ~Process() {
    interrupt();
    waitpid(id_, nullptr, 0);
  }

  void interrupt() {
    if (!std::exchange(is_interrupted_, true)) {
      kill(id_, SIGINT);
    }
  }
  std::string log() const {
    std::ostringstream text;
    text << std::ifstream(log_).rdbuf();
    return text.str();
  }

 private:
  std::string log_;
  pid_t id_ = 0;
  bool is_interrupted_ = false;
};

/// A driver, a node and a subscriber, on topics of their own.
struct Chain {
  explicit Chain(std::string its_name, std::string its_arguments = "", Type its_type = Type::Cloud)
      : name(std::move(its_name)), arguments(std::move(its_arguments)), type(its_type) {}

  std::string input() const { return "/" + name + "_in"; }
  std::string output() const { return "/" + name + "_out"; }

  /// Each role is its first letter.
  void start(const std::string& roles, bool is_latched = false) {
    for (const char role : roles) {
      if (role == 'd') {
        driver = publish(input(), type, is_latched);
      } else if (role == 'n') {
        node.emplace(name, "$PCL_RMS_LAUNCH name:=" + name + " input:=" + input() +
                               " output:=" + output() + " " + arguments);
      } else {
        subscriber = subscribe(output(), type, is_latched, [this](auto& bytes) {
          reply = bytes;
          ++replies;
        });
      }
    }
    reply.clear();
  }
  void stop(char role) {
    role == 'd' ? void(driver = nullptr) : role == 'n' ? node.reset() : subscriber.reset();
  }

  std::string message(std::int64_t tenths, const std::string& frame = "lidar") const {
    const std::int64_t stamp = (17'000'000'000 + tenths) * 100'000'000;
    if (type == Type::Livox) {
      std::vector<int> all(shape.size());
      std::iota(all.begin(), all.end(), 0);
      return livoxMessage(shape, all, kIsRos2, stamp);
    }
    auto cloud = messageOf<PlainMessage>(shape);
    cloud.header = stamp;
    return serialized(cloud, kIsRos2, frame);
  }

  std::string name, arguments;
  Type type;
  Shape shape = yard(1, 3000, 6);
  /// Called ten times a second while there is a driver.
  std::function<void(int)> send = [this](int turn) { driver(message(turn)); };
  Driver driver;
  std::optional<Process> node;
  std::shared_ptr<void> subscriber;
  std::string reply;
  int replies = 0;
  int level = -1;
  std::string status;
};

class Robot : public testing::Test {
 protected:
  ~Robot() override { interruptAll(); }

  template <typename... Arguments>
  Chain& add(const Arguments&... arguments) {
    return chains.emplace_back(arguments...);
  }
  /// They take a while to end, and can do so side by side.
  void interruptAll() {
    for (Chain& chain : chains) {
      chain.node ? chain.node->interrupt() : void();
    }
  }

  bool eventually(const std::function<bool()>& holds, int most_turns = 600) {
    for (int i = 0; i < most_turns && !holds(); ++i) {
      const auto end = std::chrono::steady_clock::now() + std::chrono::milliseconds(100);
      ++turn;
      for (Chain& chain : chains) {
        chain.driver ? chain.send(turn) : void();
      }
      spin();
      std::this_thread::sleep_until(end);
    }
    return holds();
  }
  void wait(int turns) {
    eventually([] { return false; }, turns);
  }
  void expectReplies(const std::string& when) {
    for (Chain& chain : chains) {
      ASSERT_TRUE(eventually([&] { return !chain.reply.empty(); }))
          << chain.name << " " << when << "\n"
          << chain.status << chain.node->log();
      EXPECT_LT(chain.reply.size(), chain.message(0).size());
    }
  }
  void expectStatus(const Chain& chain, int level, const testing::Matcher<std::string>& text) {
    EXPECT_TRUE(eventually([&] { return chain.level == level && text.Matches(chain.status); }, 300))
        << chain.name << " has " << chain.level << ": " << chain.status << "\n"
        << chain.node->log();
  }
  void expectLog(const Chain& chain, const std::string& text) {
    eventually([&] { return chain.node->log().find(text) != std::string::npos; }, 300);
    EXPECT_THAT(chain.node->log(), HasSubstr(text));
  }

  int turn = 0;
  std::list<Chain> chains;
  std::shared_ptr<void> statuses = watchStatuses([this](auto& name, int level, auto& text) {
    for (Chain& chain : chains) {
      if (name == "/" + chain.name + ": sampling") {
        std::tie(chain.level, chain.status) = std::tie(level, text);
      }
    }
  });
};

TEST_F(Robot, WorksInEveryStartOrderAndAfterEachRestartInEitherType) {
  std::string order = "dns";
  do {
    add(order + "_cloud", "", Type::Cloud);
    add(order + "_livox", "", Type::Livox);
  } while (std::next_permutation(order.begin(), order.end()));
  for (std::size_t step = 0; step < 3; ++step) {
    for (Chain& chain : chains) {
      chain.start(chain.name.substr(step, 1));
    }
    for (Chain& chain : chains) {
      ASSERT_TRUE(eventually([&] { return !chain.node || chain.level >= 0; })) << chain.node->log();
      EXPECT_TRUE(chain.driver || !hasPublisher(chain.output())) << chain.name;
    }
  }
  expectReplies("at the start");

  std::for_each(std::next(chains.begin(), 2), chains.end(), [](Chain& c) { c.node->interrupt(); });
  chains.erase(std::next(chains.begin(), 2), chains.end());
  for (const std::string roles : {"d", "n", "s", "ds"}) {
    for (Chain& chain : chains) {
      std::for_each(roles.begin(), roles.end(), [&](char role) { chain.stop(role); });
    }
    wait(5);
    for (Chain& chain : chains) {
      if (roles == "ds") {
        chain.type = chain.type == Type::Cloud ? Type::Livox : Type::Cloud;
      }
      chain.start(roles);
    }
    expectReplies("after a restart of " + roles);
  }
}

TEST_F(Robot, AnswersTheFirstScansOfABag) {
  Chain& bag = add("bag");
  bag.start("ns");
  expectStatus(bag, 1, HasSubstr("no publisher"));
  const Driver player = publish(bag.input(), bag.type);
  for (int i = 0; i < 10'000 && !isHeard(bag.input()); ++i) {
    std::this_thread::sleep_for(std::chrono::milliseconds(2));
  }
  wait(kIsRos2 ? 2 : 0);  // There a subscriber is known before it is connected.
  for (int i = 0; i < 8; ++i) {
    player(bag.message(i));
    wait(1);
  }
  EXPECT_TRUE(eventually([&] { return bag.replies == 8; }, 50)) << bag.replies;
}

TEST_F(Robot, GivesALatchedMapToLateSubscribersWithItsHeader) {
  Chain& map = add("map");
  map.send = [](int /*turn*/) {};
  map.start("dn", true);
  std::string message = map.message(0);
  message[0] = kIsRos2 ? '\0' : 'x';  // ROS 1's sequence number.
  map.driver(message);
  map.start("s", true);
  expectReplies("to the first");
  EXPECT_EQ(map.reply.substr(0, 20), message.substr(0, 20));
  // In ROS 1 the subscribers of one process share a connection.
  map.stop('s');
  wait(30);
  map.start("s", true);
  expectReplies("to the second");
  expectStatus(map, 0, HasSubstr("sampling"));
}

TEST_F(Robot, HasATrueStatus) {
  Chain& mistyped = add("mistyped");
  Chain& laser = add("laser", "", Type::LaserScan);
  laser.send = [](int /*turn*/) {};
  Chain& refused = add("refused");
  refused.send = [&](int i) {
    PlainMessage broken = messageOf<PlainMessage>(refused.shape);
    broken.fields.pop_back();
    refused.driver(i % 2 == 0 ? refused.message(i) : serialized(broken, kIsRos2));
  };
  Chain& pair = add("pair", "method:=balanced points:=500");
  pair.send = [&](int i) {
    pair.driver(pair.message(10L * i, "front"));
    pair.driver(pair.message(10L * i + 3, "rear"));
  };
  mistyped.start("ns");
  laser.start("dn");
  refused.start("dns");
  pair.start("dns");
  expectStatus(mistyped, 1, HasSubstr("/mistyped_in has no publisher"));
  expectStatus(laser, 2, HasSubstr("LaserScan"));
  expectLog(laser, "LaserScan");
  expectLog(refused, "no field z");
  for (int i = 0; i < 3; ++i) {
    wait(11);
    EXPECT_GT(refused.level, 0);
    EXPECT_THAT(refused.status, AllOf(HasSubstr("were refused"), HasSubstr("no field z")));
  }
  expectStatus(pair, 0, AllOf(HasSubstr("rear: points out=500"), HasSubstr("method=balanced")));
  pair.stop('d');
  expectStatus(pair, 1, HasSubstr("no publisher any more"));
}

TEST_F(Robot, SaysThatItIsOverloaded) {
  Chain& slow = add("slow", "method:=covariance leaf_size:=0.02 sampling_ratio:=0.5");
  slow.shape = yard(1, 20'000, 6);
  slow.send = [&](int i) {
    for (int part = 0; part < 10; ++part) {
      slow.driver(slow.message(10 * i + part));
      std::this_thread::sleep_for(std::chrono::milliseconds(8));
    }
  };
  slow.start("dns");
  expectStatus(slow, 1, HasSubstr("overload"));
}

TEST_F(Robot, LetsEverySettingActOrNamesIt) {
  std::ofstream(workFile("ros2.yaml"))
      << "/**:\n  ros__parameters: {method: random, points: 90, seed: 3}\n";
  Chain& layered = add("layered", "config:=$PCL_RMS_WORK/ros2.yaml points:=70");
  Chain& cropped = add("cropped", "method:=voxel max_range:=0.001");
  Chain& idle =
      add("idle", "points:=800 automatic_leaf:=true leaf_size:=0.4 normals:=true", Type::Livox);
  Chain& counted = add("counted", "lambda:=1 min_points:=12");
  for (Chain& chain : chains) {
    chain.start("dns");
  }
  expectStatus(layered, 0, AllOf(HasSubstr("points out=70\n"), HasSubstr("method=random")));
  expectStatus(cropped, 1, HasSubstr("points out=0\n"));
  expectStatus(counted, 0, HasSubstr("points out=12\n"));
  for (const std::string name : {"points", "leaf_size", "normals"}) {
    expectLog(idle, name + " is not used");
  }
  EXPECT_THAT(layered.node->log(), Not(HasSubstr("is not used")));
  cropped.stop('n');
  cropped.arguments = "method:=random points:=60";
  cropped.start("n");
  expectStatus(cropped, 0, HasSubstr("points out=60\n"));
}

TEST_F(Robot, TakesATextAsItWasTypedAndLogsWhatItDoes) {
  for (const std::string text : {"y", "n", "on", "1e3", "0x1F", "null"}) {
    add("typed_" + text, "filter_field_name:=" + text).start("dns");
  }
  for (const Chain& chain : chains) {
    const std::string text = chain.name.substr(6);
    expectLog(chain, "sampling " + chain.input() + " into " + chain.output());
    expectLog(chain, "connected to " + chain.input());
    expectLog(chain, text == "y" ? "with rms" : "filter_field_name is " + text + ",");
  }
  EXPECT_TRUE(eventually([&] { return chains.front().replies > 0; }));
  chains.front().stop('d');
  expectLog(chains.front(), "no cloud is coming on /typed_y_in");
}

TEST_F(Robot, StopsWithTheNameOfAWrongSetting) {
  const std::map<std::string, std::string> causes{
      {"method:=balancd", "method is balancd; valid are: rms"},
      {"filter_limit_min:=2", "filter_limit_min is 2, above filter_limit_max"},
      {"output:=/wrong2_in", "output is /wrong2_in, which is the input"}};
  for (const auto& entry : causes) {
    add("wrong" + std::to_string(chains.size()), entry.first).start("n");
  }
  for (const Chain& chain : chains) {
    expectLog(chain, causes.at(chain.arguments));
    expectLog(chain, kIsRos2 ? "exit code 1," : "exit code 255,");
  }
}

}  // namespace robot
}  // namespace pcl_rms::test
