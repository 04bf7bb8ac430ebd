// `lockstep simulate`.
#include <fmt/core.h>
#include <unistd.h>

#include <algorithm>
#include <iostream>
#include <sstream>

#include "frontend/cli/commands.hpp"
#include "frontend/cli/outputs.hpp"
#include "frontend/cli/walk.hpp"
#include "frontend/report/json.hpp"
#include "frontend/report/vcd.hpp"
#include "frontend/source/unicode.hpp"

namespace lockstep::cli {
namespace {

constexpr std::uint64_t kDefaultMoves = 20;
constexpr std::size_t kChoicesOnPage = 16;
constexpr const char* kKeys =
    "Type a number to take that step, or Enter for the first. `u` undoes a step, `r` takes one at random\n"
    "(`u 5` and `r 5` do it five times), `m` lists more choices, `t` shows the trace, `q` quits.\n";

const char* dead_end(const Walk& walk) {
  return walk.length() == 0 ? "The model has no initial state.\n"
                            : "Deadlock: this state has no successor.\n";
}

class Dialogue {
 public:
  Dialogue(Walk& walk, std::ostream& out, std::mt19937_64& random)
      : walk_(walk), out_(out), random_(random) {}

  void run() {
    out_ << kKeys;
    if (walk_.choices() == 1) walk_.take(0);
    show_state();
    for (std::string line; out_ << "> " << std::flush, std::getline(std::cin, line);) {
      if (isatty(STDIN_FILENO) == 0) out_ << printable(line) << '\n';
      std::string verb = "1";
      std::string count = "1";
      std::istringstream(line) >> verb >> count;
      if (verb == "q" || verb == "quit") return;
      try {
        obey(verb, count);
      } catch (const std::invalid_argument& error) {
        out_ << printable(error.what()) << '\n';
      }
    }
    out_ << '\n';
  }

 private:
  void obey(const std::string& verb, const std::string& count) {
    const auto times = [&] { return parse_count(count, 1, kMostMoves); };
    if (verb == "m" || verb == "more") return show_choices();
    if (verb == "t" || verb == "trace")
      return report::write_trace(out_, walk_.describe(), report::Folding::folded);
    if (verb == "r" || verb == "random") {
      walk_.wander(times(), random_);
    } else if (verb == "u" || verb == "undo") {
      for (std::uint64_t n = times(); n != 0 && walk_.length() != 0; --n) walk_.undo();
      if (walk_.length() == 0 && walk_.choices() == 1) walk_.take(0);
    } else if (verb.find_first_not_of("0123456789") != std::string::npos) {
      out_ << kKeys;
      return;
    } else if (walk_.choices() != 0) {
      walk_.take(parse_count(verb, 1, walk_.choices()) - 1);
    }
    show_state();
  }

  void show_state() {
    if (walk_.length() != 0) {
      const Trace now = walk_.describe(walk_.length() - 1);
      report::write_row(out_, fmt::format("step {}:", walk_.length() - 1),
                        report::changes(now, nullptr, now.steps[0]));
    }
    if (walk_.choices() == 0) out_ << dead_end(walk_);
    listed_ = 0;
    show_choices();
  }

  void show_choices() {
    if (listed_ == walk_.choices()) listed_ = 0;
    for (const std::size_t end = std::min(listed_ + kChoicesOnPage, walk_.choices()); listed_ < end;
         ++listed_) {
      const Trace move = walk_.describe(std::max<std::size_t>(walk_.length(), 1) - 1, listed_);
      const Trace::Step* const from = move.steps.size() > 1 ? &move.steps.front() : nullptr;
      const std::vector<std::string> inputs = report::inputs_of(move, move.steps[0]);
      std::vector<std::string> words = report::changes(move, from, move.steps.back());
      if (words.empty()) words.emplace_back("(no change)");
      words.insert(words.end(), inputs.begin(), inputs.end());
      report::write_row(out_, fmt::format("{:5})", listed_ + 1), words);
    }
    if (listed_ < walk_.choices()) {
      out_ << fmt::format("  and {}{} more\n", walk_.choices() == Walk::kMostChoices ? "at least " : "",
                          walk_.choices() - listed_);
    }
  }

  Walk& walk_;
  std::ostream& out_;
  std::mt19937_64& random_;
  std::size_t listed_ = 0;
};

}  // namespace

Status run_simulate(Session& session) {
  const Arguments& arguments = session.arguments();
  const std::unique_ptr<Model> model = session.load_model();
  session.show_warnings(*model);
  const bool by_hand = !arguments.seed && !arguments.steps;
  const std::uint64_t seed = arguments.seed.value_or(std::random_device()());
  std::mt19937_64 random(seed);

  SharedTrace trace;
  std::string ending;
  {
    const host::Watchdog watchdog = session.watch();
    if (const std::unique_ptr<FaultAnalysis> analysis = model->analyse_faults()) {
      if (const auto message = analysis->at_start(watchdog.halt())) throw ModelFault(*message);
    }
    Walk walk(*model, *session.setup().ears, watchdog.halt());
    try {
      if (by_hand) {
        Dialogue(walk, arguments.json || takes_standard_output(arguments) ? std::cerr : std::cout, random)
            .run();
      } else {
        walk.wander(1 + arguments.steps.value_or(kDefaultMoves), random);
      }
    } catch (const ModelFault&) {
      const std::unique_ptr<FaultAnalysis> analysis = model->analyse_faults();
      if (!analysis) throw;
      const SharedTrace walked = share(walk.describe());
      throw ModelFault(analysis->after(*walked, false, watchdog.halt()), walked);
    }
    trace = share(walk.describe());
    if (walk.choices() == 0) ending = dead_end(walk);
  }

  const std::array traces{report::NamedTrace{"simulation", trace}};
  session.write_file(arguments.vcd, [&](auto& out) {
    report::write_vcd(out, std::span(traces).first(trace->steps.empty() ? 0 : 1));
  });
  const auto members = [&](report::JsonWriter& json) {
    if (!by_hand) json.key("seed").number(seed);
    json.key("deadlock").boolean(!ending.empty());
    report::add_trace(json, *trace);
  };
  session.print(members, [&](std::ostream& out) {
    if (by_hand) return;
    out << "A random walk, with --seed " << seed << ":\n";
    report::write_trace(out, *trace, arguments.folding);
    out << ending;
  });
  return Status::success;
}

}  // namespace lockstep::cli
