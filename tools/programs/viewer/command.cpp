#include <pcl/visualization/pcl_visualizer.h>
#include <vtkNew.h>
#include <vtkPNGWriter.h>
#include <vtkRenderWindow.h>
#include <vtkUnsignedCharArray.h>
#include <vtkWindowToImageFilter.h>

#include <algorithm>
#include <iostream>
#include <memory>

#include "cli/text.h"
#include "programs/viewer/view.h"
#include "sampling/advice.h"
#include "sampling/method_flags.h"
#include "sequence/sequence_flags.h"

// Last, since its macros break other headers.
#include <X11/Xlib.h>

namespace pcl_rms::tools {
namespace {

namespace pv = pcl::visualization;

using ColourCloud = pcl::PointCloud<pcl::PointXYZRGB>;

pcl::PointXYZRGB coloured(const Eigen::Vector3f& position, const Eigen::Vector3f& colour) {
  pcl::PointXYZRGB point;
  point.getVector3fMap() = position;
  point.getBGRVector3cMap() = colour.reverse().cast<std::uint8_t>();
  return point;
}

/// Hold it until the window is open. An X server that loses its last client starts anew, and VTK
/// aborts if it connects then.
std::unique_ptr<Display, int (*)(Display*)> requireDisplay() {
  Display* display = XOpenDisplay(nullptr);
  if (display == nullptr) {
    throw std::runtime_error(
        "there is no display to open a window on; without one, use xvfb-run with --screenshot");
  }
  return {display, XCloseDisplay};
}

class Viewer {
 public:
  Viewer(const Sequence& sequence, const std::vector<MethodSpec>& methods)
      : sequence_(sequence), methods_(methods) {
    // Text has strips of its own, above and below the panes, so that no point hides it.
    const auto add_viewport = [&](double left, double bottom, double right, double top,
                                  double shade) {
      int viewport = 0;
      window_.createViewPort(left, bottom, right, top, viewport);  // All share one camera.
      window_.setBackgroundColor(shade, shade, shade, viewport);
      return viewport;
    };
    const double width = 1 / static_cast<double>(methods.size());
    for (std::size_t i = 0; i < methods.size(); ++i) {
      const double left = width * static_cast<double>(i);
      const double shade = i % 2 == 0 ? 0.04 : 0.07;
      viewports_.push_back(add_viewport(left, 0.075, left + width, 0.945, shade));
      captions_.push_back(add_viewport(left, 0.945, left + width, 1, shade + 0.1));
    }
    legend_ = add_viewport(0, 0, 1, 0.075, 0.14);
    window_.setSize(1280, 640);
    window_.setShowFPS(false);
    window_.registerKeyboardCallback([this](const pv::KeyboardEvent& event) {
      if (event.keyDown()) {
        onKey(event.getKeySym());
      }
    });
  }

  void open(Scan first) {
    scan_ = std::move(first);
    const View view(scan_, methods_);
    draw(view);
    const Eigen::Vector3f eye = view.centre + view.radius * Eigen::Vector3f(-1.7F, -0.5F, 1.5F);
    if (view.is_depth_frame) {
      window_.setCameraPosition(0, 0, 0, 0, 0, view.centre.z(), 0, view.centre.z() < 0 ? 1 : -1, 0);
    } else {
      window_.setCameraPosition(eye.x(), eye.y(), eye.z(), view.centre.x(), view.centre.y(),
                                view.centre.z(), 0, 0, 1);
    }
    window_.setCameraFieldOfView(view.is_depth_frame ? 1 : 0.8);
    window_.setCameraClipDistances(view.radius / 100, view.radius * 100);
  }

  void spin() { window_.spin(); }

  std::string png() {
    const vtkNew<vtkWindowToImageFilter> image;
    image->SetInput(window_.getRenderWindow());
    image->ReadFrontBufferOff();
    const vtkNew<vtkPNGWriter> writer;
    writer->SetInputConnection(image->GetOutputPort());
    writer->WriteToMemoryOn();
    writer->Write();
    return {reinterpret_cast<const char*>(writer->GetResult()->GetPointer(0)),
            static_cast<std::size_t>(writer->GetResult()->GetNumberOfValues())};
  }

 private:
  double leaf() const { return methods_[0].withLeafFor(scan_).leaf(); }

