#pragma once

#include <array>
#include <string>
#include <vector>

namespace pcl_rms::tools {

enum class Style { Line, Dashes, Bars, Marks };
enum class Axes { Free, FromZero, Logarithmic, Ratios, EqualScale };

struct Series {
  std::string name;
  Style style;
  std::vector<std::array<double, 2>> points;
};

struct Panel {
  std::string x_label, y_label;
  Axes axes;
  std::vector<Series> series;
};

/// Throws, saying how to install it, if gnuplot is missing.
void requireGnuplot();

/// The panels one above the other, drawn by gnuplot. All text is shown as it is.
std::string plotSvg(const std::string& title, const std::vector<Panel>& panels);

}  // namespace pcl_rms::tools
