#include "odometry/report.h"

#include "io/csv.h"
#include "plot/plot.h"

namespace pcl_rms::tools {
namespace {

std::vector<std::pair<std::string, std::string>> measureColumn(const Measures& m) {
  std::vector<std::pair<std::string, std::string>> column;
  for (const auto& [name, error] :
       {std::pair("APE", m.ape), {"aligned APE", m.aligned_ape}, {"RPE", m.rpe}}) {
    column.emplace_back(std::string(name) + " RMSE (m)", fixed(error.rmse, 4));
    column.emplace_back(std::string(name) + " mean (m)", fixed(error.mean, 4));
    column.emplace_back(std::string(name) + " max (m)", fixed(error.max, 4));
  }
  for (const auto& [name, time] : {std::pair("time", m.total_ms),
                                   {"sampling", m.sampling_ms},
                                   {"registration", m.registration_ms}}) {
    column.emplace_back(std::string(name) + " mean (ms)", fixed(time.mean, 2));
    column.emplace_back(std::string(name) + " max (ms)", fixed(time.max, 2));
  }
  column.emplace_back("points kept", fixed(m.points.mean, 0));
  column.emplace_back("compression (%)", fixed(m.compression.mean, 2));
  for (int i = 0; i < 6; ++i) {
    column.emplace_back("eigenvalue " + toText(i + 1) + " per point",
                        significant(m.eigenvalues[i], 3));
  }
  return column;
}

std::string summaryCsv(const std::vector<Row>& table) {
  std::string csv;
  for (std::size_t column = 0; column < table[0].size(); ++column) {
    Row cells;
    for (const Row& row : table) {
      cells.push_back(column == 0 || cells.empty() ? csvText(row[column]) : row[column]);
    }
    csv += join(cells, ",") + "\n";
  }
  return csv;
}

std::string framesCsv(const Sequence& sequence, const std::vector<Run>& runs,
                      const Poses& reference) {
  std::string csv =
      "method,scan,x,y,z,ape_m,aligned_ape_m,rpe_m,sampling_ms,registration_ms,points_in,"
      "points_kept,compression_percent,bridged,eigenvalue_1,eigenvalue_2,eigenvalue_3,"
      "eigenvalue_4,eigenvalue_5,eigenvalue_6\n";
  for (const Run& run : runs) {
    const std::vector<double> ape = absoluteErrors(run.poses(), reference);
    const std::vector<double> aligned = alignedErrors(run.poses(), reference);
    const std::vector<double> rpe = relativeErrors(run.poses(), reference);
    for (std::size_t i = 0; i < run.frames.size(); ++i) {
      const Frame& f = run.frames[i];
      Row cells{csvText(run.label), csvText(sequence.names[i])};
      for (const double value : {f.pose(0, 3), f.pose(1, 3), f.pose(2, 3), ape[i], aligned[i],
                                 i == 0 ? 0 : rpe[i - 1], f.sampling_ms, f.registration_ms}) {
        cells.push_back(fixed(value, 4));
      }
      cells.insert(cells.end(), {toText(f.points_in), toText(f.points_kept),
                                 fixed(removedPercent(f), 3), f.bridged ? "1" : "0"});
      for (const double value : f.eigenvalues) {
        cells.push_back(significant(value, 4));
      }
      csv += join(cells, ",") + "\n";
    }
  }
  return csv;
}

Series fromAbove(const std::string& name, Style style, const Poses& poses) {
  Series series{name, style, {}};
  for (const Pose& pose : poses) {
    series.points.push_back({pose(0, 3), pose(1, 3)});
  }
  return series;
}

Series overScans(const std::string& name, const std::vector<double>& values) {
  Series series{name, Style::Line, {}};
  for (const double value : values) {
    series.points.push_back({static_cast<double>(series.points.size()), value});
  }
  return series;
}

}  // namespace

std::vector<Row> measureTable(const std::vector<Run>& runs, const Poses& reference) {
  std::vector<Row> table{{"method"}};
  for (const Run& run : runs) {
    table[0].push_back(run.label);
    std::size_t row = 0;
    for (const auto& [name, value] : measureColumn(Measures(run, reference))) {
      if (++row == table.size()) {
        table.push_back({name});
      }
      table[row].push_back(value);
    }
  }
  return table;
}

void writeReport(const Path& folder, const Sequence& sequence, const std::vector<Run>& runs,
                 const Poses& reference) {
  writeFile(folder / "summary.csv", summaryCsv(measureTable(runs, reference)));
  writeFile(folder / "frames.csv", framesCsv(sequence, runs, reference));

  Panel above{"x (m)", "y (m)", Axes::EqualScale, {}};
  std::vector<Panel> along{{"scan", "APE, not aligned (m)", Axes::FromZero, {}},
                           {"scan", "time (ms)", Axes::FromZero, {}},
                           {"scan", "compression (%)", Axes::Free, {}}};
  for (const Run& run : runs) {
    above.series.push_back(fromAbove(run.label, Style::Line, run.poses()));
    along[0].series.push_back(overScans(run.label, absoluteErrors(run.poses(), reference)));
    along[1].series.push_back(overScans(run.label, run.each(totalMs)));
    along[2].series.push_back(overScans(run.label, run.each(removedPercent)));
  }
  if (!sequence.truth.empty()) {
    above.series.push_back(fromAbove("ground truth", Style::Dashes, sequence.truth));
  }
  writeFile(folder / "trajectories.svg", plotSvg("Trajectories from above", {above}));
  writeFile(folder / "along_run.svg", plotSvg(sequence.truth.empty() ? "Against the unsampled run"
                                                                     : "Against the ground truth",
                                              along));
}

}  // namespace pcl_rms::tools
