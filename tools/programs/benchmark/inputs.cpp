#include <pcl/filters/voxel_grid.h>

#include <algorithm>
#include <random>

#include "formats/positions.h"
#include "programs/benchmark/cases.h"
#include "simulation/worlds.h"

namespace pcl_rms::tools {
namespace {

constexpr int kFrames = 20;

Cloud::Ptr cloudOf(const Scan& scan, double yaw = 0) {
  const Positions positions(scan);
  const Eigen::Matrix3d turn(Eigen::AngleAxisd(yaw, Eigen::Vector3d::UnitZ()));
  auto cloud = Cloud::Ptr(new Cloud(scan.size(), 1));
  for (std::size_t i = 0; i < scan.size(); ++i) {
    (*cloud)[i].getVector3fMap() = (turn * positions[i]).cast<float>();
    cloud->is_dense = cloud->is_dense && positions[i].allFinite();
  }
  return cloud;
}

/// A folder's scans, or one scan turned to different headings.
Clouds loadReal(const Path& path) {
  Notes notes;
  Clouds clouds;
  const Sequence sequence = openSequence(path, {}, notes);
  if (sequence.size() > 1) {
    for (std::size_t i = 0; i < sequence.size(); ++i) {
      clouds.push_back(cloudOf(sequence.read(i, notes)));
    }
    return clouds;
  }
  const Scan scan = sequence.read(0, notes);
  for (int frame = 0; frame < kFrames; ++frame) {
    clouds.push_back(cloudOf(scan, 0.3 * frame));
  }
  return clouds;
}

Clouds simulate(int rows) {
  World world = makeWorld("street", 1, std::size_t{3} * kFrames);
  world.lidar.rows = rows;
  Clouds clouds;
  for (std::size_t frame = 0; frame < world.poses.size(); frame += 3) {
    clouds.push_back(cloudOf(world.scan(frame)));
  }
  return clouds;
}

/// Points spread over a box, of which every second one is moved by `gap` along each axis.
Input boxInput(const std::string& name, std::size_t points, const Eigen::Vector3f& size,
               float gap = 0) {
  const auto load = [=] {
    auto cloud = Cloud::Ptr(new Cloud(points, 1));
    for (std::size_t i = 0; i < points; ++i) {
      (*cloud)[i].getArray3fMap() =
          Eigen::Array3f::Random().abs() * size.array() + (i % 2 == 0 ? 0 : gap);
    }
    return Clouds{cloud};
  };
  return {name + "_" + std::to_string(points), load, "", false};
}

}  // namespace

std::vector<Input> scanInputs(const std::string& data_folder) {
  std::vector<Input> inputs;
  if (data_folder.empty()) {
    for (const int rows : {64, 16, 32, 128}) {
      inputs.push_back({"simulated_" + std::to_string(rows), [rows] { return simulate(rows); },
                        std::to_string(rows) + ",1800,32"});
    }
    return inputs;
  }
  for (const char* name :
       {"sequences/kitti_00", "sequences/kitti_road", "sequences/nuscenes", "sequences/hilti_room",
        "scans/vlp16.pcd", "scans/hdl32_source.ply", "scans/ouster32_organized.pcd",
        "scans/compressed_double_time.pcd", "scans/vls128.pcd"}) {
    const Path path = Path(data_folder) / name;
    if (std::filesystem::exists(path)) {
      inputs.push_back({path.stem(), [path] { return loadReal(path); },
                        path.stem() == "kitti_00" ? "64,2000,26.9" : ""});
    }
  }
  if (inputs.empty()) {
    throw std::runtime_error(data_folder + " holds none of the known sequences or scans");
  }
  return inputs;
}

Input shuffled(const Input& input) {
  const auto load = [input] {
    Clouds clouds = input.load();
    for (const Cloud::Ptr& cloud : clouds) {
      std::shuffle(cloud->begin(), cloud->end(), std::mt19937(1));
    }
    return clouds;
  };
  return {input.name + "_shuffled", load, ""};
}

Input thinned(const Input& input, float leaf) {
  const auto load = [input, leaf] {
    Clouds clouds = input.load();
    pcl::VoxelGrid<pcl::PointXYZI> grid;
    grid.setLeafSize(leaf, leaf, leaf);
    for (const Cloud::Ptr& cloud : clouds) {
      grid.setInputCloud(cloud);
      grid.filter(*cloud);
    }
    return clouds;
  };
  return {input.name + "_thinned", load, ""};
}

Input submapOf(const Input& input) {
  const auto load = [input] {
    const auto map = Cloud::Ptr(new Cloud());
    for (const Cloud::Ptr& cloud : thinned(input, 0.4F).load()) {
      for (pcl::PointXYZI& point : *map) {
        point.x -= 0.75F;
      }
      *map += *cloud;
    }
    return Clouds{map};
  };
  return {input.name + "_submap", load, ""};
}

Input tiled(const Input& input, std::size_t points) {
  const auto load = [input, points] {
    const Clouds frames = input.load();
    Clouds clouds(std::max<std::size_t>(1, 5'000'000 / points));
    std::size_t frame = 0;
    for (Cloud::Ptr& cloud : clouds) {
      cloud = Cloud::Ptr(new Cloud());
      for (int tile = 0; cloud->size() < points; ++tile) {
        const Eigen::Vector3f offset = 170 * Eigen::Vector3i(tile % 10, tile / 10, 0).cast<float>();
        for (pcl::PointXYZI point : *frames[frame++ % frames.size()]) {
          point.getVector3fMap() += offset;
          cloud->push_back(point);
        }
      }
      cloud->resize(points);
    }
    return clouds;
  };
  return {input.name + "_tiled_" + std::to_string(points), load, "", false};
}

std::vector<Input> worstShapes() {
  std::vector<Input> inputs;
  for (const std::size_t points : {100'000, 1'000'000}) {
    const float cells = static_cast<float>(points) / 2;
    const float line = 0.4F * cells;
    const float square = 0.4F * std::sqrt(cells);
    inputs.push_back(boxInput("wall", points, {0, square, square}));
    inputs.push_back(boxInput("pole", points, {0, 0, line}));
    inputs.push_back(boxInput("block", points, Eigen::Vector3f::Constant(0.4F * std::cbrt(cells))));
    inputs.push_back(boxInput("one_voxel", points, Eigen::Vector3f::Constant(0.1F)));
    inputs.push_back(boxInput("two_clusters", points, {square, square / 2, 0}, 1e6));
    inputs.push_back(boxInput("isolated", points, {20 * square, 20 * square, 0}));
  }
  return inputs;
}

}  // namespace pcl_rms::tools
