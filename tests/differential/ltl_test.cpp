// Compares LTL on seeded random models with the naive tableau, in every mode and engine.
//
// LOCKSTEP_SCALE and LOCKSTEP_SEED work as in differential_test.cpp.
#include <fmt/format.h>
#include <tbb/global_control.h>

#include <deque>
#include <iostream>

#include "engine/verify.hpp"
#include "frontend/csm/read.hpp"
#include "tests/differential/evidence.hpp"
#include "tests/differential/generate.hpp"
#include "tests/differential/shortcuts.hpp"
#include "tests/differential/tuning.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/ranks.hpp"
#include "tests/support/runs.hpp"

namespace naive {
namespace {

// One random model with its formulas, under one setting of the ears.
class LtlCase {
 public:
  LtlCase(std::uint64_t seed, bool keep_ears, Shortcuts& reached)
      : seed_(seed), dice_(seed), reached_(reached) {
    const bool large = seed % 25 == 24;
    std::optional<Graph> found;
    while (!found || found->size() < (large ? 200 : 3)) {
      model_ = random_model(dice_, large ? dice_.between(2, 3) : dice_.pick({1, 1, 2, 2, 2, 3}));
      model_.keep_ears = keep_ears;
      found = full_graph(model_, large ? 800 : 200);
    }
    graph_ = std::move(*found);
    // A property of CTL may share a search with those of LTL.
    const bool as_options = dice_.percent(10);
    add_formulas(dice_, model_, graph_.size(), as_options ? 0 : dice_.below(2));
    checker_ = std::make_unique<Checker>(model_, graph_);
    for (int left = 4; left > 0; --left) add_ltl();
    read(as_options);
  }

  Dice& dice() { return dice_; }

  lockstep::Options options(lockstep::Reduce mode) {
    lockstep::Options options;
    options.reduce = mode;
    options.threads = dice_.pick({1, 1, 2, 8});
    options.ears = model_.keep_ears ? lockstep::Ears::keep : lockstep::Ears::drop;
    options.fairness = model_.strong_fairness ? lockstep::Fairness::strong : lockstep::Fairness::none;
    if (dice_.percent(75)) shrink(dice_, options.tuning);
    return reached_.counted(options);
  }

  // What is wrong with a run, with all that it takes to see it again; empty if nothing is.
  std::string fault_in(const lockstep::Options& options, unsigned ranks) {
    std::string wrong;
    try {
      const lockstep::CheckResult result =
          ranks == 1
              ? lockstep::check(*product_, product_->properties, options)
              : lockstep::testing::check_on_ranks(
                    ranks, [&] { return lockstep::csm::read("random.csm", text_, reading_); }, options);
      for (std::size_t i = 0; i < model_.properties.size() + judges_.size(); ++i) {
        const lockstep::PropertyResult& answer = result.properties.at(i);
        if (lockstep::testing::is_refused_by_ranks(answer)) continue;
        const std::string text = objection_to(i, answer, options);
        if (!text.empty())
          wrong += fmt::format("{}: {} [{}: {}]\n", answer.name, text, answer.reduction, answer.reason);
      }
    } catch (const std::exception& error) {
      wrong = std::string(error.what()) + "\n";
    }
    return wrong.empty() ? "" : report(wrong + in_words(options));
  }

  void check(const lockstep::Options& options, unsigned ranks = 1) {
    if (const std::string fault = fault_in(options, ranks); !fault.empty()) FAIL_CHECK(fault);
  }

 private:
  // Most random formulas fail, so for some a few more are drawn in search of one that holds.
  void add_ltl() {
    const bool blind_to_stutter = dice_.percent(60);
    for (int left = dice_.pick({0, 2});; --left) {
      judges_.emplace_back(model_, graph_, random_ltl(dice_, model_, blind_to_stutter));
      if (left == 0 || judges_.back().holds()) break;
      judges_.pop_back();
    }
    for (const std::string& name : operators_in(judges_.back().ltl().formula))
      reached_.add("operator " + name);
  }

