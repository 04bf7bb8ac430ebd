#include "frontend/cli/dialogue.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <iomanip>
#include <sstream>

#include "frontend/cli/line_reader.hpp"
#include "frontend/cli/until.hpp"
#include "frontend/cli/walk_printer.hpp"
#include "frontend/source/diagnostics.hpp"
#include "frontend/source/nearest.hpp"
#include "frontend/source/unicode.hpp"

namespace lockstep::cli {
namespace {

constexpr std::uint64_t kDefaultLimit = 100'000;  // steps of one `until`
constexpr std::size_t kMostTracesNamed = 20;
constexpr const char* kBlanks = " \t";
constexpr const char* kGreeting =
    "Type a number to take that step, or Enter for the first. `set NAME=VALUE` fixes an input,\n"
    "`until CONDITION` runs on, `print EXPRESSION` evaluates, `help` lists all commands, `q` quits.\n";

std::string trimmed(const std::string& text) {
  const std::size_t first = text.find_first_not_of(kBlanks);
  return first == std::string::npos ? "" : text.substr(first, text.find_last_not_of(kBlanks) + 1 - first);
}

// Double quotes keep spaces in a word.
std::vector<std::string> words_in(const std::string& text) {
  std::istringstream in(text);
  std::vector<std::string> words;
  for (std::string word; in >> std::quoted(word);) words.push_back(word);
  return words;
}

// The same, with `a = 1` as one word, and without the commas between words.
std::vector<std::string> assignments_in(const std::string& text) {
  std::vector<std::string> words;
  for (std::string word : words_in(text)) {
    if (word.ends_with(',')) word.pop_back();
    if (!words.empty() && (word.starts_with('=') || words.back().ends_with('='))) {
      words.back() += word;
    } else if (!word.empty()) {
      words.push_back(word);
    }
  }
  return words;
}

class Dialogue {
 public:
  Dialogue(Simulation& simulation, report::TraceStyle style, std::mt19937_64& random, std::ostream& out)
      : simulation_(simulation),
        style_(std::move(style)),
        random_(random),
        out_(out),
        printer_(simulation, inputs_, style_, out),
        reader_(
            out, [this](std::string_view before) { return completions(before); }, simulation.halt()) {}

  void run(const std::optional<Simulation::Loaded>& loaded) {
    out_ << kGreeting;
    if (loaded) introduce(*loaded);
    arrive();
    while (!finished_) {
      const std::optional<std::string> line = reader_.read();
      if (!line) return void(out_ << '\n');
      try {
        obey(trimmed(*line));
      } catch (const std::invalid_argument& error) {
        out_ << printable(error.what()) << '\n';
      } catch (const InputError& error) {
        report::write_fault(out_, {error.what(), nullptr}, {});
      } catch (const ModelFault& error) {  // at the start of the model that a loaded result asks for
        report::write_fault(out_, {error.what(), nullptr}, {});
      }
    }
  }

 private:
  struct Command {
    std::string_view name;
    std::string_view key;
    std::string_view operands;  // in brackets if they may be left out
    std::string_view help;
    void (Dialogue::*run)(const std::string& operands);
  };

  static std::span<const Command> commands() {
    using D = Dialogue;
    static constexpr auto kCommands = std::to_array<Command>({
        {"more", "m", "", "List more choices", &D::more},
        {"random", "r", "[N]", "Take N steps at random", &D::wander},
        {"until", "", "CONDITION", "Go on until this is true: as recorded, then at random", &D::until},
        {"undo", "u", "[N]", "Go back N steps", &D::undo},
        {"next", "n", "[N]", "Go on by N recorded steps", &D::next},
        {"goto", "g", "STEP", "Go to a recorded step; any step taken there branches off", &D::go_to},
        {"set", "s", "NAME=VALUE...", "Fix inputs from now on; `a` and `!a` for Booleans", &D::set},
        {"unset", "", "[NAME...]", "Free these inputs, or all", &D::unset},
        {"inputs", "i", "", "List the inputs and their values", &D::list_inputs},
        {"print", "p", "[EXPRESSION]", "Evaluate it here, or print the whole state", &D::print},
        {"trace", "t", "", "Print the trace so far", &D::trace},
        {"show", "", "NAME...", "Print these; `show *` for all", &D::show},
        {"hide", "", "NAME...", "Leave these out of what is printed", &D::hide},
        {"load", "", "FILE [TRACE]", "Take a trace from what --json printed", &D::load},
        {"seed", "", "N", "Make the random steps repeatable", &D::seed},
        {"limit", "", "N", "Let `until` give up after N random steps", &D::limit},
        {"help", "h", "", "List the commands", &D::help},
        {"quit", "q", "", "End, and write what the options ask for", &D::quit},
    });
    return kCommands;
  }

