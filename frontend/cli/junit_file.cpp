#include "frontend/cli/junit_file.hpp"

#include <filesystem>
#include <fstream>

#include "frontend/cli/outputs.hpp"
#include "frontend/report/junit.hpp"

namespace lockstep::cli {
namespace {

void write_error_case(const Arguments& arguments, const std::string& type, const std::string& message) {
  const std::string model = arguments.model == "-"    ? "<stdin>"
                            : arguments.model.empty() ? "lockstep"
                                                      : arguments.model;
  write_output(arguments.junit, [&](auto& out) { report::write_junit_error(out, model, type, message); });
}

}  // namespace

void write_junit_of_start(const Arguments& arguments) {
  std::error_code error;
  if (arguments.junit.empty() || arguments.junit == "-") return;
  const std::filesystem::file_status status = std::filesystem::symlink_status(arguments.junit, error);
  if (std::filesystem::exists(status) && !std::filesystem::is_regular_file(arguments.junit, error)) return;
  write_error_case(arguments, "unfinished", "the run was killed, or has not ended yet");
}

void write_junit_of_error(const Arguments& arguments, const std::string& type, const std::string& message) {
  const std::string& path = arguments.junit;
  if (path.empty() || (path == "-" && arguments.json)) return;
  if (message.starts_with(cannot_write(path, ""))) return;
  std::error_code error;
  if (path != "-" && std::filesystem::is_regular_file(path, error)) {
    std::string first_word;
    std::ifstream(path) >> first_word;
    if (!first_word.empty() && !first_word.starts_with("<?xml") && !first_word.starts_with("<testsuite"))
      return;
  }
  write_error_case(arguments, type, message);
}

}  // namespace lockstep::cli
