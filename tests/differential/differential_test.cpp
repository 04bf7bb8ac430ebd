// Compares every mode of the product with the naive checker, on seeded random models.
//
// For a longer run, LOCKSTEP_SCALE multiplies the number of cases and LOCKSTEP_SEED moves the first seed.
#include <fmt/format.h>
#include <tbb/global_control.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <filesystem>
#include <set>
#include <sstream>

#include "engine/verify.hpp"
#include "frontend/aiger/read.hpp"
#include "frontend/csm/read.hpp"
#include "frontend/export/write.hpp"
#include "frontend/smv/read.hpp"
#include "tests/differential/evidence.hpp"
#include "tests/differential/generate.hpp"
#include "tests/differential/shortcuts.hpp"
#include "tests/differential/tuning.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/ranks.hpp"

namespace naive {
namespace {

using lockstep::Options;
using lockstep::Reduce;

constexpr std::array kModes{Reduce::automatic, Reduce::none, Reduce::paper, Reduce::paper_offline};

// The SAT engines, and ranks, take only some formulas, and say why not.
bool is_left_open(const lockstep::PropertyResult& result, const Options& options) {
  return lockstep::testing::is_refused_by_ranks(result) ||
         (options.engine == lockstep::EngineChoice::sat && result.verdict == lockstep::Verdict::unknown &&
          result.reason.ends_with("try --engine auto"));
}

// One random model, as both checkers hold it.
class Case {
 public:
  struct Size {
    int least;
    int most;
  };

  Case(std::uint64_t seed, Size states) : seed_(seed), dice_(seed) {
    std::optional<Graph> found;
    while (!found || found->size() < states.least) {
      model_ =
          random_model(dice_, states.least > 50 ? dice_.between(2, 4) : dice_.pick({1, 1, 2, 2, 2, 3, 4}));
      found = full_graph(model_, states.most);
    }
    graph_ = std::move(*found);
    add_formulas(dice_, model_, graph_.size(), 4);
    checker_ = std::make_unique<Checker>(model_, graph_);
    product_ = lockstep::csm::read("random.csm", to_csm(model_), {});
  }

  Dice& dice() { return dice_; }
  [[nodiscard]] bool has_fair_lines() const { return to_csm(model_).find("\nfair ") != std::string::npos; }
  [[nodiscard]] std::uint64_t states() const { return graph_.states.size(); }

  Options options(Reduce mode) {
    Options options;
    options.reduce = mode;
    options.threads = dice_.pick({1, 1, 2, 8});
    options.ears = model_.keep_ears ? lockstep::Ears::keep : lockstep::Ears::drop;
    options.fairness = model_.strong_fairness ? lockstep::Fairness::strong : lockstep::Fairness::none;
    if (dice_.percent(75)) shrink(dice_, options.tuning);
    return options;
  }

  // For the runs from now on.
  Options on_ranks(Options options) {
    ranks_ = choose_ranks(dice_, options);
    return options;
  }

  [[nodiscard]] lockstep::CheckResult run(const Options& options) const {
    if (ranks_ > 1) return lockstep::testing::check_on_ranks(ranks_, reader(), options);
    return lockstep::check(*product_, product_->properties, options);
  }

  // What is wrong with the result, with all that it takes to see it again; empty if nothing is.
  std::string fault_in(const lockstep::CheckResult& result, const Options& options) {
    for (std::size_t i = 0; i < model_.properties.size(); ++i) {
      const lockstep::PropertyResult& answer = result.properties.at(i);
      if (is_left_open(answer, options)) continue;
      const bool shortest = options.reduce == Reduce::none && answer.engine != lockstep::EngineKind::ic3;
      const std::string wrong = objection(*checker_, model_.properties[i], answer, shortest);
      if (wrong.empty()) continue;
      return report(fmt::format("{}: {} [{}: {}]", answer.name, wrong, answer.reduction, answer.reason),
                    options);
    }
    return {};
  }

