// Compares every engine with the interpreter, on seeded random .csm models with variables.
//
// For a longer run, LOCKSTEP_SCALE multiplies the number of models and LOCKSTEP_SEED moves the first seed. A
// model depends on its seed, and on the order in which the compiler evaluates arguments.
#include <iostream>

#include "engine/circuit/model.hpp"
#include "engine/circuit/netlist/statistics.hpp"
#include "engine/extended/model.hpp"
#include "tests/differential/data/generate.hpp"
#include "tests/differential/data/judge.hpp"
#include "tests/differential/tuning.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/runs.hpp"

namespace naive::data {
namespace {

using lockstep::EngineChoice;
using lockstep::Options;

enum class Kind { forms, timers, run };

// Most models that have hardly any states, or no fair path, are passed over.
Model draw(Dice& dice, Kind kind) {
  if (kind == Kind::run) return random_run(dice);
  const bool timers = kind == Kind::timers;
  const int least = timers ? dice.pick({15, 40, 40}) : dice.pick({1, 4, 8, 8, 20});
  const bool needs_path = dice.percent(90);
  const bool needs_deadlock = dice.percent(10);
  while (true) {
    Model model = timers ? random_timers(dice) : random_model(dice);
    if (needs_deadlock) add_deadlock(dice, model);
    const StateSpace space(model, timers ? 700 : 200);
    if (!space.is_complete() || space.size() < least) continue;
    if (needs_deadlock && (space.has_fault() || space.counts(true).back() == 0)) continue;
    if (needs_path && !has_fair_path(space.system(true, false, {}))) continue;
    model.properties = random_properties(dice, space, timers);
    return model;
  }
}

// One random model, under one setting of the ears and of fairness.
class Example {
 public:
  Example(std::uint64_t seed, Kind kind, Shortcuts& reached)
      : seed_(seed),
        kind_(kind),
        dice_(seed),
        reached_(reached),
        model_(draw(dice_, kind)),
        space_(model_, INT_MAX),
        setting_(choose_setting()),
        judge_(space_, setting_, reached) {}

  // What is wrong with the first run that goes wrong, with all that it takes to see it again.
  std::string objections() {
    const std::string text = to_csm(model_);
    std::string wrong;
    try {
      product_ = lockstep::testing::read_csm(text);
      wrong = kind_ == Kind::run ? try_leaps() : try_pipeline();
      // Deep graphs cost the other engines most of the time, and only the pipeline leaps.
      if (wrong.empty() && kind_ != Kind::run && (space_.size() < 40 || dice_.percent(25)))
        wrong = try_other_engines();
      count_features();
    } catch (const std::exception& error) {
      wrong = std::string(error.what()) + "\n";
    }
    if (wrong.empty()) return {};
    return fmt::format("seed {}, {} states: {}unfolding_work {}, ears {}, {}\n{}", seed_, space_.size(),
                       wrong, options_.tuning.unfolding_work, options_.ears ? "given" : "not given",
                       in_words(options_), text);
  }

 private:
  Options choose_setting() {
    Options setting;
    if (dice_.percent(60)) setting.ears = dice_.pick({lockstep::Ears::keep, lockstep::Ears::drop});
    if (dice_.percent(12)) setting.fairness = lockstep::Fairness::strong;
    return setting;
  }

  void choose_options(bool as_circuit) {
    options_ = lockstep::testing::small_thresholds(dice_.pick({1, 1, 1, 2}));
    if (dice_.percent(50)) options_.tuning = {};
    if (dice_.percent(50)) shrink(dice_, options_.tuning);
    if (as_circuit) options_.tuning.unfolding_work = 0;
    options_.ears = setting_.ears;
    options_.fairness = setting_.fairness;
    options_ = reached_.counted(options_);
  }

  std::string try_leaps() {
    choose_options(dice_.percent(90));
    options_.threads = 1;
    return check();
  }

  // The default mode runs on both forms of the model, and each other mode on one.
  std::string try_pipeline() {
    for (const lockstep::Reduce mode : lockstep::testing::kModes) {
      const int skipped = mode == lockstep::Reduce::automatic ? -1 : dice_.below(2);
      for (const int form : {0, 1}) {
        if (form == skipped) continue;
        choose_options(form == 1);
        options_.reduce = mode;
        std::string wrong = check();
        if (mode == lockstep::Reduce::automatic) wrong += explore();
        if (!wrong.empty()) return wrong;
      }
    }
    return {};
  }

