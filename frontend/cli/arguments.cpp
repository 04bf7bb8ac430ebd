#include "frontend/cli/arguments.hpp"

#include <fmt/core.h>

#include <CLI/App.hpp>
#include <CLI/Config.hpp>
#include <CLI/Formatter.hpp>
#include <algorithm>
#include <filesystem>

#include "frontend/report/report.hpp"
#include "frontend/source/nearest.hpp"
#include "frontend/source/source.hpp"
#include "frontend/source/unicode.hpp"

namespace lockstep::cli {
namespace {

constexpr std::uint64_t kMostThreads = 1024;

constexpr const char* kOverview = R"(Examples:
  lockstep check model.csm                      decide every property
  lockstep check model.csm -D N=5 --html report.html
  lockstep explore model.smv                    count the reachable states
  lockstep compare model.csm --sweep N=2,3,4    see what reduction saves
  lockstep check --help                         the options of a command

Exit status: 0 every property holds, or a command with no verdict finished; 1 a property fails,
or a trace is rejected; 2 bad usage or input; 3 undecided; 4 a fault in Lockstep.)";

bool is_graph_format(const std::string& name) { return name == "dot" || name == "svg" || name == "aut"; }

// Declares the options of one command, a group at a time.
class Command {
 public:
  Command(CLI::App& app, Arguments& arguments, const char* name, const char* job, const char* examples)
      : command_(*app.add_subcommand(name, job)), arguments_(arguments) {
    command_.footer(std::string("Examples:\n") + examples);
    command_
        .add_option("MODEL", arguments_.model,
                    "A .csm, .smv, .sv, .v, .aag or .aig file, or - for standard input")
        ->type_name("");
    const bool replays = std::string_view(name) == "replay";
    command_
        .add_option(replays ? "RESULT" : "FILES", arguments_.read.further_files,
                    replays ? "What --json printed, or - for standard input; after all files of the model"
                            : "The further files of a Verilog design")
        ->type_name("");
    add("-D,--define", "NAME=VALUE", "Override a const or a parameter; repeatable",
        [&read = arguments_.read](const auto& text) {
          const Assignment assignment = parse_assignment(text, false);
          read.constants[assignment.name] = assignment.values[0];
        });
    add_text("--format", "csm|smv|verilog|aiger", "Default: by the extension", arguments_.format);
    add_text("--encoding", "NAME", "Of the model, such as windows-1250. Default: by its bytes",
             arguments_.read.encoding);
    add_text("--top", "NAME", "The top module of a Verilog or SMV model", arguments_.read.top);
    add_flag("--cpp", "Expand an SMV model's macros and #include with the C preprocessor",
             arguments_.read.preprocess);
    add_choice<Ears>("--ears", "Arcs from a state to itself. Default: drop for .csm, else keep",
                     arguments_.options.ears);
    add("--timeout", "SECONDS", "Stop, and report what is known",
        [&timeout = arguments_.timeout](const auto& text) { timeout = parse_seconds(text); });
    add("--memory", "SIZE", "A cap on peak resident memory, such as 512M. Default: most of what is free",
        [&options = arguments_.options](const auto& text) { options.memory = parse_size(text); });
    add("--threads", "N", "Default: the cores that this process may use",
        [&options = arguments_.options](const auto& text) {
          options.threads = static_cast<unsigned>(parse_count(text, 1, kMostThreads));
        });
    add_flag("--json", "Print one JSON object and nothing else", arguments_.json);
  }

  Command& with_properties() {
    with_formulas();
    add_choice<Reduce>("--reduce",
                       "For the explicit engine. Default: auto. The choice never changes a verdict",
                       arguments_.reduce);
    return *this;
  }

  Command& with_formulas() {
    add("--property", "NAME", "Only this property or family; repeatable",
        [&names = arguments_.properties](const auto& text) { names.push_back(text); });
    add("--formula", "TEXT", "This formula instead of the file's properties; repeatable",
        [&read = arguments_.read](const auto& text) { read.formulas.push_back(text); });
    add_choice<Fairness>("--fairness", "Default: none", arguments_.options.fairness);
    return *this;
  }

  Command& with_engine() {
    add_choice<EngineChoice>("--engine", "Default: auto, a race of all; with --reduce, explicit",
                             arguments_.engine);
    return *this;
  }

  Command& with_spilling() {
    return add_text("--spill-dir", "DIR",
                    "For what does not fit in memory. Default: a temporary folder on disk",
                    arguments_.options.spill_dir);
  }

