// Compares every mode of the product with the interpreter, on seeded random SMV text.
//
// For a longer run, LOCKSTEP_SCALE multiplies the number of models and LOCKSTEP_SEED moves the first seed. A
// model depends on its seed alone.
#include <algorithm>
#include <iostream>

#include "tests/differential/smv/generate.hpp"
#include "tests/differential/smv/judge.hpp"
#include "tests/differential/smv/product.hpp"
#include "tests/support/catch.hpp"

namespace naive::smv {

std::ostream& operator<<(std::ostream& out, const Counts& counts) {
  return out << counts.states << " states, " << counts.arcs << " arcs, depth " << counts.depth << ", "
             << counts.terminal_states << " terminal, " << counts.deadlocks << " deadlocks";
}

namespace {

constexpr int kQuickModels = 200;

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

// Most modules that are too large or have hardly any states are passed over.
std::pair<Module, StateSpace> draw(Dice& dice, const Shape& shape) {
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
std::string try_seed(std::uint64_t seed, Tally& tally) {
  Dice dice(seed);
  const auto [module, space] = draw(dice, shape_for(seed));
  count_features(module, space, tally);
  const std::string text = text_of(module);
  Product::Run run;
  const auto report = [&](const std::string& wrong) { return wrong + Product::describe(run) + "\n" + text; };
  try {
    const Product product(text);
    for (const Ears ears : {Ears::keep, Ears::drop}) {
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
    const std::string wrong = try_seed(seed, tally);
    INFO("seed " << seed << "\n" << wrong);
    CHECK(wrong.empty());
  }
  for (const auto& [name, count] : tally) {
    std::cout << count << '\t' << name << '\n';
    INFO(name);
    if (all.size() >= kQuickModels) CHECK(count > 0);
  }
}

}  // namespace
}  // namespace naive::smv
