// Compares every mode of the product with the interpreter, on seeded random SMV text.
//
// For a longer run, LOCKSTEP_SCALE multiplies the number of models and LOCKSTEP_SEED moves the first seed. A
// model depends on its seed alone.
#include <algorithm>
#include <iostream>

#include "tests/differential/smv/generate.hpp"
#include "tests/differential/smv/judge.hpp"
#include "tests/differential/smv/product.hpp"
#include "tests/differential/smv/text.hpp"
#include "tests/support/catch.hpp"

namespace naive::smv {

std::ostream& operator<<(std::ostream& out, const Counts& counts) {
  return out << counts.states << " states, " << counts.arcs << " arcs, depth " << counts.depth << ", "
             << counts.terminal_states << " terminal, " << counts.deadlocks << " deadlocks";
}

namespace {

constexpr int kQuickModels = 200;
constexpr int kModelsForPaths = 100;

struct Shape {
  Fanout fanout;
  std::int64_t allowance;  // of the interpreter's work
  int specs;
  int samples;
};

// The wide ones cost as much as hundreds of the others.
Shape shape_for(std::uint64_t seed) {
  if (seed % 1000 == 100) return {Fanout::past_the_lister, 700'000, 1, 2};
  if (seed % 25 == 1) return {Fanout::past_the_buffer, 60'000, 4, 10};
  return {Fanout::small, 40'000, 6, 1};
}

using Example = std::pair<Module, StateSpace>;

// Most modules that are too large or have hardly any states are passed over.
Example draw(Dice& dice, std::uint64_t seed) {
  const Shape shape = shape_for(seed);
  while (true) {
    Module module = random_module(dice, shape.fanout);
    try {
      StateSpace space(module, shape.allowance);
      const std::size_t least = shape.fanout == Fanout::past_the_lister ? 1 << 16 : dice.pick({0, 4, 4, 4});
      if (space.states.size() < least) continue;
      add_specs(dice, module, space, shape.specs);
      add_samples(dice, module, space, shape.samples);
      return {std::move(module), std::move(space)};
    } catch (const Interpreter::TooMuchWork&) {
      continue;
    }
  }
}

// Every property multiplies the graph, so these are smaller.
Example draw_for_paths(Dice& dice) {
  const bool processes = dice.percent(50);
  const bool compassion = dice.percent(45);
  const bool deadlocks = dice.percent(25);
  while (true) {
    Module module = random_module(dice, Fanout::small);
    if (processes) add_processes(dice, module);
    if (compassion) add_compassion(dice, module);
    if (deadlocks) add_deadlocks(dice, module);
    try {
      StateSpace space(module, 8'000);
      if (space.states.size() < 4 || space.states.size() > 150) continue;
      if (deadlocks && std::ranges::count(space.successors, 0) == 0) continue;
      if (!has_fair_path(space.graph(Ears::keep)) && dice.percent(85)) continue;
      add_ltl(dice, module, space, 4);
      add_specs(dice, module, space, 2);
      add_computes(dice, module, space, 2);
      add_starvation(module);
      return {std::move(module), std::move(space)};
    } catch (const Interpreter::TooMuchWork&) {
      continue;
    }
  }
}

// Compassion counts as met where the answer would be another without it.
void count_path_features(const Module& module, const StateSpace& space, Tally& tally) {
  const auto count = [&](const std::string& name, bool present) { tally[name] += present ? 1 : 0; };
  const auto is_shared = [](const Variable& variable) { return variable.nexts.size() > 1; };
  const auto is_nested = [](const Instance& each) { return each.is_process && each.parent != 0; };
  const auto is_within = [](const Instance& each) { return !each.is_process && each.parent != 0; };
  const auto reads_input = [&](const Compassion& each) { return reads_step(module, each.request); };
  count("processes", module.selector.has_value());
  count("processes: several assign a variable", std::ranges::any_of(module.variables, is_shared));
  count("processes: one within another", std::ranges::any_of(module.instances, is_nested));
  count("processes: with a synchronous instance", std::ranges::any_of(module.instances, is_within));
  count("compassion: on inputs", std::ranges::any_of(module.compassion, reads_input));

  Module relaxed = module;
  relaxed.compassion.clear();
  const StateSpace relaxed_space(relaxed, INT64_MAX);
  const Checker with(module, space, Ears::keep);
  const Checker without(relaxed, relaxed_space, Ears::keep);
  for (const Spec& spec : module.specs) {
    if (spec.is_compute()) {
      count("compassion: decides a COMPUTE", with.value(spec) != without.value(spec));
    } else if (!module.compassion.empty() && !spec.is_invariant()) {
      count(spec.kind == Spec::Kind::ltl ? "compassion: decides LTL" : "compassion: decides CTL",
            with.holds(spec) != without.holds(spec));
    }
    if (spec.kind != Spec::Kind::ltl) continue;
    count("LTL: reads a step", reads_step(module, spec.formula));
    std::vector<Expr> atoms;
    for (const std::string& name : operators_in(to_linear(spec.formula, atoms))) count("LTL: " + name, true);
  }
}

void count_features(const Module& module, const StateSpace& space, Tally& tally) {
  const auto count = [&](const char* name, bool present) { tally[name] += present ? 1 : 0; };
  const auto is_long = [](std::size_t successors) { return successors > Product::buffer_size(); };
  const auto reads_input = [&](const Expr& expr) { return reads_step(module, expr); };
  count("models", true);
  count("models: no initial state", space.states.empty());
  count("models: several initial states", space.states.size() > 1 && space.is_initial(1));
  count("models: a deadlock", std::ranges::count(space.successors, 0) != 0);
  count("models: a list longer than the buffer", std::ranges::any_of(space.successors, is_long));
  count("models: fairness on inputs", std::ranges::any_of(module.fairness, reads_input));
}

// What is wrong with the first run that goes wrong, and the text that it ran on.
std::string try_example(Dice& dice, const Module& module, const StateSpace& space,
                        const std::vector<Ears>& settings, Tally& tally) {
  count_features(module, space, tally);
  const std::string text = text_of(module);
  Product::Run run;
  const auto report = [&](const std::string& wrong) { return wrong + Product::describe(run) + "\n" + text; };
  try {
    const Product product(text);
    for (const Ears ears : settings) {
      Judge judge(module, space, ears, tally);
      for (int mode = 0; mode < Product::modes(); ++mode) {
        run = {mode, ears, static_cast<std::uint64_t>(dice.below(INT_MAX))};
        const std::string objections = judge.objections(product.check(run));
        if (!objections.empty()) return report(objections);
        if (Product::counts_anew(mode) && product.explore(run) != space.counts(ears))
          return report("explore should count " + Catch::Detail::stringify(space.counts(ears)) + "\n");
      }
    }
    product.count(tally);
  } catch (const std::exception& error) {
    return report(std::string(error.what()) + "\n");
  }
  return {};
}

TEST_CASE("every mode agrees with the interpreter on random SMV text, and every simplification is met") {
  const std::vector<std::uint64_t> all = seeds(kQuickModels);
  Tally tally;
  for (const std::uint64_t seed : all) {
    Dice dice(seed);
    const auto [module, space] = draw(dice, seed);
    const std::string wrong = try_example(dice, module, space, {Ears::keep, Ears::drop}, tally);
    INFO("seed " << seed << "\n" << wrong);
    CHECK(wrong.empty());
  }
  for (const auto& [name, count] : tally) {
    std::cout << count << '\t' << name << '\n';
    INFO(name);
    if (all.size() >= kQuickModels) CHECK(count > 0);
  }
}

TEST_CASE("every mode agrees with the interpreter on LTL, processes, COMPASSION and COMPUTE") {
  const std::vector<std::uint64_t> all = seeds(kModelsForPaths);
  Tally tally;
  for (const std::uint64_t seed : all) {
    Dice dice(seed);
    const auto [module, space] = draw_for_paths(dice);
    count_path_features(module, space, tally);
    // In the same time, more models find more than both settings on each would.
    const std::string wrong =
        try_example(dice, module, space, {seed % 2 == 0 ? Ears::keep : Ears::drop}, tally);
    INFO("seed " << seed << "\n" << wrong);
    CHECK(wrong.empty());
  }
  for (const auto& [name, count] : tally) std::cout << count << '\t' << name << '\n';
  if (all.size() < kModelsForPaths) return;
  // clang-format off
  for (const char* name : {
      "LTL: X", "LTL: F", "LTL: G", "LTL: U", "LTL: V", "LTL: Y", "LTL: Z", "LTL: O", "LTL: H", "LTL: S",
      "LTL: T", "LTL: F[]", "LTL: G[]", "LTL: O[]", "LTL: H[]", "LTL: reads a step",
      "automata: explicit holds", "automata: explicit fails", "automata: bdd holds", "automata: bdd fails",
      "automata: ic3 holds", "automata: ic3 fails", "automata: bmc fails",
      "traces: a lasso for LTL", "traces: finite for LTL", "traces: a loop under compassion",
      "models: a deadlock", "models: fairness on inputs", "graphs: an initial state starts no fair path",
      "processes: several assign a variable", "processes: one within another",
      "processes: with a synchronous instance",
      "compassion: on inputs", "compassion: decides LTL", "compassion: decides CTL",
      "compassion: decides a COMPUTE",
      "COMPUTE: explicit", "COMPUTE: bdd", "MIN: 0", "MIN: 1", "MIN: 2 or more", "MIN: infinity",
      "MAX: 0", "MAX: 1", "MAX: 2 or more", "MAX: infinity", "MAX: undefined"}) {
    // clang-format on
    INFO(name);
    CHECK(tally[name] > 0);
  }
}

}  // namespace
}  // namespace naive::smv