  // The solvers can take long over a counter, and may leave any question open, so they get little time.
  std::string try_other_engines() {
    for (const Symbolic engine :
         {Symbolic::bdd, dice_.pick({Symbolic::ic3, Symbolic::bmc, Symbolic::race})}) {
      choose_options(dice_.percent(30));
      choose_engine(dice_, engine, options_);
      if (options_.engine == EngineChoice::sat)
        options_.deadline = std::chrono::steady_clock::now() + std::chrono::milliseconds(40);
      std::string wrong = check();
      if (engine == Symbolic::bdd) wrong += explore();
      if (!wrong.empty()) return wrong;
    }
    return {};
  }

  std::string check() {
    const std::uint64_t before = leaps();
    const lockstep::CheckResult result = lockstep::check(*product_, product_->properties, options_);
    if (leaps() > before) {
      for (const lockstep::PropertyResult& each : result.properties)
        reached_.add(result.fault                               ? "leaps: fault"
                     : each.verdict == lockstep::Verdict::holds ? "leaps: holds"
                                                                : "leaps: fails");
    }
    return judge_.objections(result, options_.engine == EngineChoice::sat);
  }

  std::string explore() {
    try {
      return judge_.objections(lockstep::explore(*product_, options_));
    } catch (const lockstep::ModelFault& fault) {
      return judge_.objections(lockstep::FaultReport{fault.what(), fault.trace});
    }
  }

  [[nodiscard]] std::uint64_t leaps() const {
    const auto* const extended = dynamic_cast<const lockstep::extended::ExtendedModel*>(product_.get());
    return extended == nullptr
               ? 0
               : lockstep::circuit::statistics_of(extended->as_circuit())[lockstep::circuit::Technique::leap];
  }

  void count_features() {
    const auto count = [&](const char* what, bool met) {
      if (met) reached_.add(what);
    };
    const auto has_no_variables = [](const Automaton& automaton) { return automaton.variables.empty(); };
    count("models", true);
    count("models: a fault", judge_.expects_fault());
    count("models: a deadlock", !judge_.expects_fault() && space_.counts(true).back() > 0);
    count("models: leaps", leaps() > 0);
    count("models: fairness on inputs, and no variables",
          model_.has_fairness_on_inputs() && std::ranges::all_of(model_.automata, has_no_variables));
  }

  std::uint64_t seed_;
  Kind kind_;
  Dice dice_;
  Shortcuts& reached_;
  Model model_;
  StateSpace space_;
  Options setting_;
  Judge judge_;
  std::unique_ptr<lockstep::Model> product_;
  Options options_;  // of the last run
};

// Each thing in `least` must be met so often, unless the run was made shorter.
void compare(int models, Kind kind, const std::vector<std::pair<std::string, int>>& least) {
  const std::vector<std::uint64_t> all = seeds(models);
  Shortcuts reached;
  for (const std::uint64_t seed : all) {
    const std::string wrong = Example(seed, kind, reached).objections();
    if (!wrong.empty()) FAIL_CHECK(wrong);
  }
  for (const auto& [name, times] : least) {
    std::cout << reached.count(name) << '\t' << name << '\n';
    CAPTURE(name);
    if (std::ssize(all) >= models) CHECK(reached.count(name) >= times);
  }
}

TEST_CASE("every engine agrees with the interpreter on models with variables") {
  std::vector<std::pair<std::string, int>> least{{"models", 1},
                                                 {"models: a fault", 10},
                                                 {"models: a deadlock", 5},
                                                 {"models: fairness on inputs, and no variables", 1},
                                                 {"unfolded variables", 200},
                                                 {"bounded search", 10},
                                                 {"trace: finite", 200},
                                                 {"trace: a lasso", 200},
                                                 {"trace: a branch", 10},
                                                 {"trace: to a deadlock", 10},
                                                 {"beside a fault: fails", 10},
                                                 {"bmc: fails", 2},
                                                 {"ic3: holds", 2},
                                                 {"ic3: fails", 2}};
  for (const std::string what : {"explicit", "bdd", "CTL", "LTL", "LTL on inputs", "bounds", "moves",
                                 "quantifiers", "fairness on inputs", "strong fairness", "no fair path"})
    least.insert(least.end(), {{what + ": holds", 5}, {what + ": fails", 5}});
  compare(160, Kind::forms, least);
}

TEST_CASE("every engine agrees with the interpreter on timers") {
  compare(60, Kind::timers,
          {{"models", 1},
           {"models: a fault", 1},
           {"models: leaps", 10},
           {"unfolded variables", 100},
           {"leaps: holds", 10},
           {"leaps: fails", 10}});
}

TEST_CASE("no leap passes a hazard") {
  compare(600, Kind::run,
          {{"models", 1},
           {"models: a fault", 20},
           {"models: a deadlock", 20},
           {"models: leaps", 80},
           {"leaps: holds", 150},
           {"leaps: fails", 150},
           {"leaps: fault", 5}});
}

}  // namespace
}  // namespace naive::data
