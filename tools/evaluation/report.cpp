#include "evaluation/report.h"

#include <algorithm>

#include "cli/plot.h"
#include "cli/table.h"

namespace pcl_rms::tools {
namespace {

const std::string kNoValue = "-";

std::vector<std::pair<std::string, std::string>> measureColumn(const Run& run,
                                                               const Reference& reference,
                                                               bool is_scored, bool is_live) {
  const Measures m(run, reference.poses);
  const bool oriented = is_scored && reference.is_oriented;
  std::vector<std::pair<std::string, std::string>> column;
  for (const auto& [name, error, known] :
       {std::tuple("APE", m.ape, oriented), std::tuple("aligned APE", m.aligned_ape, is_scored),
        std::tuple("RPE", m.rpe, oriented)}) {
    column.emplace_back(std::string(name) + " RMSE (m)", known ? fixed(error.rmse, 4) : kNoValue);
    column.emplace_back(std::string(name) + " mean (m)", known ? fixed(error.mean, 4) : kNoValue);
    column.emplace_back(std::string(name) + " max (m)", known ? fixed(error.max, 4) : kNoValue);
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
  column.emplace_back("rotation RMSE (deg)", oriented ? fixed(m.rotation.rmse, 4) : kNoValue);
  column.emplace_back("drift (%)", oriented && m.drift ? fixed(*m.drift, 3) : kNoValue);
  column.emplace_back("slips (steps over 25 cm off)", oriented ? toText(m.slips) : kNoValue);
  column.emplace_back("steps found by search",
                      toText(std::count_if(run.frames.begin(), run.frames.end(),
                                           [](const Frame& f) { return f.searched; })));
  if (is_live) {
    column.emplace_back("dropped (%)", fixed(m.dropped_percent, 1));
    column.emplace_back("latency mean (ms)",
                        run.slowness > 0 ? fixed(m.latency_ms.mean, 1) : kNoValue);
    column.emplace_back("latency max (ms)",
                        run.slowness > 0 ? fixed(m.latency_ms.max, 1) : kNoValue);
  }
  return column;
}

std::string summaryCsv(const std::vector<Row>& table) {
  std::string csv;
  for (std::size_t column = 0; column < table[0].size(); ++column) {
    Row cells;
    for (const Row& row : table) {
      cells.push_back(column == 0 || cells.empty() ? csvText(row[column])
                      : row[column] == kNoValue    ? ""
                                                   : row[column]);
    }
    csv += join(cells, ",") + "\n";
  }
  return csv;
}

std::string framesCsv(const Sequence& sequence, const std::vector<Run>& runs,
                      const Reference& reference) {
  std::string csv =
      "method,scan,x,y,z,ape_m,aligned_ape_m,rpe_m,sampling_ms,registration_ms,points_in,"
      "points_kept,compression_percent,bridged,eigenvalue_1,eigenvalue_2,eigenvalue_3,"
      "eigenvalue_4,eigenvalue_5,eigenvalue_6,dropped,latency_ms\n";
  for (const Run& run : runs) {
    const std::vector<double> ape = absoluteErrors(run.poses(), reference.poses);
    const std::vector<double> aligned = alignedErrors(run.poses(), reference.poses);
    const std::vector<double> rpe = relativeErrors(run.poses(), reference.poses);
    for (std::size_t i = 0; i < run.frames.size(); ++i) {
      const Frame& f = run.frames[i];
      Row cells{csvText(run.label), csvText(sequence.names[i])};
      const bool oriented = reference.is_oriented;
      cells.insert(cells.end(),
                   {fixed(f.pose(0, 3), 4), fixed(f.pose(1, 3), 4), fixed(f.pose(2, 3), 4),
                    oriented ? fixed(ape[i], 4) : "", fixed(aligned[i], 4),
                    oriented ? fixed(i == 0 ? 0 : rpe[i - 1], 4) : "",
                    fixed(f.filter_time.filtering, 4), fixed(f.registration_ms, 4)});
      cells.insert(cells.end(), {toText(f.points_in), toText(f.points_kept),
                                 fixed(removedPercent(f), 3), f.bridged ? "1" : "0"});
      for (Eigen::Index k = 0; k < f.eigenvalues.size(); ++k) {
        cells.push_back(significant(f.eigenvalues[k], 4));
      }
      cells.insert(cells.end(), {f.dropped ? "1" : "0", fixed(f.latency_ms, 3)});
      csv += join(cells, ",") + "\n";
    }
  }
  return csv;
}

Series overScans(const Run& run, const std::vector<double>& values) {
  Series series{run.label, Style::Line, {}};
  for (std::size_t i = 0; i < values.size(); ++i) {
    if (!run.frames[i].dropped) {
      series.points.push_back({static_cast<double>(i), values[i]});
    }
  }
  return series;
}

Series fromAbove(const std::string& name, Style style, const Poses& poses) {
  Series series{name, style, {}};
  for (const Pose& pose : poses) {
    series.points.push_back({pose(0, 3), pose(1, 3)});
  }
  return series;
}

}  // namespace

std::vector<Row> measureTable(const std::vector<Run>& runs, const Reference& reference,
                              bool scores_all) {
  std::vector<Row> table{{"method"}};
  for (const Run& run : runs) {
    table[0].push_back(run.label);
    std::size_t row = 0;
    for (const auto& [name, value] :
         measureColumn(run, reference, scores_all || !run.is_reference, runs[0].slowness > 0)) {
      if (++row == table.size()) {
        table.push_back({name});
      }
      table[row].push_back(value);
    }
  }
  return table;
}

void writeReport(const Path& folder, const Sequence& sequence, const std::vector<Run>& runs,
                 const Reference& reference) {
  writeFile(folder / "summary.csv", summaryCsv(measureTable(runs, reference, true)));
  writeFile(folder / "frames.csv", framesCsv(sequence, runs, reference));

  Panel above{"x (m)", "y (m)", Axes::EqualScale, {}};
  std::vector<Panel> along{{"scan",
                            reference.is_oriented ? "APE, not aligned (m)" : "aligned APE (m)",
                            Axes::FromZero,
                            {}},
                           {"scan", "time (ms)", Axes::FromZero, {}},
                           {"scan", "compression (%)", Axes::Free, {}}};
  for (const Run& run : runs) {
    above.series.push_back(fromAbove(run.label, Style::Line, fromFirst(run.poses())));
    const auto errors = reference.is_oriented ? absoluteErrors : alignedErrors;
    along[0].series.push_back(overScans(
        run, !run.is_reference ? errors(run.poses(), reference.poses) : std::vector<double>()));
    along[1].series.push_back(overScans(run, run.each(totalMs)));
    along[2].series.push_back(overScans(run, run.each(removedPercent)));
  }
  if (reference.is_truth && reference.is_oriented) {
    above.series.push_back(fromAbove("ground truth", Style::Dashes, sequence.truth));
  }
  writeFile(folder / "trajectories.svg", plotSvg("Trajectories from above", {above}));
  writeFile(folder / "along_run.svg",
            plotSvg(std::string("Against the ") + reference.name(), along));
}

}  // namespace pcl_rms::tools