  // Some atoms become defines.
  std::string spell(const Ltl& ltl) {
    std::vector<std::string> atoms;
    for (const Expr& atom : ltl.atoms) {
      atoms.push_back("(" + text_of(model_, atom) + ")");
      if (Ltl{{atom}, {}}.reads_inputs() || dice_.percent(85)) continue;
      const std::string name = fmt::format("d{}", defines_++);
      text_ += fmt::format("define {}: {}\n", name, std::exchange(atoms.back(), name));
    }
    return text_of(ltl.formula, atoms);
  }

  // The formulas are given as options, as one family, or as one declaration each.
  void read(bool as_options) {
    text_ = to_csm(model_);
    const bool as_family = !as_options && dice_.percent(10);
    std::vector<std::string> members;
    for (std::size_t i = 0; i < judges_.size(); ++i) {
      const std::string formula = spell(judges_[i].ltl());
      if (as_options) reading_.formulas.push_back("ltl " + formula);
      if (as_family) members.push_back(fmt::format("(i == {} -> {})", i, formula));
      if (!as_family) text_ += fmt::format("{}ltl l{}: {}\n", as_options ? "// " : "", i, formula);
    }
    if (as_family)
      text_ += fmt::format("ltl l[i in 0..{}]: {}\n", members.size() - 1, fmt::join(members, " & "));
    reached_.add(as_options ? "given as options" : as_family ? "given as a family" : "given one by one");
    try {
      product_ = lockstep::csm::read("random.csm", text_, reading_);
    } catch (const std::exception& error) {
      FAIL(report(error.what()));
    }
  }

  std::string objection_to(std::size_t place, const lockstep::PropertyResult& answer,
                           const lockstep::Options& options) {
    const bool unknown = answer.verdict == lockstep::Verdict::unknown;
    if (place < model_.properties.size()) {
      if (unknown && options.engine == lockstep::EngineChoice::sat) return {};
      return objection(*checker_, model_.properties[place], answer, false);
    }
    const LtlJudge& judge = judges_[place - model_.properties.size()];
    const bool by_pipeline = options.engine == lockstep::EngineChoice::explicit_states;
    if (unknown && model_.strong_fairness && (!by_pipeline || judge.ltl().reads_inputs())) return {};
    const bool by_automaton = product_->properties.at(place).kind == lockstep::Property::Kind::ltl;
    count(judge, answer, options, by_automaton);
    return judge.objection(answer, by_automaton);
  }

  void count(const LtlJudge& judge, const lockstep::PropertyResult& answer, const lockstep::Options& options,
             bool by_automaton) {
    const auto add = [&](std::string_view what, bool met) {
      if (met) reached_.add(fmt::format("{}: {}", what, judge.holds() ? "holds" : "fails"));
    };
    add("all", true);
    add("as CTL", !by_automaton);
    add("finite trace", answer.trace && !answer.trace->loop);
    if (!by_automaton) return;
    const auto is_past = [](const std::string& name) { return name.find_first_of("OHST") == 0; };
    add(name_of(answer.engine), true);
    add(model_.keep_ears ? "ears kept" : "ears dropped", true);
    add("inputs", judge.ltl().reads_inputs());
    add("fair lines", !model_.fairness.empty());
    add("strong fairness", model_.strong_fairness);
    if (options.engine != lockstep::EngineChoice::explicit_states) return;
    // A search that ends at a counterexample stores fewer states whether or not it skips any.
    const bool fewer = judge.holds() && answer.cost.states_stored < graph_.states.size() &&
                       answer.cost.states_stored < answer.cost.states_expanded;
    add(fmt::format("skipped in mode {}", static_cast<int>(options.reduce)), fewer);
    add("skipped with the past", fewer && std::ranges::any_of(operators_in(judge.ltl().formula), is_past));
    add("bypassed", answer.reduction.find("chains and joins") != std::string::npos);
  }

  [[nodiscard]] std::string report(const std::string& what) const {
    return fmt::format("seed {}, {} states: {}\n{}", seed_, graph_.size(), what, text_);
  }

