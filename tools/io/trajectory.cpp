#include "io/trajectory.h"

#include <algorithm>

#include "io/table_cells.h"
#include "io/table_layout.h"

namespace pcl_rms::tools {
namespace {

using Numbers = std::vector<double>;
using KittiMatrix = Eigen::Matrix<double, 3, 4, Eigen::RowMajor>;
constexpr std::size_t kKittiColumns = 12;
constexpr std::size_t kTumColumns = 8;

Numbers numbersOf(std::string_view line, const LineReader& lines) {
  Numbers numbers;
  for (const std::string_view cell : splitCells(line, findSeparator(line))) {
    const auto plain = plainNumber(cell);
    if (!plain || !std::isfinite(*toNumber<double>(*plain))) {
      throw lines.error(quote(cell) + " is not a finite number");
    }
    numbers.push_back(*toNumber<double>(*plain));
  }
  return numbers;
}

template <typename Visit>
void forEachLine(std::string_view bytes, const Visit& visit) {
  std::string storage;
  LineReader lines(decodeText(bytes, storage));
  while (const auto line = lines.next()) {
    if (!isComment(*line) && line->find_first_not_of(",; \t") != std::string_view::npos) {
      visit(trim(*line), lines);
    }
  }
}

Pose poseOf(const Numbers& n, const LineReader& lines) {
  constexpr double kTolerance = 0.02;  // Files round to as few as three digits.
  const bool kitti = n.size() == kKittiColumns;
  Eigen::Quaterniond rotation(n[7], n[4], n[5], n[6]);
  bool valid = std::abs(rotation.norm() - 1) < kTolerance;
  if (kitti) {
    const Eigen::Matrix3d matrix = KittiMatrix(n.data()).leftCols<3>();
    rotation = matrix;
    valid = (matrix * matrix.transpose()).isIdentity(kTolerance) && matrix.determinant() > 0;
  }
  if (!valid) {
    throw lines.error(kitti ? "the matrix is not a row-major rotation and translation"
                            : "the last four numbers are not a unit quaternion");
  }
  const Eigen::Translation3d position =
      kitti ? Eigen::Translation3d(n[3], n[7], n[11]) : Eigen::Translation3d(n[1], n[2], n[3]);
  return position * rotation.normalized();
}

std::string lineOf(const Numbers& numbers) {
  std::vector<std::string> words(numbers.size());
  std::transform(numbers.begin(), numbers.end(), words.begin(), toText<double>);
  return join(words, " ") + "\n";
}

}  // namespace

Trajectory parseTrajectory(std::string_view bytes) {
  Trajectory trajectory;
  forEachLine(bytes, [&](std::string_view line, const LineReader& lines) {
    const Numbers numbers = numbersOf(line, lines);
    const bool tum =
        trajectory.poses.empty() ? numbers.size() == kTumColumns : !trajectory.times.empty();
    if (numbers.size() != (tum ? kTumColumns : kKittiColumns)) {
      throw lines.error(toText(numbers.size()) +
                        " numbers; every pose needs 12 (KITTI) or 8 (TUM)");
    }
    trajectory.poses.push_back(poseOf(numbers, lines));
    if (tum) {
      trajectory.times.push_back(numbers[0]);
    }
  });
  return trajectory;
}

Pose parseCalibration(std::string_view bytes) {
  Poses found;
  forEachLine(bytes, [&](std::string_view line, const LineReader& lines) {
    if (const std::size_t colon = line.find(':'); lowerCase(trim(line.substr(0, colon))) == "tr") {
      const Numbers numbers = numbersOf(line.substr(colon + 1), lines);
      if (numbers.size() != kKittiColumns) {
        throw lines.error("Tr has " + toText(numbers.size()) + " numbers, not 12");
      }
      found.push_back(poseOf(numbers, lines));
    }
  });
  if (found.size() != 1) {
    throw std::runtime_error("there must be one line 'Tr:', the transform from LiDAR to camera");
  }
  return found[0];
}

std::vector<double> parseTimes(std::string_view bytes) {
  Numbers times;
  forEachLine(bytes, [&](std::string_view line, const LineReader& lines) {
    const auto time = toNumber<double>(line);
    if (!time) {
      throw lines.error(quote(line) + " is not a time in seconds");
    }
    times.push_back(*time);
  });
  return times;
}

std::string formatKitti(const Poses& poses) {
  std::string text;
  for (const Pose& pose : poses) {
    const KittiMatrix matrix = pose.affine();
    text += lineOf({matrix.data(), matrix.data() + matrix.size()});
  }
  return text;
}

std::string formatTum(const Trajectory& trajectory) {
  std::string text;
  for (std::size_t i = 0; i < trajectory.poses.size(); ++i) {
    const Eigen::Vector3d p = trajectory.poses[i].translation();
    const Eigen::Quaterniond q(trajectory.poses[i].linear());
    text += lineOf({trajectory.times.at(i), p.x(), p.y(), p.z(), q.x(), q.y(), q.z(), q.w()});
  }
  return text;
}

Poses changeFrame(Poses poses, const Pose& to_other) {
  for (Pose& pose : poses) {
    pose = to_other * pose * to_other.inverse();
  }
  return poses;
}

Poses fromFirst(Poses poses) {
  const Pose inverse = poses.empty() ? Pose::Identity() : poses[0].inverse();
  for (Pose& pose : poses) {
    pose = inverse * pose;
  }
  return poses;
}

}  // namespace pcl_rms::tools
