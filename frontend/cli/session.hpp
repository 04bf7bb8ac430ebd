// What the commands share: the limits, the model, and the way that results are printed.
#pragma once

#include <chrono>
#include <functional>
#include <memory>
#include <ostream>
#include <string>

#include "frontend/cli/arguments.hpp"
#include "frontend/cli/ranks.hpp"
#include "frontend/cli/status.hpp"
#include "frontend/host/watchdog.hpp"
#include "frontend/report/json_writer.hpp"
#include "frontend/report/text.hpp"

namespace lockstep::cli {

class Session {
 public:
  // Reports that a limit has ended the command.
  using Stop = Status (*)(Session&, const std::string& reason);

  Session(Arguments arguments, std::chrono::steady_clock::time_point start, Stop stop, Ranks* ranks);

  [[nodiscard]] const Arguments& arguments() const { return arguments_; }
  [[nodiscard]] const Options& options() const { return arguments_.options; }
  [[nodiscard]] const report::Setup& setup() const { return setup_; }
  [[nodiscard]] report::Setup& setup() { return setup_; }
  [[nodiscard]] const report::TextStyle& style() const { return style_; }
  [[nodiscard]] report::Usage usage() const;
  [[nodiscard]] Ranks* ranks() const { return ranks_; }

  // Before a result is printed. Throws if another rank has met an error.
  void await_other_ranks(std::uint64_t states_stored = 0) const {
    if (ranks_ != nullptr) ranks_->end_run(states_stored);
  }

  // Guards work outside the engine. If that work ignores a limit, the watchdog reports the stop and ends
  // the process, so nothing may be written to standard output while it lives.
  [[nodiscard]] host::Watchdog watch();

  // The model's file, read once.
  const std::string& model_bytes();

  // With the constants of the command line. The file's bytes are let go, to leave the memory to the run.
  std::unique_ptr<Model> load_model();
  std::unique_ptr<Model> load_model(const std::map<std::string, std::int64_t>& constants);

  // On standard error, for commands whose results have no place for them.
  void show_warnings(const Model& model) const;

  void write_file(const std::string& path, const std::function<void(std::ostream&)>& write);

  // The command's result, in one form or the other. `members` come between the set-up and the usage.
  void print(const std::function<void(report::JsonWriter&)>& members,
             const std::function<void(std::ostream&)>& text) const;

  // `status`, unless some output could not be written.
  [[nodiscard]] Status conclude(Status status) const;

 private:
  Arguments arguments_;
  std::chrono::steady_clock::time_point start_;
  Stop stop_;
  Ranks* ranks_;
  report::Setup setup_;
  report::TextStyle style_;
  std::optional<std::string> bytes_;
  bool written_ = true;
};

}  // namespace lockstep::cli
