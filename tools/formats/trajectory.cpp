#include "formats/trajectory.h"

#include <algorithm>

#include "formats/pose_columns.h"
#include "formats/table_cells.h"
#include "formats/table_layout.h"

namespace pcl_rms::tools {
namespace {

using Numbers = std::vector<double>;
using KittiMatrix = Eigen::Matrix<double, 3, 4, Eigen::RowMajor>;
constexpr std::size_t kKittiColumns = 12;
constexpr double kTolerance = 0.02;  // Files round to as few as three digits.

/// The cells of one line.
struct NumberRow {
  NumberRow(std::string_view line, const LineReader& at)
      : cells(splitCells(line, findSeparator(line))), lines(at) {}

  double operator[](std::size_t i) const {
    const auto plain = plainNumber(cells[i]);
    if (!plain || !std::isfinite(*toNumber<double>(*plain))) {
      throw lines.error(quote(cells[i]) + " is not a finite number");
    }
    return *toNumber<double>(*plain);
  }

  Stamp time(std::size_t i, std::optional<Stamp> unit = std::nullopt) const {
    const auto stamp = parseStamp(plainNumber(cells[i]).value_or(""), unit);
    if (!stamp) {
      throw lines.error(quote(cells[i]) + " is not a time");
    }
    return *stamp;
  }

  Words cells;
  const LineReader& lines;
};

template <typename Visit>
void forEachLine(std::string_view bytes, bool with_comments, const Visit& visit) {
  std::string storage;
  LineReader lines(decodeText(bytes, storage));
  while (const auto line = lines.next()) {
    if ((with_comments || !isComment(*line)) &&
        line->find_first_not_of(",; \t") != std::string_view::npos) {
      visit(trim(*line), lines);
    }
  }
}

/// From the 12 or 16 cells from `first` on.
Pose matrixPose(const NumberRow& row, std::size_t first) {
  Eigen::Matrix4d matrix = Eigen::Matrix4d::Identity();
  for (int i = 0; first + i < row.cells.size(); ++i) {
    matrix(i / 4, i % 4) = row[first + i];
  }
  const Eigen::Matrix3d rotation = matrix.topLeftCorner<3, 3>();
  if (!(rotation * rotation.transpose()).isIdentity(kTolerance) || !(rotation.determinant() > 0) ||
      !matrix.row(3).isApprox(Eigen::RowVector4d::UnitW(), 1e-6)) {
    throw row.lines.error("the matrix is not a row-major rotation and translation");
  }
  return Eigen::Translation3d(matrix.topRightCorner<3, 1>()) *
         Eigen::Quaterniond(rotation).normalized();
}

Pose quaternionPose(const NumberRow& row, const PoseColumns& columns) {
  Eigen::Quaterniond rotation = Eigen::Quaterniond::Identity();
  for (int i = 0; columns.quaternion && i < 4; ++i) {
    rotation.coeffs()[i] = row[(*columns.quaternion)[i]];
  }
  if (!(std::abs(rotation.norm() - 1) < kTolerance)) {
    throw row.lines.error("the four numbers of the rotation are not a unit quaternion");
  }
  const auto& [x, y, z] = columns.position;
  return Eigen::Translation3d(row[x], row[y], row[z]) * rotation.normalized();
}

bool isMatrix(std::size_t count) {
  return count == 12 || count == 13 || count == 16 || count == 17;
}

/// Reads line after line, and settles the form at the first pose.
class TrajectoryReader {
 public:
  void read(std::string_view line, const LineReader& lines) {
    const NumberRow row(withoutMarks(line), lines);
    const bool is_text = std::none_of(row.cells.begin(), row.cells.end(),
                                      [](auto cell) { return plainNumber(cell).has_value(); });
    if (count_ == 0 && is_text) {
      readNames(row.cells, isComment(line));
    } else if (!isComment(line)) {
      readPose(NumberRow(line, lines));
    }
  }

  Trajectory finish() {
    const auto is_number = [](Stamp time) {
      return time % kSecond == 0 && time < kSecond * 100'000'000;
    };
    trajectory_.by_scan_number =
        !columns_ && count_ % 4 == 1 &&
        std::all_of(trajectory_.times.begin(), trajectory_.times.end(), is_number);
    trajectory_.has_rotations = !columns_ || columns_->quaternion;
    return trajectory_;
  }

