// The clauses of gates, and the check of an invariant.
#include <random>

#include "engine/logic/bitvector.hpp"
#include "engine/logic/cone.hpp"
#include "engine/symbolic/sat/ic3.hpp"
#include "tests/support/catch.hpp"

namespace lockstep::symbolic {
namespace {

TEST_CASE("the clauses of a gate allow its value and no other") {
  std::mt19937 random(7);
  const Halt halt;
  std::size_t gates = 0;
  std::size_t variables = 0;
  for (int round = 0; round < 60; ++round) {
    Aig logic;
    const Literals inputs = bits::fresh(logic, 7);
    Literals open;
    for (int i = 0; i < 30; ++i) open.push_back(inputs[random() % inputs.size()]);
    while (open.size() > 1) {
      std::shuffle(open.begin(), open.end(), random);
      const Literal a = open.back() ^ (random() % 3 == 0);
      if (random() % 8 != 0) open.pop_back();
      open[0] = random() % 3 == 0 ? logic.differ(a, open[0]) : logic.both(a, open[0] ^ (random() % 2 == 0));
    }
    Cnf cnf(logic, open);
    GateSolver solver(cnf, halt, ClauseSolver::Use::many_easy_questions);
    const Cone cone(logic, open);
    std::vector<Word> values;
    for (unsigned row = 0; row < 1U << cone.variables.size(); ++row) {
      cone.evaluate(values, [&](std::size_t v) { return Word{row >> v & 1}; });
      Literals assumed;
      for (std::size_t v = 0; v < cone.variables.size(); ++v)
        assumed.push_back(cone.variables[v] ^ ((row >> v & 1) == 0));
      assumed.push_back(open[0] ^ ((Cone::value(values, cone.roots[0]) & 1) == 0));
      REQUIRE(solver.possible(assumed));
      assumed.back() = !assumed.back();
      REQUIRE_FALSE(solver.possible(assumed));
    }
    gates += cone.gates.size() + cone.variables.size();
    variables += solver.variables();
  }
  CHECK(variables < gates / 2);
}

TEST_CASE("an invariant has to hold at the start, be inductive and exclude what is bad") {
  GateSystem gates;  // a token goes round three of four latches
  const Literals at = bits::fresh(gates.logic, 4);
  gates.words.push_back({"at", {}});
  for (std::uint32_t i = 0; i < 4; ++i) gates.add_latch(at[i], i == 3 ? at[3] : at[(i + 2) % 3], i);
  gates.start = {at[0], !at[1], !at[2], !at[3]};
  const SafetyProblem problem{gates, {}, gates.logic.both(at[0], at[1]), {}};
  const Invariant right{{at[0], at[1]}, {at[1], at[2]}, {at[0], at[2]}};
  const Halt halt;
  CHECK(proves(right, problem, halt));
  CHECK_FALSE(proves({right[0], right[1]}, problem, halt));
  CHECK_FALSE(proves({{at[3]}}, problem, halt));
  CHECK_FALSE(proves({{at[0]}, {at[1]}, {at[2]}}, problem, halt));
}

}  // namespace
}  // namespace lockstep::symbolic
