#include "frontend/smv/range_prover.hpp"

#include "engine/logic/satisfy.hpp"
#include "engine/logic/solver.hpp"

namespace lockstep::smv {
namespace {

constexpr std::size_t kLargestGoal = 50'000;  // in gates
constexpr std::size_t kFewVariables = 12;     // for which a truth table is quicker than a solver
constexpr int kMostConflicts = 1000;

// Effort is counted in gates visited.
constexpr std::size_t kSolverEffort = 1000;
constexpr std::size_t kUndecidedEffort = 2'000'000;

}  // namespace

void RangeProver::assume(std::span<const Literal> bits, Literal range) {
  if (range == kTrue) return;
  for (const Literal bit : bits) ranges_[bit.node()] = range;
}

bool RangeProver::possible(Literal goal) {
  if (goal.is_constant() || effort_ > most_effort_) return goal != kFalse;
  halt_.poll();
  const std::vector<std::uint32_t> cone = logic_.cone({&goal, 1});
  effort_ += cone.size();
  if (cone.size() > kLargestGoal) return true;
  std::vector<Literal> demands{goal};
  std::size_t variables = 0;
  for (const std::uint32_t node : cone) {
    if (logic_.is_gate(node)) continue;
    ++variables;
    const auto range = ranges_.find(node);
    if (range != ranges_.end() && range->second != demands.back()) demands.push_back(range->second);
  }
  if (variables <= kFewVariables) return satisfy(logic_, demands, &halt_).has_value();
  const Solver::Answer answer = Solver(Tape(logic_, {}, {}, demands), halt_).solve({}, kMostConflicts);
  effort_ += answer == Solver::Answer::undecided ? kUndecidedEffort : kSolverEffort;
  return answer != Solver::Answer::impossible;
}

}  // namespace lockstep::smv
