// The judges of LTL against each other, and against evidence that they must refuse.
#include "tests/differential/paths/tableau.hpp"
#include "tests/differential/paths/walk.hpp"
#include "tests/support/catch.hpp"

namespace naive::paths {
namespace {

TEST_CASE("the tableau and the evaluation of lassos agree where there is one path") {
  for (const std::uint64_t seed : seeds(4000)) {
    Dice dice(seed);
    const int length = dice.between(1, 7);
    const int loop = dice.below(length);
    System system;
    system.initial = {0};
    Walk lasso{{}, {}, loop};
    for (int node = 0; node < length; ++node) {
      lasso.nodes.push_back(system.add_node(node));
      lasso.steps.push_back({node + 1 < length ? node + 1 : loop, static_cast<Mask>(dice.below(8))});
      system.steps[node] = {lasso.steps.back()};
    }
    const Formula formula = random_formula(dice, {.atoms = 3});
    if (holds(system, formula) != is_true_on(formula, lasso))
      FAIL("seed " << seed << ": " << text_of(formula, {"p", "q", "r"}));
  }
}

TEST_CASE("a trace that is no counterexample is refused") {
  // Node 0 has the atom and meets condition 0. It may stay, or visit node 1, which meets condition 1.
  const Step stay{0, 1, 1};
  const Step leave{1, 1, 1};
  const Step back{0, 0, 2};
  System system{{0, 1}, {{stay, leave}, {back}}, {0}, {}};
  const Formula always{Op::g, {Formula{}}};
  const Formula leaves{Op::negation, {always}};
  const Walk staying_put{{0}, {stay}, 0};
  const Walk to_and_fro{{0, 1}, {leave, back}, 0};

  CHECK(flaw_in(system, leaves, staying_put).empty());
  CHECK(flaw_in(system, always, {{0, 1}, {leave}, {}}).empty());
  CHECK(flaw_in(system, always, {{0}, {}, {}, {leave}}).empty());
  CHECK(flaw_in(system, always, {{0}, {}, {}}) == "it is true on a fair continuation of the trace");
  CHECK(flaw_in(system, always, staying_put) == "it is true on the lasso");
  CHECK(flaw_in(system, always, {{1}, {}, {}}) == "the trace starts at no initial state");
  CHECK(flaw_in(system, always, {{0}, {back}, 0}) == "the graph lacks step 0 of the trace");

  for (const Fairness& fairness :
       {Fairness{.justice = 2}, Fairness{.compassion = {{1, 2}}}, Fairness{.successors = {{0, 1}, {0}}}}) {
    system.fairness = fairness;
    CHECK(holds(system, leaves));
    CHECK(flaw_in(system, leaves, staying_put) == "the loop is not fair");
    CHECK(loops_fairly(system, to_and_fro) == fairness.successors.empty());
  }

  system.fairness = {.justice = 4};
  CHECK(holds(system, always));
  CHECK(flaw_in(system, always, {{0, 1}, {leave}, {}}) == "the trace ends where no fair path starts");
}

}  // namespace
}  // namespace naive::paths