  void obey(const std::string& line) {
    const std::string verb = line.substr(0, line.find_first_of(kBlanks));
    const std::string operands = trimmed(line.substr(verb.size()));
    if (verb.starts_with('#')) return;
    if (verb.find_first_not_of("0123456789") == std::string::npos) return take(verb.empty() ? "1" : verb);
    NearestName nearest(verb);
    for (const Command& command : commands()) {
      nearest.consider(command.name);
      if (verb != command.name && verb != command.key) continue;
      if (operands.empty() && !command.operands.empty() && !command.operands.starts_with('['))
        throw std::invalid_argument(fmt::format("write `{} {}`", command.name, command.operands));
      return (this->*command.run)(operands);
    }
    throw std::invalid_argument(quote(verb) + " is not a command" +
                                (nearest.best().empty() ? "; `help` lists them" : nearest.hint()));
  }

  std::vector<std::string> completions(std::string_view before) {
    const std::vector<std::string> typed = words_in(std::string(before));
    std::vector<std::string> words;
    if (typed.empty()) {
      for (const Command& command : commands()) words.emplace_back(command.name);
    } else if (typed[0] == "set" || typed[0] == "s" || typed[0] == "unset") {
      for (const Input& input : walk().driver().inputs()) words.push_back(input.name);
    } else if (typed[0] != "load") {
      words = walk().driver().names();
    }
    return words;
  }

  Walk& walk() { return simulation_.walk(); }
  static std::uint64_t times(const std::string& count) {
    return count.empty() ? 1 : parse_count(count, 1, kMostMoves);
  }

  // A model's only initial state needs no choosing.
  void arrive() {
    if (walk().length() == 0 && walk().choices() == 1) {
      const bool is_recorded =
          walk().recorded() != 0 && walk().segment(0, 1).states == walk().segment_to(0).states;
      is_recorded ? walk().stand_at(1) : walk().take(0);
    }
    printer_.position();
  }

  void take(const std::string& number) {
    if (walk().choices() != 0) walk().take(parse_count(number, 1, walk().choices()) - 1);
    arrive();
  }

  void wander(const std::string& count) {
    for (std::uint64_t n = times(count); n != 0 && !reader_.interrupted() && walk().take_any(random_);) --n;
    arrive();
  }

  void until(const std::string& condition) {
    const std::size_t start = walk().length();
    const UntilEnd end = run_until(walk(), simulation_.expression(condition), random_,
                                   {limit_, inputs_.empty(), [&] { return reader_.interrupted(); }});
    const std::string steps = report::show_count(walk().length() - start, "step");
    if (end == UntilEnd::met) {
      out_ << "True after " << steps << ".\n";
    } else {
      out_ << "Not true in " << steps
           << (end == UntilEnd::interrupted ? "; interrupted"
               : end == UntilEnd::limit     ? "; `limit N` allows more"
               : end == UntilEnd::no_step   ? ", and there is no further step"
               : inputs_.empty()            ? ", and the state can no longer change"
                                            : ", and with what is set the state can no longer change")
           << ".\n";
    }
    arrive();
  }

  void undo(const std::string& count) {
    walk().stand_at(walk().length() - std::min<std::uint64_t>(times(count), walk().length()));
    arrive();
  }

