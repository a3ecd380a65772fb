#include "cli/plot.h"

#include <sys/wait.h>

#include <algorithm>
#include <cctype>
#include <cstdio>
#include <memory>

#include "cli/text.h"

namespace pcl_rms::tools {
namespace {

/// Okabe and Ito's colours, which stay apart for colour-blind readers.
constexpr std::array kColours{"#0072B2", "#D55E00", "#009E73", "#CC79A7",
                              "#E69F00", "#56B4E9", "#000000", "#999999"};

/// With every sign as an octal escape: gnuplot runs commands within double quotes, and misreads
/// some runs of single ones.
std::string literal(const std::string& text) {
  std::string quoted = "\"";
  for (const char c : printable(text)) {
    const auto digit = [c](int shift) { return static_cast<char>('0' + (c >> shift & 7)); };
    const bool is_sign = (c & 0x80) == 0 && std::isalnum(c) == 0;
    quoted += is_sign ? std::string{'\\', '0', digit(6), digit(3), digit(0)} : std::string{c};
  }
  return quoted + "\"";
}

/// The least and the greatest x and y.
std::array<std::array<double, 2>, 2> extentOf(const Panel& panel) {
  std::array<double, 2> low{HUGE_VAL, HUGE_VAL};
  std::array<double, 2> high{-HUGE_VAL, -HUGE_VAL};
  for (const Series& series : panel.series) {
    for (const auto& [x, y] : series.points) {
      low = {std::min(low[0], x), std::min(low[1], y)};
      high = {std::max(high[0], x), std::max(high[1], y)};
    }
  }
  return {low, high};
}

std::string ratioAxes(const Panel& panel) {
  const auto [low, high] = extentOf(panel);
  std::string script = "set logscale xy\nset format '%g'\n";
  for (const std::size_t axis : {0, 1}) {
    const std::string set = axis == 0 ? "set x" : "set y";
    script += set + "range [" + toText(low[axis] / 1.3) + ":" + toText(high[axis] * 1.3) + "]\n";
    script += set + "tics (0.1,0.2,0.5,1,2,5,10,20,40,100,1000)\n";
  }
  return script;
}

/// A square around all the points, with a margin.
std::string squareRanges(const Panel& panel) {
  const std::array<double, 2> low = extentOf(panel)[0];
  const std::array<double, 2> high = extentOf(panel)[1];
  const double half = 0.55 * std::max({high[0] - low[0], high[1] - low[1], 0.1});
  const auto range = [&](std::size_t axis) {
    const double middle = (low[axis] + high[axis]) / 2;
    return "range [" + fixed(middle - half, 3) + ":" + fixed(middle + half, 3) + "]\n";
  };
  return "set size square\nset x" + range(0) + "set y" + range(1);
}

std::string panelScript(const Panel& panel) {
  std::string script = "set xlabel " + literal(panel.x_label) + "\nset ylabel " +
                       literal(panel.y_label) + "\nunset logscale\nset autoscale\n";
  script += panel.axes == Axes::Logarithmic  ? "set logscale xy\nset format '%g'\n"
            : panel.axes == Axes::Ratios     ? ratioAxes(panel)
            : panel.axes == Axes::EqualScale ? squareRanges(panel)
            : panel.axes == Axes::FromZero   ? "set yrange [0:1e-3<*]\n"
                                             : "";
  std::vector<std::string> plots;
  std::string data;
  for (const Series& series : panel.series) {
    const std::string style = series.style == Style::Bars     ? "boxes"
                              : series.style == Style::Marks  ? "linespoints lw 2 pt 7 ps 0.8"
                              : series.style == Style::Dashes ? "lines lw 1.5 dt 2"
                                                              : "lines lw 1.5";
    const char* colour = kColours[(&series - panel.series.data()) % kColours.size()];
    if (series.points.empty()) {
      continue;
    }
    plots.push_back("'-' with " + style + " lc rgb '" + colour + "' title " + literal(series.name));
    for (const auto& [x, y] : series.points) {
      data += toText(x) + " " + toText(y) + "\n";
    }
    data += "e\n";
  }
  return plots.empty() ? "" : script + "plot " + join(plots, ", ") + "\n" + data;
}

std::string runGnuplot(const std::string& script) {
  // Through a file: with pipes both ways, each side could wait for the other.
  const std::unique_ptr<FILE, int (*)(FILE*)> file(std::tmpfile(), std::fclose);
  if (!file || std::fputs(script.c_str(), file.get()) < 0 || std::fflush(file.get()) != 0 ||
      std::fseek(file.get(), 0, SEEK_SET) != 0) {
    throw std::runtime_error("cannot write a temporary file for gnuplot");
  }
  const std::string command = "gnuplot -d 2>/dev/null </dev/fd/" + toText(fileno(file.get()));
  FILE* pipe = popen(command.c_str(), "r");  // NOLINT(bugprone-command-processor): no user's text
  std::string output;
  for (int c = 0; pipe != nullptr && (c = std::fgetc(pipe)) != EOF;) {
    output += static_cast<char>(c);
  }
  if (const int status = pipe != nullptr ? pclose(pipe) : -1; status != 0) {
    throw std::runtime_error(WEXITSTATUS(status) == 127
                                 ? "plots need gnuplot; on Debian, install gnuplot-nox"
                                 : "gnuplot could not draw the plot");
  }
  return output;
}

}  // namespace

void requireGnuplot() { runGnuplot(""); }

std::string plotSvg(const std::string& title, const std::vector<Panel>& panels) {
  const std::size_t height = panels.size() == 1 ? 600 : 40 + 280 * panels.size();
  std::string script = "set encoding utf8\nset terminal svg size 900," + toText(height) +
                       " noenhanced font 'sans-serif,13' background 'white'\n"
                       "set grid lc rgb '#bbbbbb'\nset key left top Left reverse\n"
                       "set lmargin 12\nset rmargin 30\nset key at graph 1.01, graph 1\n"
                       "set style fill solid 0.9 noborder\nset boxwidth 0.9 relative\n"
                       "set multiplot layout " +
                       toText(panels.size()) + ",1 title " + literal(title) + "\n";
  for (const Panel& panel : panels) {
    script += panelScript(panel);
  }
  return runGnuplot(script + "unset multiplot\n");
}

}  // namespace pcl_rms::tools
