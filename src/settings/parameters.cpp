#include <pcl_rms/detail/check.h>
#include <pcl_rms/detail/parse.h>

#include <algorithm>
#include <cmath>
#include <limits>
#include <locale>
#include <sstream>
#include <stdexcept>

namespace pcl_rms {

double parseNumber(const std::string& text) {
  if (text == "inf" || text == "-inf") {
    return (text == "inf" ? 1 : -1) * std::numeric_limits<double>::infinity();
  }
  std::istringstream stream(text);  // std::from_chars reads no floats before GCC 11.
  stream.imbue(std::locale::classic());
  double value = 0;
  if (std::string rest; !(stream >> value) || stream >> rest) {
    throw std::invalid_argument("'" + text + "' is not a number such as 2, 0.4 or 1e-3");
  }
  return value;
}

namespace detail {
namespace {

template <typename Integer>
Integer parseWhole(const std::string& text) {
  const double value = parseNumber(text);
  if (value != std::floor(value)) {
    throw std::invalid_argument("'" + text + "' is not a whole number");
  }
  using Limits = std::numeric_limits<Integer>;
  checkRange("the number", value, Limits::min(), Limits::max());
  return static_cast<Integer>(value);
}

template <typename Info>
std::size_t findOrList(const std::vector<Info>& infos, std::string Info::*member,
                       const std::string& wanted, const std::string& problem) {
  std::string valid;
  for (std::size_t i = 0; i < infos.size(); ++i) {
    if (infos[i].*member == wanted) {
      return i;
    }
    valid += (i == 0 ? "" : ", ") + infos[i].*member;
  }
  throw std::invalid_argument(problem + " '" + wanted + "'; valid are: " + valid);
}

}  // namespace

float parseFloat(const std::string& text) { return static_cast<float>(parseNumber(text)); }

int parseInteger(const std::string& text) { return parseWhole<int>(text); }

std::uint32_t parseUnsigned(const std::string& text) { return parseWhole<std::uint32_t>(text); }

bool parseSwitch(const std::string& text) {
  if (text != "true" && text != "false" && text != "1" && text != "0") {
    throw std::invalid_argument("'" + text + "' is neither true nor false");
  }
  return text == "true" || text == "1";
}

Engine parseEngine(const std::string& text) {
  if (text != "grid" && text != "pcl") {
    throw std::invalid_argument("unknown engine '" + text + "'; valid are: grid, pcl");
  }
  return text == "grid" ? Engine::Grid : Engine::Pcl;
}

std::array<std::string, 3> splitInThree(const std::string& text) {
  if (std::count(text.begin(), text.end(), ',') != 2) {
    throw std::invalid_argument("'" + text +
                                "' is not three numbers between commas; decimals take a point");
  }
  const std::size_t first = text.find(',');
  const std::size_t second = text.rfind(',');
  return {text.substr(0, first), text.substr(first + 1, second - first - 1),
          text.substr(second + 1)};
}

std::size_t findSampler(const std::vector<SamplerInfo>& samplers, const std::string& name,
                        const Parameters& parameters) {
  const std::size_t found = findOrList(samplers, &SamplerInfo::name, name, "unknown sampler");
  for (const auto& parameter : parameters) {
    findOrList(samplers[found].parameters, &ParameterInfo::key, parameter.first,
               "sampler '" + name + "' has no parameter");
  }
  return found;
}

}  // namespace detail
}  // namespace pcl_rms