  lockstep::CheckResult check(const Options& options) {
    lockstep::CheckResult result;
    try {
      result = run(options);
    } catch (const std::exception& error) {
      FAIL(report(error.what(), options));
    }
    if (const std::string fault = fault_in(result, options); !fault.empty()) FAIL_CHECK(fault);
    judge_warnings(result, options);
    return result;
  }

  // The names of the properties whose verdict rests on dropped ears.
  const std::set<std::string>& decided_by_ears() {
    if (decided_by_ears_) return *decided_by_ears_;
    decided_by_ears_.emplace();
    if (model_.keep_ears) return *decided_by_ears_;
    Model kept = model_;
    kept.keep_ears = true;
    const Graph graph = full_graph(kept, graph_.size()).value();
    Checker checker(kept, graph);
    for (std::size_t i = 0; i < model_.properties.size(); ++i) {
      if (checker.where(kept.properties[i])[0] != checker_->where(model_.properties[i])[0])
        decided_by_ears_->insert(product_->properties[i].name);
    }
    return *decided_by_ears_;
  }

  // Ears are warned of exactly where they decide, and premises alike in every mode.
  void judge_warnings(const lockstep::CheckResult& result, const Options& options) {
    std::set<std::string> ears;
    std::set<std::string> premises;
    bool traces = true;
    for (const lockstep::Warning& warning : result.warnings) {
      if (warning.kind == "premise") premises.insert(warning.message);
      if (warning.kind != "ears") continue;
      ears.insert(warning.message.substr(0, warning.message.find(' ')));
      const bool by_solver = options.engine != lockstep::EngineChoice::explicit_states &&
                             options.engine != lockstep::EngineChoice::bdd;
      traces = traces && (warning.trace ? can_wait_at_end(*warning.trace) : by_solver);
    }
    if (!premises_) premises_ = premises;
    std::set<std::string> right_ears = decided_by_ears();
    std::set<std::string> right_premises = *premises_;
    for (const lockstep::PropertyResult& each : result.properties) {
      if (!is_left_open(each, options)) continue;
      right_ears.erase(each.name);
      std::erase_if(right_premises,
                    [&](const std::string& text) { return text.starts_with(each.name + ":"); });
    }
    if (ears != right_ears)
      FAIL_CHECK(report(fmt::format("ears are warned of for {}", fmt::join(ears, " ")), options));
    if (!traces) FAIL_CHECK(report("a warning about ears has no trace to one", options));
    if (premises != right_premises)
      FAIL_CHECK(report(fmt::format("other premises in this mode: {} / {}", fmt::join(premises, "; "),
                                    fmt::join(*premises_, "; ")),
                        options));
  }

  [[nodiscard]] bool can_wait_at_end(const lockstep::Trace& trace) const {
    Locals state;
    for (const Automaton& automaton : model_.automata) {
      int local = 0;
      while (automaton.state_name(local) != trace[trace.steps.back().values()[state.size()]]) ++local;
      state.push_back(local);
    }
    bool waits = false;
    for (Bits inputs = 0; inputs < Bits{1} << model_.inputs; ++inputs)
      waits = waits || std::ranges::count(steps(model_, state, inputs), state) != 0;
    const int number = graph_.numbers.at(state);
    return waits && graph_.after[number] != std::vector{number} &&
           !product_->reject(trace, lockstep::Ears::drop, {});
  }

  lockstep::ExploreResult explore(const Options& options) const {
    std::uint64_t arcs = 0;
    std::uint64_t terminal = 0;
    for (int n = 0; n < graph_.size(); ++n) {
      arcs += graph_.after[n].size();
      terminal += graph_.after[n] == std::vector{n} ? 1 : 0;
    }
    lockstep::ExploreResult result = ranks_ > 1
                                         ? lockstep::testing::explore_on_ranks(ranks_, reader(), options)
                                         : lockstep::explore(*product_, options);
    const lockstep::GraphSize& found = result.graph_size;
    const std::vector<std::uint64_t> expected{
        1, states(), arcs, static_cast<std::uint64_t>(graph_.depth.back()), terminal, 0};
    const std::vector<std::uint64_t> counted{found.complete, found.states,          found.arcs,
                                             found.depth,    found.terminal_states, found.deadlocks};
    INFO((counted == expected ? "" : report("wrong counts " + result.reason, options)));
    CHECK(counted == expected);
    return result;
  }

