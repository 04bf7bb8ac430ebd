#include "frontend/cli/session.hpp"

#include <unistd.h>

#include <cstdlib>
#include <iostream>
#include <thread>
#include <utility>

#include "frontend/cli/outputs.hpp"
#include "frontend/cli/signals.hpp"
#include "frontend/host/resources.hpp"
#include "frontend/load/load.hpp"
#include "frontend/report/json.hpp"
#include "frontend/source/source.hpp"

namespace lockstep::cli {
namespace {

bool wants_colour() {
  const char* const refusal = std::getenv("NO_COLOR");
  const char* const terminal = std::getenv("TERM");
  return isatty(STDOUT_FILENO) != 0 && (refusal == nullptr || *refusal == '\0') && terminal != nullptr &&
         std::string_view(terminal) != "dumb";
}

}  // namespace

Session::Session(Arguments arguments, std::chrono::steady_clock::time_point start, Stop stop, Ranks* ranks)
    : arguments_(std::move(arguments)),
      start_(start),
      stop_(stop),
      ranks_(ranks),
      style_{arguments_.traces,
             ranks == nullptr && wants_colour()} {  // mpirun passes any output off as a terminal
  Options& options = arguments_.options;
  const Signals& signals = catch_signals();
  options.interrupt = &signals.stop;
  options.save_requests = &signals.saves;
  if (arguments_.timeout && arguments_.command != "compare") {  // there, each side has the whole time
    options.deadline = host::deadline_after(start, std::chrono::duration<double>(*arguments_.timeout));
  }
  for (const auto& [name, value] : arguments_.read.constants)
    options.identity["-D " + name] = std::to_string(value);
  for (const std::string& formula : arguments_.read.formulas) {
    std::string& all = options.identity["--formula"];
    all += (all.empty() ? "" : " ; ") + formula;
  }
  const std::string& name = arguments_.side_of.empty() ? arguments_.model : arguments_.side_of;
  setup_ = {name == "-" ? "<stdin>" : name,
            arguments_.read.constants,
            options.ears,
            options.reduce,
            options.fairness,
            options.threads};
}

report::Usage Session::usage() const {
  report::Usage usage{std::chrono::duration<double>(std::chrono::steady_clock::now() - start_).count(),
                      host::peak_resident_bytes()};
  if (ranks_ != nullptr) usage.ranks = ranks_->usage();
  for (const report::RankUsage& rank : usage.ranks)
    usage.peak_rss_bytes = std::max(usage.peak_rss_bytes, rank.peak_rss_bytes);
  return usage;
}

host::Watchdog Session::watch() {
  return host::Watchdog(options(), [this](const Halted& halted) {
    // A launcher kills all ranks when one exits, and the first has yet to report.
    if (ranks_ != nullptr && !ranks_->is_first()) std::this_thread::sleep_for(std::chrono::seconds(2));
    _exit(static_cast<int>(conclude(stop_(*this, halted.what()))));
  });
}

const std::string& Session::model_bytes() {
  if (!bytes_) {
    // A file that is not there is reported as such, whatever its name; standard input is not waited for.
    if (arguments_.model == "-" && arguments_.side_of.empty()) format_of("-", arguments_.format);
    const host::Watchdog watchdog = watch();
    const bool shared = ranks_ != nullptr && arguments_.model == "-" &&
                        (options().cluster != nullptr || !arguments_.side_of.empty());
    bytes_ = shared ? ranks_->standard_input() : read_bytes(arguments_.model);
  }
  return *bytes_;
}

std::unique_ptr<Model> Session::load_model() {
  std::unique_ptr<Model> model = load_model(arguments_.read.constants);
  bytes_.reset();
  return model;
}

std::unique_ptr<Model> Session::load_model(const std::map<std::string, std::int64_t>& constants) {
  const std::string& bytes = model_bytes();
  const Format format = format_of(setup_.model, arguments_.format);
  std::unique_ptr<Model> model;
  {
    const host::Watchdog watchdog = watch();
    ReadOptions read = arguments_.read;
    read.constants = constants;
    read.halt = &watchdog.halt();
    model = load(setup_.model, bytes, format, read);
  }
  setup_.ears = options().ears.value_or(model->default_ears);
  return model;
}

void Session::show_warnings(const Model& model) const {
  for (const Warning& warning : model.warnings) report::write_warning(std::cerr, warning, {});
}

void Session::write_file(const std::string& path, const std::function<void(std::ostream&)>& write) {
  written_ = write_output(path, write) && written_;
}

void Session::print(const std::function<void(report::JsonWriter&)>& members,
                    const std::function<void(std::ostream&)>& text) const {
  if (!arguments_.json) {
    text(takes_standard_output(arguments_) ? std::cerr : std::cout);
    return;
  }
  report::JsonWriter json(std::cout);
  json.object([&] {
    report::add_setup(json, arguments_.command, setup_);
    members(json);
    report::add_usage(json, usage());
  });
  std::cout << '\n';
}

Status Session::conclude(Status status) const {
  if (!std::cout.flush()) std::cerr << "lockstep: error: cannot write to standard output\n";
  return (written_ && std::cout) || status == Status::internal_error ? status : Status::bad_input;
}

}  // namespace lockstep::cli