  void next(const std::string& count) {
    if (walk().length() == walk().recorded())
      throw std::invalid_argument("no later step is recorded; a number or Enter takes one");
    walk().stand_at(std::min<std::uint64_t>(walk().length() + times(count), walk().recorded()));
    arrive();
  }

  void go_to(const std::string& step) {
    if (walk().recorded() == 0) throw std::invalid_argument("no step is recorded yet");
    walk().stand_at(parse_count(step, 0, walk().recorded() - 1) + 1);
    arrive();
  }

  void set(const std::string& text) {
    inputs_.set(walk().driver(), assignments_in(text));
    apply_inputs();
  }

  void unset(const std::string& text) {
    inputs_.unset(walk().driver(), assignments_in(text));
    apply_inputs();
  }

  void apply_inputs() {
    walk().set(inputs_.settings(walk().driver()));
    printer_.position();
  }

  void print(const std::string& expression) {
    if (walk().length() == 0) throw std::invalid_argument("choose an initial state first");
    expression.empty() ? printer_.state({}) : printer_.value(expression);
  }

  void show(const std::string& text) { select(text, true); }
  void hide(const std::string& text) { select(text, false); }

  void select(const std::string& text, bool shows) {
    report::Selection added;
    for (const std::string& word : words_in(text)) {
      for (const std::string& pattern : report::patterns_in(word)) added.add({pattern, shows});
    }
    added.require_known(walk().driver().names());
    for (const report::Selection::Rule& rule : added.rules()) style_.selection.add(rule);
    printer_.position();
  }

  void load(const std::string& text) {
    const std::vector<std::string> words = words_in(text);
    if (words.empty() || words.size() > 2)
      throw std::invalid_argument("write `load FILE [TRACE]`, with a name that has spaces in double quotes");
    introduce(simulation_.load(words[0], words.size() == 2 ? words[1] : ""));
    inputs_ = {};
    arrive();
  }

  void introduce(Simulation::Loaded loaded) {
    out_ << printable(fmt::format("Loaded {}: steps 0 to {}", quote(loaded.name), loaded.steps - 1))
         << (loaded.loop ? fmt::format(", and step {} is step {} again", loaded.steps, *loaded.loop) : "")
         << ". `goto STEP` moves along it.\n";
    if (loaded.others.size() > kMostTracesNamed) {
      loaded.others.resize(kMostTracesNamed);
      loaded.others.emplace_back("...");
    }
    if (!loaded.others.empty()) report::write_row(out_, "The file also has:", loaded.others);
  }

  void help(const std::string& /*operands*/) {
    out_ << fmt::format("  {:24}{}\n", "a number, or Enter", "Take that choice, or the first");
    for (const Command& command : commands()) {
      out_ << fmt::format("  {:1}{} {:21}{}\n", command.key, command.key.empty() ? ' ' : ',',
                          fmt::format("{} {}", command.name, command.operands), command.help);
    }
  }

  void more(const std::string& /*operands*/) { printer_.more_choices(); }
  void list_inputs(const std::string& /*operands*/) { printer_.inputs(); }
  void trace(const std::string& /*operands*/) { report::write_trace(out_, walk().describe(), style_); }
  void seed(const std::string& number) { random_.seed(parse_count(number, 0, UINT64_MAX)); }
  void limit(const std::string& count) { limit_ = times(count); }
  void quit(const std::string& /*operands*/) { finished_ = true; }

  Simulation& simulation_;
  report::TraceStyle style_;
  std::mt19937_64& random_;
  std::ostream& out_;
  SetInputs inputs_;
  WalkPrinter printer_;
  LineReader reader_;
  std::uint64_t limit_ = kDefaultLimit;
  bool finished_ = false;
};

}  // namespace

void run_dialogue(Simulation& simulation, const std::optional<Simulation::Loaded>& loaded,
                  report::TraceStyle style, std::mt19937_64& random, std::ostream& out) {
  Dialogue(simulation, std::move(style), random, out).run(loaded);
}

}  // namespace lockstep::cli
