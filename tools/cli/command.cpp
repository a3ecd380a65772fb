#include "cli/command.h"

#include <pcl_rms/instruction_set.h>

#include <algorithm>
#include <boost/program_options.hpp>
#include <csignal>
#include <iostream>

#include "cli/text.h"

namespace pcl_rms::tools {
namespace {

namespace po = boost::program_options;

po::options_description describe(const Command& command) {
  constexpr unsigned kColumns = 100;
  po::options_description all(kColumns);
  all.add_options()("help,h", "show this help")("version", "show the version");
  for (const auto& [title, flags] : command.groups) {
    po::options_description group(title, kColumns);
    for (const Flag& flag : flags) {
      if (flag.value_name.empty()) {
        group.add_options()(flag.name.c_str(), flag.help.c_str());
      } else {
        group.add_options()(flag.name.c_str(),
                            po::value<std::string>()->value_name(flag.value_name),
                            flag.help.c_str());
      }
    }
    all.add(group);
  }
  return all;
}

Arguments parse(const Command& command, int argc, char** argv) {
  namespace style = po::command_line_style;
  const po::options_description flags = describe(command);
  std::map<std::string, std::string> values;
  std::size_t operands = 0;
  for (const po::option& option :
       po::command_line_parser(argc, argv)
           .options(flags)
           .style((style::default_style | style::allow_long_disguise) & ~style::allow_guessing)
           .run()
           .options) {
    const std::string value = option.value.empty() ? "" : option.value[0];
    if (option.position_key >= 0 && operands == command.operands.size()) {
      throw po::error("unexpected argument " + quote(value));
    }
    const std::string key =
        option.position_key >= 0 ? command.operands[operands++] : option.string_key;
    if (!option.value.empty() && (value.empty() || startsWith(value, "--"))) {
      throw po::error(key + " needs a value");
    }
    if (!values.emplace(key, value).second) {
      throw po::error("--" + key + " is given twice");
    }
  }
  for (const auto& group : command.groups) {
    for (const Flag& flag : group.second) {
      if (!flag.stands_for.empty() && values.count(flag.name) != 0 &&
          !values.emplace(flag.stands_for, values[flag.name]).second) {
        throw po::error("--" + flag.stands_for + " is given twice, once as -" + flag.name);
      }
    }
  }
  if (operands < command.operands.size() && command.operands[operands][0] != '[' &&
      values.count("help") + values.count("version") == 0) {
    throw po::error(command.operands[operands] + " is missing");
  }
  return Arguments(values);
}

}  // namespace

std::string Arguments::text(const std::string& name, const std::string& by_default) const {
  return has(name) ? values_.at(name) : by_default;
}

double Arguments::number(const std::string& name, double by_default, double low,
                         double high) const {
  const auto value = has(name) ? toNumber<double>(text(name)) : by_default;
  if (value && *value >= low && *value <= high) {
    return *value;
  }
  throw std::invalid_argument("--" + name + " is " + quote(text(name)) + "; the valid range is " +
                              significant(low, 10) + " to " + significant(high, 10));
}

int Arguments::integer(const std::string& name, int by_default, int low, int high) const {
  const double value = number(name, by_default, low, high);
  if (value != std::floor(value)) {
    throw std::invalid_argument("--" + name + " is " + quote(text(name)) + ", not a whole number");
  }
  return static_cast<int>(value);
}

std::string Arguments::choice(const std::string& name,
                              const std::vector<std::string>& valid) const {
  std::string value = text(name, valid[0]);
  if (std::count(valid.begin(), valid.end(), value) == 0) {
    throw std::invalid_argument("--" + name + " is " + quote(value) +
                                "; valid are: " + join(valid, ", "));
  }
  return value;
}

std::vector<std::string> Arguments::list(const std::string& name,
                                         const std::string& by_default) const {
  const std::string value = text(name, by_default);
  const Words parts = splitWords(value, ", ");
  if (parts.empty()) {
    throw std::invalid_argument("--" + name + " is an empty list");
  }
  return {parts.begin(), parts.end()};
}

void Arguments::noteUnless(bool acts, const std::string& name,
                           const std::string& what_it_is_for) const {
  if (has(name) && !acts) {
    std::cerr << "note: --" << name << " has no effect: it is for " << what_it_is_for << "\n";
  }
}

void warn(const std::vector<std::string>& notes) {
  for (const std::string& note : notes) {
    std::cerr << "warning: " << note << "\n";
  }
}

int Command::run(int argc, char** argv) const {
  std::signal(SIGXFSZ, SIG_IGN);  // A file size limit becomes an error of the write.
  const std::string usage = "Usage: " + name + " " + join(operands, " ") + " [flags]\n";
  try {
    const Arguments arguments = parse(*this, argc, argv);
    if (arguments.has("help")) {
      std::cout << usage << "\n" << summary << "\n\n" << describe(*this);
      return 0;
    }
    if (arguments.has("version")) {
      std::cout << name << " " PCL_RMS_VERSION " (" << instructionSet() << ")\n";
      return 0;
    }
    return work(arguments);
  } catch (const po::error& error) {
    std::cerr << name << ": " << error.what() << "\n" << usage << "--help lists the flags.\n";
    return 2;
  } catch (const std::exception& error) {
    std::cerr << name << ": " << error.what() << "\n";
    return 1;
  }
}

}  // namespace pcl_rms::tools