  Command& with_checkpoints() {
    add_text("--checkpoint", "DIR", "Save the run here, at intervals and when it is stopped",
             arguments_.options.checkpoint_dir);
    add("--checkpoint-interval", "SECONDS", "Between two checkpoints. Default: 600",
        [&options = arguments_.options](const auto& text) {
          options.checkpoint_interval = std::chrono::duration<double>(parse_seconds(text));
        });
    add_text("--resume", "DIR", "Go on from this checkpoint", arguments_.options.resume_dir);
    return add_text("--continue", "DIR", "Resume from DIR if it has a checkpoint, else start; save there",
                    arguments_.continue_dir);
  }

  Command& with_traces() {
    command_.add_flag_callback(
        "--full-trace", [&folding = arguments_.traces.folding] { folding = report::Folding::every_step; },
        "List every step of a trace, quiet ones too");
    add_selection("--show", "Print only these in traces, such as `Queue,full`; * is any text", true);
    add_selection("--hide", "Leave these out of traces, and fold the steps that change nothing else", false);
    return add_text("--vcd", "FILE", "Write the traces as waveforms, for GTKWave", arguments_.vcd);
  }

  Command& with_page() {
    return add_text("--html", "FILE", "Write a self-contained report", arguments_.html);
  }

  // `take` is called with each value, and may throw std::invalid_argument.
  CLI::Option* add(const std::string& names, const std::string& value, const std::string& help,
                   const std::function<void(const std::string&)>& take) {
    const auto take_all = [=](const CLI::results_t& texts) {
      try {
        std::for_each(texts.begin(), texts.end(), take);
      } catch (const std::invalid_argument& error) {
        throw CLI::ValidationError(names.substr(0, names.find(',')), error.what());
      }
      return true;
    };
    return command_.add_option(names, take_all, help)->type_name(value)->take_all();
  }

  template <class Target>
  Command& add_text(const char* names, const char* value, const char* help, Target& target) {
    add(names, value, help, [&target](const std::string& text) {
      if (text.empty()) throw std::invalid_argument("the value is empty");
      target = text;
    });
    return *this;
  }

  Command& add_flag(const char* name, const char* help, bool& target) {
    command_.add_flag_callback(
        name, [&target] { target = true; }, help);
    return *this;
  }

  CLI::App& app() { return command_; }

 private:
  // Their order matters, so each is taken as it is read.
  void add_selection(const char* name, const char* help, bool shows) {
    add(name, "NAMES", help, [&selection = arguments_.traces.selection, shows](const std::string& list) {
      const std::vector<std::string> patterns = report::patterns_in(list);
      if (patterns.empty()) throw std::invalid_argument("the value is empty");
      for (const std::string& pattern : patterns) selection.add({pattern, shows});
    })->trigger_on_parse();
  }

  template <class Choice, class Target>
  void add_choice(const char* name, const char* help, Target& target) {
    std::string words;
    for (const std::string_view word : report::kWords<Choice>) words.append(words.empty() ? "" : "|") += word;
    add(name, words, help, [&target, words](const std::string& text) {
      const auto choice = report::choice_named<Choice>(text);
      if (!choice) throw std::invalid_argument(fmt::format("`{}` is not one of {}", text, words));
      target = *choice;
    });
  }