  void onKey(const std::string& key) {
    constexpr double kStep = 1.25;
    const auto scale = [&](const char* parameter, double value, double low, double high) {
      for (MethodSpec& method : methods_) {
        method = method.with(parameter, std::clamp(value, low, high));
      }
    };
    try {
      if (key == "Up" || key == "Down") {
        scale("lambda", lambda() * (key == "Up" ? kStep : 1 / kStep), 1e-6, 1);
      } else if (key == "Prior" || key == "Next") {
        scale("leaf", leaf() * (key == "Prior" ? kStep : 1 / kStep), 1e-6, 1e6);
      } else if (key == "Left" || key == "Right") {
        current_ = (current_ + (key == "Right" ? 1 : sequence_.size() - 1)) % sequence_.size();
        Notes notes;
        scan_ = sequence_.read(current_, notes);
      } else {
        return;
      }
      draw(View(scan_, methods_));
    } catch (const std::exception& error) {
      std::cerr << "error: " << error.what() << "\n";
      clear();
      showLegend(printable(error.what()));
    }
    window_.getRenderWindow()->Render();
  }

  double lambda() const {
    const auto rms = std::find_if(methods_.begin(), methods_.end(),
                                  [](const MethodSpec& method) { return method.takes("lambda"); });
    return (rms != methods_.end() ? *rms : methods_[0]).lambda();
  }

  void clear() {
    window_.removeAllPointClouds();
    window_.removeAllShapes();
  }

  void addCloud(const ColourCloud::ConstPtr& cloud, double size, const std::string& id,
                int viewport) {
    if (!cloud->empty()) {
      window_.addPointCloud(cloud, id, viewport);
      window_.setPointCloudRenderingProperties(pv::PCL_VISUALIZER_POINT_SIZE, size, id);
    }
  }

  void draw(const View& view) {
    const ColourCloud::Ptr grey(new ColourCloud);
    for (const Eigen::Vector3f& p : view.points) {
      const float nearness = view.is_depth_frame ? 2 / (1 + std::abs(p.z() / view.centre.z())) : 1;
      grey->push_back(coloured(p, Eigen::Vector3f::Constant(110 * std::fmax(nearness, 0.4F))));
    }
    clear();
    for (std::size_t i = 0; i < viewports_.size(); ++i) {
      const ColourCloud::Ptr sample(new ColourCloud);
      for (const auto& [p, colour] : view.panes[i].sample) {
        sample->push_back(coloured(p, colour));
      }
      addCloud(grey, 1, "scan" + toText(i), viewports_[i]);
      addCloud(sample, 4, "sample" + toText(i), viewports_[i]);
      window_.addText(view.panes[i].caption, 10, 8, viewports_.size() > 3 ? 11 : 18, 1, 1, 1,
                      "caption" + toText(i), captions_[i]);
    }
    showLegend(toText(view.points.size()) + " points, lambda " + significant(lambda(), 3) +
               ", leaf " + significant(leaf(), 3) + " m. Gradient flow: blue is low, red is high.");
  }

  void showLegend(const std::string& status) {
    const std::string text =
        printable(sequence_.names[current_]) + " (" + toText(current_ + 1) + "/" +
        toText(sequence_.size()) + "): " + status +
        "\nUp/Down: lambda     PgUp/PgDn: leaf     Left/Right: scan     mouse: camera     q: quit";
    window_.addText(text, 10, 6, 14, 0.85, 0.85, 0.85, "legend", legend_);
  }

  Sequence sequence_;
  std::vector<MethodSpec> methods_;
  std::vector<int> viewports_;
  std::vector<int> captions_;
  int legend_ = 0;
  std::size_t current_ = 0;
  Scan scan_;
  pv::PCLVisualizer window_{"pcl_rms_viewer"};
};

int showScans(const Arguments& arguments) {
  const Path screenshot = arguments.text("screenshot");
  if (!screenshot.empty() && lowerCase(screenshot.extension().string()) != ".png") {
    throw std::invalid_argument("--screenshot writes PNG, so its file must end in .png");
  }
  const std::vector<MethodSpec> methods = methodSpecs(arguments, arguments.list("method", "rms"));
  const Sequence sequence = sequenceFrom(arguments, "SCANS", false);
  Notes notes;
  Scan first = sequence.read(0, notes);
  for (const MethodSpec& method : methods) {
    adviseOnLeaf(first, method, notes);
  }
  warn(notes);
  const auto display = requireDisplay();
  vtkObject::GlobalWarningDisplayOff();  // PCL calls methods that VTK has deprecated.
  Viewer viewer(sequence, methods);
  viewer.open(std::move(first));
  if (screenshot.empty()) {
    viewer.spin();
  } else {
    writeFile(screenshot, viewer.png());
  }
  return 0;
}

}  // namespace

Command programCommand() {
  return {"pcl_rms_viewer",
          {"SCANS"},
          "Shows a scan in grey, and over it the sample coloured by gradient flow.\n"
          "Up and Down change lambda, PgUp and PgDn the leaf, Left and Right the scan; q quits.",
          {{"Samplers, side by side (rms by default)", methodFlags(true)},
           {"Scans: a file, a folder or a recording", sourceFlags()},
           {"Output", {{"screenshot", "FILE.png", "save the view and quit"}}}},
          showScans};
}

}  // namespace pcl_rms::tools
