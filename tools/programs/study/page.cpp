// The study's tables, worked out from its runs.

#include "cli/plot.h"
#include "cli/table.h"
#include "cli/text.h"
#include "evaluation/estimate.h"
#include "programs/study/study.h"

namespace pcl_rms::tools {
namespace {

using Names = std::vector<std::string>;
using Measure = double (*)(const Score&);
using Choice = std::function<bool(const DataSet&)>;

double ape(const Score& s) { return s.aligned_ape.rmse; }
double meanTime(const Score& s) { return s.total_ms.mean; }
double fiveScanError(const Score& s) { return s.over_five.mean; }
bool isClean(const DataSet& data) { return data.kind <= DataSet::Live; }
bool isLive(const DataSet& data) { return data.kind == DataSet::Live; }

/// Of the runs "setting,method" to others that have the same data, pipeline and seed.
Estimate ratio(const Study& study, const Names& pipelines, const std::string& ours,
               const std::string& theirs, Measure measure, const Choice& chosen = isClean) {
  std::vector<double> ratios;
  for (const DataSet& data : study) {
    for (const std::string& pipeline : pipelines) {
      const auto own = data.scores.find(join({pipeline, ours}, ","));
      const auto other = data.scores.find(join({pipeline, theirs}, ","));
      if (chosen(data) && own != data.scores.end() && other != data.scores.end()) {
        for (const auto& [seed, score] : own->second) {
          ratios.push_back(measure(score) / measure(other->second.at(seed)));
        }
      }
    }
  }
  return Estimate(ratios);
}

std::string samplersTable(const Study& study) {
  std::vector<Row> rows{
      {"back end", "filter", "times as fast", "error", "error at 500 points", "runs with a slip"}};
  for (const std::string pipeline : {"gicp", "loam", "icp"}) {
    const auto add = [&](const std::string& name, const std::string& ours,
                         const std::string& few = "") {
      std::array<int, 2> runs{};
      for (const DataSet& data : study) {
        const auto scores = data.scores.find(join({pipeline, ours}, ","));
        for (const auto& run :
             scores != data.scores.end() ? scores->second : std::map<int, Score>()) {
          runs = {runs[0] + static_cast<int>(run.second.slips > 0), runs[1] + 1};
        }
      }
      const auto of = [&](const std::string& key, Measure measure) {
        return ratio(study, {pipeline}, key, "all,voxelgrid", measure);
      };
      const bool is_base = ours == "all,voxelgrid";
      if (runs[1] > 0) {
        rows.push_back({is_base ? "`" + pipeline + "`" : "", name,
                        fixed(1 / of(ours, meanTime).median, 1),
                        is_base ? "1" : of(ours, fiveScanError).text(),
                        of(few, fiveScanError).text(), toText(runs[0]) + " of " + toText(runs[1])});
      }
    };
    add("VoxelGrid, all voxels", "all,voxelgrid");
    for (const std::string& name : kSamplers) {
      add(name == kVoxelGridEqual ? "VoxelGrid, larger leaf" : "`" + name + "`", "1500," + name,
          "500," + name);
    }
    add("`balanced`, automatic leaf", "auto,balanced");
    add("`rms`, no covariances handed over", "neighbours,rms");
  }
  return formatTable(rows);
}

std::string claimsTable(const Study& study) {
  std::vector<Row> rows{{"RMS has less", "voxels", "normal space", "covariance", "verdict"}};
  const auto add = [&](const std::string& claim, const std::string& setting, Measure measure,
                       const Names& pipelines = {"icp", "loam"}, const Choice& chosen = isClean) {
    Row& row = rows.emplace_back(Row{claim});
    std::array<int, 2> clear{};
    for (const std::string& rival : kRivals) {
      const std::string theirs = setting == "1500" && rival == "voxel" ? kVoxelGridEqual : rival;
      const Estimate found =
          ratio(study, pipelines, setting + ",rms", join({setting, theirs}, ","), measure, chosen);
      row.push_back(found.text());
      clear = {clear[0] + static_cast<int>(found.high < 1),
               clear[1] + static_cast<int>(found.low > 1)};
    }
    row.emplace_back(clear[0] == 3  ? "held"
                     : clear[0] > 0 ? (clear[1] > 0 ? "mixed" : "held in part")
                     : clear[1] > 0 ? "did not hold"
                                    : "within chance");
  };
  add("time", "paper", meanTime);
  add("time for its slowest scan", "paper", [](const Score& s) { return s.total_ms.max; });
  add("points", "paper", [](const Score& s) { return s.points.mean; });
  add("points for the least eigenvalue", "paper",
      [](const Score& s) { return 1 / s.eigenvalues[0]; });
  add("points for the greatest, that of yaw", "paper",
      [](const Score& s) { return 1 / s.eigenvalues[5]; });
  for (const std::string pipeline : {"icp", "loam"}) {
    const std::string lead = "error in `" + pipeline + "`";
    add(lead, "paper", ape, {pipeline}, [](auto& d) { return isClean(d) && !d.is_degenerate; });
    add(lead + ", degenerate scenes", "paper", ape, {pipeline},
        std::mem_fn(&DataSet::is_degenerate));
    add(lead + ", all at 1,500 points", "1500", ape, {pipeline});
    add(lead + ", 10 times as slow", "slow 10", ape, {pipeline});
    add(lead + ", stray points", "paper", ape, {pipeline},
        [](auto& d) { return d.kind == DataSet::Strays; });
    add(lead + ", heavy noise", "paper", ape, {pipeline},
        [](auto& d) { return d.kind == DataSet::Noise; });
  }
  return formatTable(rows);
}

std::string lambdaTable(const Study& study) {
  std::vector<Row> rows{{"λ"}, {"error"}, {"within a quarter"}};
  for (const std::string& lambda : kLambdas) {
    const Estimate found = ratio(study, {"icp"}, "lambda " + lambda + ",rms", "paper,rms", ape);
    rows[0].push_back(lambda);
    rows[1].push_back(found.text());
    rows[2].emplace_back(found.high <= 1.25 ? "yes" : found.low > 1.25 ? "no" : "within chance");
  }
  return formatTable(rows);
}

std::string dataTable(const Study& study) {
  std::vector<Row> rows{
      {"data", "kind", "leaf (m)", "`balanced` in `gicp`", "`rms` in `loam`", "`rms` in `icp`"}};
  for (const DataSet& data : study) {
    const auto is_it = [&](const DataSet& other) { return &other == &data; };
    if (isClean(data)) {
      rows.push_back({data.name, data.is_real ? "real" : "simulated", toText(data.leaf),
                      ratio(study, {"gicp"}, "1500,balanced", "all,voxelgrid", ape, is_it).text(),
                      ratio(study, {"loam"}, "paper,rms", "paper,voxel", ape, is_it).text(),
                      ratio(study, {"icp"}, "paper,rms", "paper,voxel", ape, is_it).text()});
    }
  }
  return formatTable(rows);
}

std::string slownessPlot(const Study& study) {
  std::vector<Panel> panels;
  for (const std::string pipeline : {"icp", "loam"}) {
    Panel& panel =
        panels.emplace_back(Panel{"times as slow", "error in " + pipeline, Axes::Ratios, {}});
    for (const std::string& name : {std::string("rms"), kRivals[0], kRivals[1], kRivals[2]}) {
      const auto error = [&](const std::string& setting) {
        return ratio(study, {pipeline}, join({setting, name}, ","), "paper,voxel", ape, isLive)
            .median;
      };
      Series& series = panel.series.emplace_back(Series{name, Style::Marks, {{1, error("paper")}}});
      for (const std::string& slowness : kSlownesses) {
        series.points.push_back({parseNumber(slowness), error("slow " + slowness)});
      }
    }
  }
  return plotSvg("Median error in real time, where that of all voxels with no deadline is 1",
                 panels);
}

std::string scoresCsv(const Study& study) {
  std::string csv =
      "data,pipeline,setting,method,seed,aligned_ape_mm,error_mm,worst_step_mm,slips,points,time_"
      "ms,"
      "slowest_ms,dropped_percent,least_eigenvalue,greatest_eigenvalue\n";
  for (const DataSet& data : study) {
    for (const auto& [key, seeds] : data.scores) {
      for (const auto& [seed, s] : seeds) {
        Row cells{data.name, key, toText(seed)};
        for (const double value :
             {1000 * ape(s), 1000 * fiveScanError(s), 1000 * s.rpe.max,
              static_cast<double>(s.slips), s.points.mean, meanTime(s), s.total_ms.max,
              s.dropped_percent, s.eigenvalues[0], s.eigenvalues[5]}) {
          cells.push_back(significant(value, 4));
        }
        csv += join(cells, ",") + "\n";
      }
    }
  }
  return csv;
}

}  // namespace

void writeStudy(const Study& study, const Path& page, const std::string& machine) {
  const std::string stem = page.stem().string();
  writeFile(page.parent_path() / (stem + ".csv"), scoresCsv(study));
  writeFile(page.parent_path() / (stem + ".svg"), slownessPlot(study));
  std::string text;
  if (std::filesystem::exists(page)) {
    withFileBytes(page, [&](std::string_view bytes) { text = bytes; });
  }
  for (const auto& [name, block] : {std::pair("against VoxelGrid", samplersTable(study)),
                                    {"claims", claimsTable(study)},
                                    {"lambda", lambdaTable(study)},
                                    {"scenes", dataTable(study)},
                                    {"machine", machine}}) {
    const std::string mark = std::string("<!-- ") + name + " -->\n";
    text += text.find(mark) == std::string::npos ? "\n" + mark : "";
    const std::size_t start = text.find(mark) + mark.size();
    text.replace(start, (text + "\n").find("\n\n", start - 1) + 1 - start, block);
  }
  writeFile(page, text);
}

}  // namespace pcl_rms::tools