  CLI::App& command_;
  Arguments& arguments_;
};

void declare_commands(CLI::App& app, Arguments& a) {
  Command check(app, a, "check", "Decide the model's properties",
                "  lockstep check model.csm --property served --vcd trace.vcd\n"
                "  lockstep check model.smv --formula 'AG (request -> AF grant)'\n"
                "  lockstep check circuit.aig --witness witness.txt\n"
                "  lockstep check big.csm --memory 4G --checkpoint saved");
  check.with_properties().with_engine().add_flag(
      "--cross-check", "Have each engine decide the properties, and compare", a.options.cross_check);
  check.with_spilling().with_checkpoints().with_traces().with_page();
  check.add_text("--witness", "FILE", "Write the standard AIGER witness", a.witness);
  check.add_text("--junit", "FILE", "Write the verdicts as JUnit XML, for CI", a.junit);
  check.app().add_option("--side-of", a.side_of)->group("");

  Command(app, a, "explore", "Count the states and arcs of the full graph",
          "  lockstep explore model.csm -D N=6 --json")
      .with_engine()
      .with_spilling()
      .with_checkpoints()
      .app()
      .add_option("--side-of", a.side_of)
      ->group("");

  Command compare(app, a, "compare", "Check with and without reduction and measure what was saved",
                  "  lockstep compare model.csm --property served --html savings.html\n"
                  "  lockstep compare model.csm --sweep N=2,3,4 --csv savings.csv");
  compare.with_properties().with_spilling().with_page();
  compare
      .add("--sweep", "NAME=1,2,4", "Repeat for each value of a const",
           [&a](const auto& text) { a.sweep = parse_assignment(text, true); })
      ->multi_option_policy(CLI::MultiOptionPolicy::Throw);
  compare
      .add("--csv", "", "Write the table as CSV, to standard output or to the FILE that follows",
           [&a](const std::string& text) { a.csv = text.empty() ? "-" : text; })
      ->type_size(0, 1);

  Command(app, a, "reduce", "Write the reduced graph, to look at or to hand to another tool",
          "  lockstep reduce model.csm --property served --show-skipped -o graph.svg\n"
          "  lockstep reduce model.csm --quotient --to aut")
      .with_properties()
      .with_spilling()
      .add_text("-o,--output", "FILE", "Default: standard output", a.graph)
      .add_text("--to", "dot|svg|aut", "Default: by the output's extension, else dot", a.graph_format)
      .add_flag("--show-skipped", "Add the skipped states, in grey", a.draw.show_skipped)
      .add_flag("--minimal", "Repeat the rule until nothing more applies", a.draw.minimal)
      .add_flag("--quotient", "The stuttering-bisimulation quotient, divergence included", a.draw.quotient);

  Command(app, a, "export", "Write the model and its properties for another checker",
          "  lockstep export model.csm --to smv -o model.smv\n"
          "  lockstep export model.csm --property safe -o model.aig")
      .with_formulas()
      .add_text("-o,--output", "FILE", "Default: standard output", a.graph)
      .add_text("--to", "smv|aiger",
                "Default: by the output's extension. AIGER is binary in an .aig file, else text",
                a.graph_format);

  Command simulate(app, a, "simulate", "Step through the model, by hand or at random",
                   "  lockstep simulate model.csm\n"
                   "  lockstep simulate model.csm --load result.json --hide Clock\n"
                   "  lockstep simulate model.csm --seed 7 --steps 100 --vcd walk.vcd");
  simulate.with_traces();
  simulate.add_text("--load", "FILE", "Start with a trace from what --json printed", a.result);
  simulate.add_text("--trace", "NAME", "Which trace to load. Default: the first counterexample",
                    a.trace_name);
  simulate.add("--seed", "N", "Walk at random; the same seed gives the same walk",
               [&a](const auto& text) { a.seed = parse_count(text, 0, UINT64_MAX); });
  simulate.add("--steps", "N", "The moves of a random walk. Default: 20",
               [&a](const auto& text) { a.steps = parse_count(text, 0, kMostMoves); });

  const Command replay(app, a, "replay", "Confirm that the traces of a saved result are paths of the model",
                       "  lockstep check model.csm --json > result.json\n"
                       "  lockstep replay model.csm result.json");
}

// What is wrong with the first word, or with the first option that the command lacks.
std::optional<std::string> stray_word(CLI::App& app, const std::string& first) {
  const auto chosen = app.get_subcommands();
  if (chosen.empty()) {
    if (first.starts_with('-')) return "name a command first, as in `lockstep check MODEL`";
    NearestName nearest(first);
    for (const CLI::App* command : app.get_subcommands({})) nearest.consider(command->get_name());
    return fmt::format("`{}` is not a command{}", first,
                       nearest.best().empty() ? "; the usual one is `lockstep check MODEL`" : nearest.hint());
  }
  for (const std::string& word : chosen[0]->remaining()) {
    if (!word.starts_with('-') || word == "--") continue;
    const std::string name = word.substr(0, word.find('='));
    NearestName nearest(name);
    for (const CLI::Option* option : chosen[0]->get_options()) {
      if (option->nonpositional()) nearest.consider(option->get_name());
    }
    return fmt::format("`{}` has no option `{}`{}", chosen[0]->get_name(), name, nearest.hint());
  }
  return std::nullopt;
}

// For a command line that could not be parsed.
std::string junit_file_in(std::span<const std::string> words) {
  std::string file;
  for (std::size_t i = 0; i < words.size(); ++i) {
    if (words[i].starts_with("--junit=")) file = words[i].substr(words[i].find('=') + 1);
    if (words[i] == "--junit" && i + 1 < words.size() && !words[i + 1].starts_with("--")) file = words[i + 1];
  }
  return file;
}

// The rules that involve more than one option. Throws std::invalid_argument.
void settle(Arguments& a) {
  const auto demand = [](bool condition, const char* complaint) {
    if (!condition) throw std::invalid_argument(complaint);
  };
  if (a.model.empty() && !a.csv.empty() && a.csv != "-") a.model = std::exchange(a.csv, "-");  // --csv MODEL
  demand(!a.model.empty(), "name a model");
  demand(a.properties.empty() || a.read.formulas.empty(),
         "--formula replaces the file's properties, so it cannot go with --property");
  if (!a.continue_dir.empty()) {
    demand(a.options.checkpoint_dir.empty() && a.options.resume_dir.empty(),
           "--continue stands for both --checkpoint and --resume, so it goes with neither");
    a.options.checkpoint_dir = a.options.resume_dir = a.continue_dir;
    a.options.resume_if_saved = true;
  }
  a.options.reduce = a.reduce.value_or(Reduce::automatic);
  const bool races = !a.reduce && (a.command == "check" || a.command == "explore");
  a.options.engine = a.engine.value_or(races ? EngineChoice::automatic : EngineChoice::explicit_states);
  demand(a.command != "explore" || a.engine != EngineChoice::sat,
         "the SAT engines cannot count states; use --engine bdd");
  if (a.command == "replay") {
    demand(!a.read.further_files.empty(), "name the saved result after the model");
    a.result = a.read.further_files.back();
    a.read.further_files.pop_back();
    demand(a.model != "-" || a.result != "-", "the model and the result cannot both be standard input");
  }
  if (a.command == "simulate") {
    demand(a.model != "-" || a.seed || a.steps,
           "stepping by hand needs standard input; name a file, or give --seed");
    demand(a.trace_name.empty() || !a.result.empty(), "--trace names a trace in the file of --load");
  }
  if (a.sweep) demand(!a.read.constants.contains(a.sweep->name), "-D and --sweep set the same const");
  if (a.command != "reduce" && a.command != "export") return;

  const std::string extension = CLI::detail::to_lower(std::filesystem::path(a.graph).extension().string());
  if (a.graph.empty() && !a.json) a.graph = "-";
  if (a.command == "export") {
    if (a.graph_format.empty())
      a.graph_format = extension == ".aig" || extension == ".aag" ? "aiger"
                       : extension == ".smv"                      ? "smv"
                                                                  : "";
    demand(a.graph_format == "smv" || a.graph_format == "aiger", "choose --to smv or --to aiger");
    if (a.graph_format == "aiger" && extension == ".aig") a.graph_format = "aig";
    return;
  }
  if (is_graph_format(a.format) && a.graph_format.empty()) a.graph_format = std::exchange(a.format, "");
  if (a.graph_format.empty())
    a.graph_format = extension.empty() || extension == ".gv" ? "dot" : extension.substr(1);
  demand(is_graph_format(a.graph_format), "a graph is written as dot, svg or aut; choose one with --to");
  demand(!a.draw.show_skipped || a.graph_format != "aut", "an .aut file cannot mark skipped states");
}

}  // namespace