  // Without this, oneTBB runs no more threads than there are cores.
  tbb::global_control threads_{tbb::global_control::max_allowed_parallelism, 8};
  std::uint64_t seed_;
  Dice dice_;
  Shortcuts& reached_;
  Model model_;
  Graph graph_;
  std::unique_ptr<Checker> checker_;
  std::deque<LtlJudge> judges_;
  std::string text_;
  lockstep::ReadOptions reading_;
  int defines_ = 0;
  std::unique_ptr<lockstep::Model> product_;
};

// Each must have been met at least so often, unless the run was made shorter.
void require_reached(Shortcuts& reached, bool in_full, int least, std::initializer_list<const char*> names) {
  for (const char* name : names) {
    std::cout << reached.count(name) << '\t' << name << '\n';
    CAPTURE(name);
    if (in_full) CHECK(reached.count(name) >= least);
  }
}

TEST_CASE("LTL agrees with the naive tableau in every mode") {
  constexpr int kModels = 160;
  const std::vector<std::uint64_t> all = seeds(kModels);
  Shortcuts reached;
  for (const std::uint64_t seed : all) {
    for (const bool keep_ears : {false, true}) {
      LtlCase example(seed, keep_ears, reached);
      for (const lockstep::Reduce mode : lockstep::testing::kModes) example.check(example.options(mode));
    }
  }
  const bool in_full = all.size() >= kModels;
  // clang-format off
  require_reached(reached, in_full, 5, {
      "operator X", "operator F", "operator G", "operator U", "operator W", "operator V", "operator Y",
      "operator Z", "operator O", "operator H", "operator S", "operator T", "operator F[]", "operator G[]",
      "operator O[]", "operator H[]", "given as options", "given as a family"});
  require_reached(reached, in_full, 30, {
      "all: holds", "all: fails", "as CTL: holds", "as CTL: fails", "finite trace: fails",
      "ears kept: holds", "ears kept: fails", "ears dropped: holds", "ears dropped: fails",
      "inputs: holds", "inputs: fails", "fair lines: holds", "fair lines: fails",
      "strong fairness: holds", "strong fairness: fails",
      "skipped in mode 0: holds", "skipped in mode 2: holds", "skipped in mode 3: holds",
      "skipped with the past: holds", "bypassed: holds", "bypassed: fails"});
  // clang-format on
}

TEST_CASE("LTL agrees with the naive tableau on several ranks", "[concurrent][ranks]") {
  constexpr int kModels = 100;
  const std::vector<std::uint64_t> all = seeds(kModels);
  Shortcuts reached;
  for (const std::uint64_t seed : all) {
    LtlCase example(seed, seed % 2 == 0, reached);
    for (const lockstep::Reduce mode : {lockstep::Reduce::automatic, lockstep::Reduce::none}) {
      lockstep::Options options = example.options(mode);
      const unsigned ranks = choose_ranks(example.dice(), options);
      example.check(options, ranks);
    }
  }
  require_reached(reached, all.size() >= kModels, 3,
                  {"ears dropped: holds", "ears dropped: fails", "inputs: holds", "inputs: fails",
                   "fair lines: holds", "fair lines: fails", "bypassed: holds", "lower component"});
}

TEST_CASE("LTL agrees with the naive tableau in every engine", "[concurrent]") {
  constexpr int kModels = 24;
  const std::vector<std::uint64_t> all = seeds(kModels);
  Shortcuts reached;
  for (const std::uint64_t seed : all) {
    for (const bool keep_ears : {false, true}) {
      LtlCase example(seed, keep_ears, reached);
      for (const Symbolic engine : kSymbolic) {
        lockstep::Options options = example.options(lockstep::Reduce::automatic);
        choose_engine(example.dice(), engine, options);
        example.check(options);
      }
    }
  }
  require_reached(reached, all.size() >= kModels, 5,
                  {"bdd: holds", "bdd: fails", "ic3: holds", "ic3: fails", "bmc: fails", "inputs: holds",
                   "inputs: fails", "fair lines: holds", "fair lines: fails"});
}

}  // namespace
}  // namespace naive