  // Reads what `export` writes, and checks that with ears kept. Returns how many properties were written.
  int check_export(bool smv) {
    const Options own = options(Reduce::none);
    lockstep::ExportedCircuit circuit =
        (smv ? lockstep::export_with_formulas : lockstep::export_with_monitors)(*product_,
                                                                                product_->properties, own);
    lockstep::exporting::omit_long_formulas(circuit);
    std::ostringstream text;
    smv ? lockstep::exporting::write_smv(text, circuit)
        : lockstep::exporting::write_aiger(text, circuit, dice_.percent(50));
    const auto copy = smv ? lockstep::smv::read("copy.smv", text.str(), {})
                          : lockstep::aiger::read("copy.aig", text.str(), {});
    if (!smv)
      std::stable_partition(circuit.claims.begin(), circuit.claims.end(),
                            [](const auto& claim) { return claim.bad.has_value(); });
    Options by_sets;
    by_sets.engine = lockstep::EngineChoice::bdd;
    const lockstep::CheckResult result = lockstep::check(*copy, copy->properties, by_sets);
    const bool unfair =
        smv && !checker_->where({Op::eg, {Expr{}}})[0] && !model_.strong_fairness;  // SMV then asks nothing
    for (std::size_t i = 0; i < circuit.claims.size() && !unfair; ++i) {
      const auto number =
          std::ranges::find(product_->properties, circuit.claims[i].name, &lockstep::Property::name) -
          product_->properties.begin();
      const bool holds = checker_->where(model_.properties.at(number))[0] != 0;
      if (result.properties.at(i).verdict != (holds ? lockstep::Verdict::holds : lockstep::Verdict::fails))
        FAIL_CHECK(report(circuit.claims[i].name + " changes in the export", own));
    }
    return static_cast<int>(circuit.claims.size());
  }

 private:
  [[nodiscard]] lockstep::testing::ModelReader reader() const {
    return [text = to_csm(model_)] { return lockstep::csm::read("random.csm", text, {}); };
  }

  [[nodiscard]] std::string report(const std::string& what, const Options& options) const {
    return fmt::format("seed {}, {} states, {} ranks: {}\n{}\n{}", seed_, states(), ranks_, what,
                       in_words(options), to_csm(model_));
  }