std::optional<std::string> parse_arguments(std::span<const std::string> words, Arguments& arguments) {
  CLI::App app("Lockstep: a model checker for synchronous systems.", "lockstep");
  app.get_formatter()->column_width(32);
  app.get_formatter()->label("SUBCOMMAND", "COMMAND");
  app.set_version_flag("--version", "lockstep " LOCKSTEP_VERSION "\n");
  app.require_subcommand(1);
  app.get_formatter()->label("Positionals", "Arguments");
  app.group("Commands");
  declare_commands(app, arguments);
  app.footer(kOverview);
  if (words.empty()) throw InputError(app.help());

  std::string complaint;
  try {
    std::vector<std::string> reversed(words.rbegin(), words.rend());
    if (words[0] == "help") {
      reversed.pop_back();
      reversed.insert(reversed.begin(), "--help");
    }
    app.parse(reversed);
    arguments.command = app.get_subcommands()[0]->get_name();
    settle(arguments);
    return std::nullopt;
  } catch (const CLI::CallForHelp&) {
    return app.help();
  } catch (const CLI::CallForVersion& version) {
    return version.what();
  } catch (const CLI::ParseError& error) {
    complaint = stray_word(app, words[0]).value_or(error.what());
  } catch (const std::invalid_argument& error) {
    complaint = error.what();
  }
  arguments.json = std::find(words.begin(), words.end(), "--json") != words.end();
  arguments.junit = junit_file_in(words);
  const auto chosen = app.get_subcommands();
  throw InputError(fmt::format("lockstep: error: {}\nSee `lockstep {}--help`.", printable(complaint),
                               chosen.empty() ? "" : chosen[0]->get_name() + " "));
}

}  // namespace lockstep::cli
