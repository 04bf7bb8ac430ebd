#include "frontend/cli/outputs.hpp"

#include <fmt/core.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <filesystem>
#include <fstream>
#include <iostream>
#include <system_error>

#include "frontend/host/replace.hpp"
#include "frontend/host/resources.hpp"
#include "frontend/load/load.hpp"
#include "frontend/source/source.hpp"
#include "frontend/source/unicode.hpp"

namespace lockstep::cli {
namespace {

namespace fs = std::filesystem;

std::vector<std::string> outputs_of(const Arguments& a) {
  std::vector<std::string> paths{a.html, a.vcd, a.witness, a.junit, a.csv, a.graph};
  std::erase(paths, "");
  return paths;
}

std::string last_error() { return std::generic_category().message(errno); }

bool same_file(const fs::path& a, const fs::path& b) {
  std::error_code error;
  if (fs::exists(a, error)) return fs::is_regular_file(a, error) && fs::equivalent(a, b, error);
  return fs::weakly_canonical(fs::absolute(a, error), error) ==
         fs::weakly_canonical(fs::absolute(b, error), error);
}

// Such a model can be written again, so nothing is lost with it.
bool was_exported(const std::string& path) {
  constexpr std::string_view kMark = "Written by Lockstep.";
  std::error_code error;
  const std::uintmax_t size = fs::file_size(path, error);
  if (error || size < kMark.size() + 3) return false;
  std::ifstream file(path, std::ios::binary);
  const auto marked_at = [&](std::uintmax_t offset) {
    std::string text(kMark.size(), ' ');
    return file.seekg(static_cast<std::streamoff>(offset)).read(text.data(), std::ssize(text)) &&
           text == kMark;
  };
  return marked_at(3) || marked_at(size - kMark.size() - 1);
}

void vet_file(const std::string& path, const std::string& model, bool writes_model) {
  std::error_code error;
  const auto refuse = [&](const std::string& cause) { throw InputError(cannot_write(path, cause)); };
  if (same_file(path, model == "-" ? "/dev/stdin" : model)) refuse("it is the model");
  if (fs::is_directory(path, error)) refuse("it is a folder");
  if (fs::exists(path, error)) {
    const std::string extension = fs::path(path).extension().string();
    if (!writes_model && !extension.empty() && format_named(extension.substr(1)))
      refuse("by its name, it is a model");
    if (access(path.c_str(), W_OK) != 0) refuse(last_error());
    return;
  }
  if (!std::ofstream(path)) refuse(last_error());
  fs::remove(fs::canonical(path, error), error);
}

void vet_folder(const fs::path& folder) {
  if (folder.empty()) return;
  std::error_code error;
  fs::create_directories(folder, error);
  if (error) throw InputError(cannot_write(folder, error.message()));
  if (access(folder.c_str(), W_OK | X_OK) != 0) throw InputError(cannot_write(folder, last_error()));
}

}  // namespace

std::string cannot_write(const std::string& path, const std::string& cause) {
  return printable(fmt::format("{}: error: cannot write there: {}", path, cause));
}

void vet_outputs(const Arguments& arguments) {
  const std::vector<std::string> paths = outputs_of(arguments);
  if (std::count(paths.begin(), paths.end(), "-") + (arguments.json ? 1 : 0) > 1) {
    throw InputError("lockstep: error: two outputs would share standard output; give one of them a file");
  }
  for (auto path = paths.begin(); path != paths.end(); ++path) {
    if (*path == "-") continue;
    vet_file(*path, arguments.model, arguments.command == "export" && was_exported(*path));
    if (!arguments.result.empty() && same_file(*path, arguments.result))
      throw InputError(cannot_write(*path, "it is the saved result"));
    if (std::any_of(paths.begin(), path, [&](const std::string& other) { return same_file(*path, other); })) {
      throw InputError(cannot_write(*path, "another option writes the same file"));
    }
  }
  vet_folder(arguments.options.checkpoint_dir);
  const fs::path& spill = arguments.options.spill_dir;
  vet_folder(spill);
  if (host::lives_in_memory(spill) && arguments.side_of.empty()) {
    std::cerr << printable(spill.string())
              << ": warning: this folder lives in memory, so spilling there frees none\n";
  }
}

void vet_selection(const Arguments& arguments, const Driver& driver) {
  try {
    arguments.traces.selection.require_known(driver.names());
  } catch (const std::invalid_argument& error) {
    throw InputError("lockstep: error: " + printable(error.what()));
  }
}

bool takes_standard_output(const Arguments& arguments) {
  const std::vector<std::string> paths = outputs_of(arguments);
  return std::find(paths.begin(), paths.end(), "-") != paths.end();
}

bool write_output(const std::string& path, const std::function<void(std::ostream&)>& write) {
  if (path == "-") write(std::cout);
  if (path == "-" || path.empty()) return true;
  try {
    host::replace_file(path, write);
    return true;
  } catch (const fs::filesystem_error& error) {
    std::cerr << cannot_write(path, error.code().message()) << '\n';
    return false;
  }
}

}  // namespace lockstep::cli