  // Without this, oneTBB runs no more threads than there are cores.
  tbb::global_control threads_{tbb::global_control::max_allowed_parallelism, 8};
  std::uint64_t seed_;
  Dice dice_;
  unsigned ranks_ = 1;
  Model model_;
  Graph graph_;
  std::unique_ptr<Checker> checker_;
  std::unique_ptr<lockstep::Model> product_;
  std::optional<std::set<std::string>> decided_by_ears_;
  std::optional<std::set<std::string>> premises_;  // as the first mode warned of them
};

constexpr Case::Size kSmall{3, 300};
constexpr Case::Size kLarge{200, 2000};

TEST_CASE("every mode agrees with the naive checker") {
  int verdicts = 0;
  int holding = 0;
  int traces = 0;
  int trees = 0;
  int bypassed = 0;
  int recoveries = 0;       // AG EF p, on a graph with bypassed states
  int fair_invariants = 0;  // decided without a graph
  std::size_t decided_by_ears = 0;
  std::array<int, kModes.size()> reduced{};
  Shortcuts shortcuts;
  for (const std::uint64_t seed : seeds(2000)) {
    Case example(seed, seed % 25 == 24 ? kLarge : kSmall);
    example.explore(example.options(Reduce::none));
    decided_by_ears += example.decided_by_ears().size();
    for (const Reduce mode : kModes) {
      for (const lockstep::PropertyResult& result :
           example.check(shortcuts.counted(example.options(mode))).properties) {
        for (const char* note : {"cone of influence", "were merged"})
          if (result.reason.find(note) != std::string::npos) shortcuts.add(note);
        ++verdicts;
        holding += result.verdict == lockstep::Verdict::holds ? 1 : 0;
        traces += result.trace ? 1 : 0;
        bypassed += result.reduction == "trace rule (chains and joins)" ? 1 : 0;
        recoveries += result.reason.find("preserved states can reach") != std::string::npos ? 1 : 0;
        fair_invariants += result.reduction.starts_with("invariant rule") && example.has_fair_lines() ? 1 : 0;
        trees += result.branches.empty() ? 0 : 1;
        reduced[static_cast<std::size_t>(mode)] +=
            !result.trace && result.cost.states_stored < example.states() ? 1 : 0;
      }
    }
  }
  // The cases are worth something only if they go both ways, and states really are skipped.
  CHECK(holding > verdicts / 4);
  CHECK(holding < verdicts * 3 / 4);
  CHECK(traces > verdicts / 4);
  CHECK(bypassed > verdicts / 100);
  CHECK(recoveries > verdicts / 2000);
  CHECK(fair_invariants > verdicts / 2000);
  for (const char* shortcut : {"cone of influence", "were merged", "shared network", "remembered run",
                               "rhombus", "census", "subsumed group", "fixpoint under a premise"}) {
    CAPTURE(shortcut);
    CHECK(shortcuts.count(shortcut) >= 10);
  }
  CHECK(trees > verdicts / 500);
  CHECK(static_cast<int>(decided_by_ears) > verdicts / 1000);
  for (const Reduce mode : {Reduce::automatic, Reduce::paper, Reduce::paper_offline}) {
    CHECK(reduced[static_cast<std::size_t>(mode)] > verdicts / 40);
  }
}

TEST_CASE("several ranks agree with the naive checker", "[concurrent][ranks]") {
  Shortcuts reached;
  for (const std::uint64_t seed : seeds(300)) {
    Case example(seed, seed % 10 == 9 ? kLarge : kSmall);
    example.check(example.options(Reduce::none));
    example.explore(example.on_ranks(reached.counted(example.options(Reduce::none))));
    for (const Reduce mode : {Reduce::automatic, Reduce::none, Reduce::paper}) {
      for (const lockstep::PropertyResult& result :
           example.check(example.on_ranks(reached.counted(example.options(mode)))).properties) {
        if (result.verdict == lockstep::Verdict::unknown) continue;
        reached.add(!result.trace              ? "no trace"
                    : !result.branches.empty() ? "tree"
                    : result.trace->loop       ? "lasso"
                                               : "path");
        if (result.reduction == "trace rule (chains and joins)") reached.add("bypassed");
      }
    }
  }
  for (const char* name :
       {"no trace", "tree", "lasso", "path", "bypassed", "lookahead", "census", "fixpoint under a premise"}) {
    CAPTURE(name);
    CHECK(reached.count(name) >= 3);
  }
}

TEST_CASE("every engine agrees with the naive checker", "[concurrent]") {
  Shortcuts reached;
  for (const std::uint64_t seed : seeds(300)) {
    Case example(seed, kSmall);
    example.check(example.options(Reduce::none));
    for (const Symbolic engine : kSymbolic) {
      Options options = reached.counted(example.options(Reduce::automatic));
      choose_engine(example.dice(), engine, options);
      if (options.engine != lockstep::EngineChoice::sat) example.explore(options);
      for (const lockstep::PropertyResult& result : example.check(options).properties) {
        if (result.verdict == lockstep::Verdict::unknown) continue;
        const char* const evidence = !result.trace              ? "no trace"
                                     : !result.branches.empty() ? "tree"
                                     : result.trace->loop       ? "lasso"
                                                                : "path";
        reached.add(fmt::format("{}: {}", name_of(result.engine), evidence));
      }
    }
  }
#ifndef LOCKSTEP_SANITIZED
  for (const char* what :
       {"bdd: no trace", "bdd: path", "bdd: lasso", "bdd: tree", "bmc: path", "bmc: lasso", "ic3: no trace",
        "ic3: path", "ic3: lasso", "reordering", "larger clusters", "few words first", "shared slice",
        "shared lemmas", "more rounds", "counterexample to generalisation"}) {
    CAPTURE(what);
    CHECK(reached.count(what) >= 3);
  }
#endif
}

TEST_CASE("an exported model has the same verdicts") {
  int in_smv = 0;
  int in_aiger = 0;
  const std::vector<std::uint64_t> all = seeds(300);
  for (const std::uint64_t seed : all) {
    Case example(seed, kSmall);
    in_smv += example.check_export(true);
    in_aiger += example.check_export(false);
  }
  CHECK(in_smv > 2 * std::ssize(all));
  CHECK(in_aiger > std::ssize(all) / 2);
}

TEST_CASE("the comparison goes red when a condition is ignored") {
  const auto [condition, mode] = GENERATE(table<const char*, Reduce>({
      {"branching", Reduce::automatic},
      {"branching", Reduce::paper},
      {"branching", Reduce::paper_offline},
      {"invisible rhombus", Reduce::automatic},
      {"network with ears", Reduce::automatic},
      {"network under strong fairness", Reduce::automatic},
  }));
  bool caught = false;
  for (std::uint64_t seed = 0; seed < 4000 && !caught; ++seed) {
    Case example(seed, kSmall);
    Options options = example.options(mode);
    options.tuning.ignored_condition = condition;
    options.tuning.bypass_joins = true;
    options.tuning.small_network_bits = 0;
    try {
      caught = !example.fault_in(example.run(options), options).empty();
    } catch (const std::logic_error&) {
      continue;  // the engine itself found that its evidence does not replay
    }
  }
  CAPTURE(condition, mode);
  CHECK(caught);
}

TEST_CASE("every kind of spill agrees with the naive checker") {
  enum class Kind : std::uint8_t { states, queue, arcs, everything };
  const Kind kind = GENERATE(Kind::states, Kind::queue, Kind::arcs, Kind::everything);
  const std::filesystem::path folder =
      std::filesystem::temp_directory_path() / fmt::format("lockstep-differential-{}", getpid());
  std::filesystem::create_directory(folder);
  const auto squeeze = [&](Case& example, Reduce mode) {
    Options options = example.options(mode);
    options.spill_dir = folder;
    const auto few = [&] { return example.dice().pick<std::size_t>({0, 256, 2048}); };
    if (kind == Kind::states || kind == Kind::everything) options.tuning.state_bytes = few();
    if (kind == Kind::queue || kind == Kind::everything) options.tuning.queue_bytes = few();
    if (kind == Kind::arcs || kind == Kind::everything) options.tuning.arc_bytes = few();
    options.tuning.recompute_arcs = example.dice().percent(40);
    return options;
  };
  int runs = 0;
  int on_disk = 0;
  for (const std::uint64_t seed : seeds(40)) {
    Case example(seed * 4 + static_cast<std::uint64_t>(kind), seed % 2 == 0 ? kLarge : kSmall);
    on_disk += example.explore(squeeze(example, Reduce::none)).bytes.disk > 0 ? 1 : 0;
    for (const Reduce mode : kModes) on_disk += example.check(squeeze(example, mode)).bytes.disk > 0 ? 1 : 0;
    runs += 1 + static_cast<int>(kModes.size());
  }
  CAPTURE(kind, runs);
  CHECK(on_disk > runs / 10);
  CHECK(std::filesystem::is_empty(folder));
  std::filesystem::remove_all(folder);
}

}  // namespace
}  // namespace naive
