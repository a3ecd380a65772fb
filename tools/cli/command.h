#pragma once

#include <functional>
#include <map>
#include <string>
#include <vector>

namespace pcl_rms::tools {

struct Flag {
  std::string name;
  std::string value_name;  ///< Empty for a switch.
  std::string help;
  std::string stands_for{};  ///< If it is another name for a flag.
};

/// A parsed command line. Every getter throws a message that names the flag.
class Arguments {
 public:
  explicit Arguments(std::map<std::string, std::string> values) : values_(std::move(values)) {}

  bool has(const std::string& name) const { return values_.count(name) != 0; }
  std::string text(const std::string& name, const std::string& by_default = "") const;
  double number(const std::string& name, double by_default, double low, double high) const;
  int integer(const std::string& name, int by_default, int low, int high) const;
  /// One of `valid`, the first by default.
  std::string choice(const std::string& name, const std::vector<std::string>& valid) const;
  /// The comma-separated parts.
  std::vector<std::string> list(const std::string& name, const std::string& by_default) const;
  /// Notes on standard error that a given flag has no effect, unless it `acts`.
  void noteUnless(bool acts, const std::string& name, const std::string& what_it_is_for) const;

 private:
  std::map<std::string, std::string> values_;
};

/// What all the programs share: flags with one dash or two, --help, --version, and errors.
struct Command {
  /// Returns the exit status: that of `work`, 1 if it throws, 2 for a bad command line.
  int run(int argc, char** argv) const;

  std::string name;
  std::vector<std::string> operands;  ///< Arguments has them under these names. "[A]" is optional.
  std::string summary;
  std::vector<std::pair<std::string, std::vector<Flag>>> groups;
  std::function<int(const Arguments&)> work;
};

/// On standard error.
void warn(const std::vector<std::string>& notes);

/// Each program defines it.
Command programCommand();

}  // namespace pcl_rms::tools
