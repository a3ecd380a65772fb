#include "sampling/method.h"

#include <pcl_rms/message.h>
#include <pcl_rms/points.h>
#include <pcl_rms/sampler_factory.h>

#include <algorithm>
#include <boost/iterator/counting_iterator.hpp>

#include "cli/text.h"

namespace pcl_rms::tools {
namespace {

using Cloud = pcl::PCLPointCloud2;

/// RMS with those of the method's parameters that it takes.
MethodSpec asRms(const MethodSpec& spec) {
  MethodSpec rms{"rms", {}};
  for (const auto& parameter : spec.parameters) {
    if (rms.takes(parameter.first)) {
      rms.parameters.insert(parameter);
    }
  }
  return rms;
}

}  // namespace

std::vector<SamplerInfo> knownMethods(Methods methods) {
  std::vector<SamplerInfo> known = listSamplers<Cloud>();
  if (methods == Methods::WithVoxelGrid) {
    std::vector<ParameterInfo> keys = known[0].parameters;  // Those before it choose the voxels.
    keys.erase(std::find_if(keys.begin(), keys.end(),
                            [](const ParameterInfo& info) { return info.key == "min-points"; }),
               keys.end());
    known.push_back({kVoxelGrid, "pcl::VoxelGrid at the same leaf", keys});
    known.push_back({kVoxelGridEqual, "pcl::VoxelGrid, its leaf grown to leave --points", keys});
    known.back().parameters.push_back({"points", "", ""});
  }
  return known;
}

std::vector<std::string> methodNames(Methods methods) {
  std::vector<std::string> names;
  for (const SamplerInfo& info : knownMethods(methods)) {
    names.push_back(info.name);
  }
  return names;
}

double compressionPercent(std::size_t points_in, std::size_t points_kept) {
  return 100.0 * static_cast<double>(points_in - points_kept) /
         static_cast<double>(std::max<std::size_t>(points_in, 1));
}

bool MethodSpec::takes(const std::string& key) const {
  for (const SamplerInfo& info : knownMethods(Methods::WithVoxelGrid)) {
    for (const ParameterInfo& parameter : info.parameters) {
      if (info.name == name && parameter.key == key) {
        return true;
      }
    }
  }
  return false;
}

MethodSpec MethodSpec::with(const std::string& key, double value) const {
  MethodSpec changed = *this;
  if (takes(key)) {
    changed.parameters[key] = toText(value);
  }
  return changed;
}

MethodSpec MethodSpec::withCount(int count) const {
  return with("min-points", count).with("max-points", count).with("points", count);
}

double MethodSpec::number(const std::string& key, double by_default) const {
  return parameters.count(key) != 0 ? parseNumber(parameters.at(key)) : by_default;
}

bool MethodSpec::hasAutomaticLeaf() const {
  return parameters.count("leaf") != 0 && startsWith(parameters.at("leaf"), "auto");
}

MethodSpec MethodSpec::withLeafFor(const Scan& scan) const {
  if (!hasAutomaticLeaf()) {
    return *this;
  }
  Method chooser(lendLeaf({"voxel", {}})
                     .with("min-range", number("min-range", 0))
                     .with("max-range", number("max-range", 1e30)));
  chooser.sample(scan);
  return with("leaf", chooser.workspace().leaf()[0]);
}

MethodSpec MethodSpec::lendLeaf(MethodSpec other) const {
  if (parameters.count("leaf") != 0) {
    other.parameters["leaf"] = parameters.at("leaf");
  }
  return other;
}

Eigen::Vector3f MethodSpec::leafSides() const {
  return asSampler(makeSampler<Cloud>("rms", asRms(*this).parameters))->getLeafSize();
}

double MethodSpec::leaf() const {
  return parseNumber(toText(leafSides().maxCoeff()));  // 0.4F as 0.4
}

double MethodSpec::lambda() const { return number("lambda", pcl::RMSFilter<Cloud>().getLambda()); }

Method::Method(const MethodSpec& spec, bool negative) {
  const auto made = asSampler(makeSampler<Cloud>(spec.name, spec.parameters));
  sampler_ = {made.get(), [made](Sampler<Cloud>* /*held*/) {}};  // Before PCL 1.11 it is Boost's.
  sampler_->setNegative(negative);
  detail::SamplerAccess::mute(*sampler_);
}

template <typename Output>
void Method::run(const Scan& scan, const std::vector<int>* subset, Output& output) {
  Sampler<Cloud>& sampler = *sampler_;
  sampler.setInputCloud(Cloud::ConstPtr(&scan.cloud, [](const Cloud* /*borrowed*/) {}));
  sampler.setSensorOrigin(scan.viewpoint[0], scan.viewpoint[1], scan.viewpoint[2]);
  if (subset != nullptr) {
    sampler.setIndices(pcl::IndicesPtr(new std::vector<int>(*subset)));
  }
  sampler.filter(output);
  if (subset != nullptr) {
    sampler.setIndices(pcl::IndicesPtr());
  }
  if (!sampler.getError().empty()) {
    throw std::runtime_error(sampler.getError());
  }
}

std::vector<int> Method::sample(const Scan& scan, const std::vector<int>* subset) {
  std::vector<int> indices;
  run(scan, subset, indices);
  return indices;
}

Points Method::thin(const Points& points) {
  Points kept;
  for (const int index : sampleIndices(*sampler_, points)) {
    kept.push_back(points[index]);
  }
  return kept;
}

Scan Method::filter(const Scan& scan, bool keep_organized) {
  Scan result;
  result.viewpoint = scan.viewpoint;
  sampler_->setKeepOrganized(keep_organized);
  run(scan, nullptr, result.cloud);
  return result;
}

void Method::addNormals(Scan& filtered) const { pcl_rms::addNormals(*sampler_, filtered.cloud); }

std::vector<int> Method::kept(std::size_t scan_size) const {
  std::vector<int> sample = lastSample();
  if (!sampler_->getNegative()) {
    return sample;
  }
  std::vector<int> others;
  std::set_difference(boost::counting_iterator<int>(0),
                      boost::counting_iterator<int>(static_cast<int>(scan_size)), sample.begin(),
                      sample.end(), std::back_inserter(others));
  return others;
}

Covariances Method::covariances() const { return std::move(*sampler_->getSampleCovariances()); }

const detail::Workspace& Method::workspace() const {
  return detail::SamplerAccess::workspace(*sampler_);
}

RmsAnalysis::RmsAnalysis(const Scan& scan, const MethodSpec& spec) {
  Method method(asRms(spec));
  method.sample(scan);
  const auto& rms = dynamic_cast<const pcl::RMSFilter<Cloud>&>(*method.sampler_);
  voxelized = rms.getVoxelizedIndices();
  flows = rms.getFlows();
  bins = rms.getBins();
  entropy = rms.getEntropyCurve();
  picks = rms.getNumberOfPicks();
  bin_count = rms.getNumberOfBins();
  lambda = rms.getLambda();
}

std::size_t RmsAnalysis::positionOf(int index) const {
  return std::lower_bound(voxelized.begin(), voxelized.end(), index) - voxelized.begin();
}

}  // namespace pcl_rms::tools