 private:
  void readNames(Words names, bool is_comment) {
    const auto is_unit = [](std::string_view name) { return name.find_first_of("([") == 0; };
    names.erase(std::remove_if(names.begin(), names.end(), is_unit), names.end());
    const auto named = PoseColumns::fromHeader(names);
    columns_ = named ? named : columns_;
    unknown_names_ = !named && !is_comment ? names.size() : unknown_names_;
  }

  void chooseForm(const NumberRow& row) {
    count_ = row.cells.size();
    // A matrix's header names its translation too, and TUM's may name its quaternion in any way.
    if (columns_ && (columns_->count != count_ ||
                     (!columns_->quaternion &&
                      (isMatrix(count_) || (count_ == 8 && columns_->position[0] == 1))))) {
      columns_.reset();
    }
    if (!columns_ && count_ == 8 && unknown_names_ == 8) {
      throw row.lines.error("the header does not name the columns t, x, y, z, qx, qy, qz and qw");
    }
    if (!columns_ && count_ == 8) {
      columns_.emplace();
    }
  }

  void readPose(const NumberRow& row) {
    if (count_ == 0) {
      chooseForm(row);
    }
    if (row.cells.size() != count_ || (!columns_ && !isMatrix(count_))) {
      throw row.lines.error(toText(row.cells.size()) +
                            " numbers; every pose needs the same of 8 (TUM), 12 (KITTI), 13 "
                            "(KITTI-360) or 16, or a header that names its columns");
    }
    trajectory_.poses.push_back(columns_ ? quaternionPose(row, *columns_)
                                         : matrixPose(row, count_ % 4));
    if (columns_ && columns_->time) {
      const Stamp fine = columns_->nanoseconds ? row.time(*columns_->nanoseconds, 1) % kSecond : 0;
      trajectory_.times.push_back(row.time(*columns_->time, columns_->time_unit) + fine);
    } else if (!columns_ && count_ % 4 == 1) {
      trajectory_.times.push_back(row.time(0));
    }
  }

  Trajectory trajectory_;
  std::optional<PoseColumns> columns_;
  std::size_t unknown_names_ = 0;
  std::size_t count_ = 0;  ///< Of each pose's cells.
};

std::string lineOf(const Numbers& numbers) {
  std::vector<std::string> words(numbers.size());
  std::transform(numbers.begin(), numbers.end(), words.begin(), toText<double>);
  return join(words, " ") + "\n";
}

}  // namespace

Trajectory parseTrajectory(std::string_view bytes) {
  TrajectoryReader reader;
  forEachLine(bytes, true,
              [&](std::string_view line, const LineReader& at) { reader.read(line, at); });
  return reader.finish();
}

Pose parsePose(std::string_view bytes) {
  std::vector<std::string> numbers;
  forEachLine(bytes, false, [&](std::string_view line, const LineReader& lines) {
    const NumberRow row(line, lines);
    for (std::size_t i = 0, had = numbers.size(); had < 16 && i < row.cells.size(); ++i) {
      numbers.push_back(toText(row[i]));
    }
  });
  return parseTrajectory(numbers.empty() ? throw std::runtime_error("it holds no pose")
                                         : join(numbers, " "))
      .poses.at(0);
}

Pose parseCalibration(std::string_view bytes) {
  Poses found;
  forEachLine(bytes, false, [&](std::string_view line, const LineReader& lines) {
    if (const std::size_t colon = line.find(':'); lowerCase(trim(line.substr(0, colon))) == "tr") {
      const NumberRow row(line.substr(colon + 1), lines);
      if (row.cells.size() != kKittiColumns) {
        throw lines.error("Tr has " + toText(row.cells.size()) + " numbers, not 12");
      }
      found.push_back(matrixPose(row, 0));
    }
  });
  if (found.size() != 1) {
    throw std::runtime_error("there must be one line 'Tr:', the transform from LiDAR to camera");
  }
  return found[0];
}

std::vector<Stamp> parseTimes(std::string_view bytes) {
  std::vector<Stamp> times;
  forEachLine(bytes, false, [&](std::string_view line, const LineReader& lines) {
    const auto time = line.find(':') != std::string_view::npos
                          ? parseDate(line)
                          : parseStamp(plainNumber(line).value_or(""));
    if (!time) {
      throw lines.error(quote(line) +
                        " is neither seconds nor a date such as 2011-09-26 13:02:25.9");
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
    text += formatStamp(trajectory.times.at(i)) + " " +
            lineOf({p.x(), p.y(), p.z(), q.x(), q.y(), q.z(), q.w()});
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
