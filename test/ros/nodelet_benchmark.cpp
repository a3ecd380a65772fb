// From publishing a scan to receiving its sample, within one process, beside pcl_ros's VoxelGrid.
// Usage: ros1.sh BUILD_DIR nodelet_benchmark SCANS

#include <nodelet/loader.h>
#include <ros/ros.h>
#include <sensor_msgs/PointCloud2.h>

#include <condition_variable>
#include <fstream>
#include <iostream>
#include <mutex>

#include "cli/stopwatch.h"
#include "formats/positions.h"
#include "sequence/sequence.h"

namespace {

using Message = sensor_msgs::PointCloud2;

/// With x, y, z and intensity, as a KITTI player publishes them.
std::vector<Message::ConstPtr> messagesOf(const std::string& source) {
  pcl_rms::tools::Notes notes;
  const auto sequence = pcl_rms::tools::openSequence(source, {}, notes);
  std::vector<Message::ConstPtr> messages;
  for (std::size_t i = 0; i < sequence.size(); ++i) {
    const pcl_rms::tools::Scan scan = sequence.read(i, notes);
    const Message::Ptr message(new Message);
    for (const char* name : {"x", "y", "z", "intensity"}) {
      auto& field = message->fields.emplace_back();
      field.name = name;
      field.offset = std::exchange(message->point_step, message->point_step + 4);
      field.datatype = sensor_msgs::PointField::FLOAT32;
      field.count = 1;
    }
    message->header.frame_id = "lidar";
    message->height = 1;
    message->width = scan.size();
    message->data.resize(message->row_step = 16 * message->width);
    const pcl_rms::tools::Positions positions(scan);
    for (std::size_t k = 0; k < scan.size(); ++k) {
      std::memcpy(&message->data[16 * k], positions[k].cast<float>().eval().data(), 12);
    }
    messages.emplace_back(message);
  }
  return messages;
}

class Filter {
 public:
  Filter(nodelet::Loader& loader, const std::string& name, const std::string& type) {
    ros::param::set(name + "/leaf_size", 0.4);
    ros::param::set(name + "/filter_field_name", "");  // pcl_ros would crop to z from 0 to 1.
    if (!loader.load(name, type, {}, {})) {
      throw std::runtime_error("cannot load " + type);
    }
    input_ = node_.advertise<Message>(name + "/input", 1);
    output_ =
        node_.subscribe<Message>(name + "/output", 1, [this](const Message::ConstPtr& /*reply*/) {
          const std::lock_guard lock(mutex_);
          waiting_ = false;
          answered_.notify_one();
        });
    for (int i = 0; i < 1000 && input_.getNumSubscribers() == 0; ++i) {
      ros::WallDuration(0.01).sleep();
    }
  }

  double millisecondsFor(const Message::ConstPtr& message) {
    std::unique_lock lock(mutex_);
    waiting_ = true;
    pcl_rms::tools::Stopwatch watch;
    input_.publish(message);
    if (!answered_.wait_for(lock, std::chrono::seconds(10), [this] { return !waiting_; })) {
      throw std::runtime_error("no reply");
    }
    return watch.lap();
  }

 private:
  std::mutex mutex_;
  std::condition_variable answered_;
  bool waiting_ = false;
  ros::NodeHandle node_;
  ros::Publisher input_;
  ros::Subscriber output_;
};

long residentKib() {
  long pages = 0;
  std::ifstream("/proc/self/statm") >> pages >> pages;
  return 4 * pages;
}

}  // namespace

int main(int argc, char** argv) try {
  ros::init(argc, argv, "benchmark");
  const auto messages =
      messagesOf(argc == 2 ? argv[1] : throw std::runtime_error("give the scans"));
  nodelet::Loader loader(false);
  ros::AsyncSpinner spinner(1);
  spinner.start();
  Filter ours(loader, "/ours", "pcl_rms/Sampler");
  Filter grid(loader, "/grid", "pcl/VoxelGrid");

  constexpr std::size_t kTimed = 500;
  std::array<std::vector<double>, 2> times;
  for (std::size_t i = 0; i < kTimed; ++i) {  // Each meets a scan that the other has not just read.
    times[0].push_back(ours.millisecondsFor(messages[i % messages.size()]));
    times[1].push_back(grid.millisecondsFor(messages[(i + messages.size() / 2) % messages.size()]));
  }
  for (std::vector<double>& own : times) {
    std::sort(own.begin(), own.end());
  }
  std::cout << "pcl_rms/Sampler " << times[0][kTimed / 2] << " ms, pcl/VoxelGrid "
            << times[1][kTimed / 2] << " ms: " << times[1][kTimed / 2] / times[0][kTimed / 2]
            << " times as fast\n";

  const long before = residentKib();
  for (std::size_t i = 0; i < 10'000; ++i) {
    ours.millisecondsFor(messages[i % messages.size()]);
  }
  std::cout << "Over 10,000 more messages, memory grew by " << residentKib() - before << " KiB\n";
} catch (const std::exception& error) {
  std::cerr << "nodelet_benchmark: " << error.what() << "\n";
  return 1;
}
