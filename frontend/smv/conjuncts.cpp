#include "frontend/smv/conjuncts.hpp"

#include <unordered_set>

#include "engine/circuit/solver.hpp"
#include "engine/logic/satisfy.hpp"

namespace lockstep::smv {
namespace {

constexpr std::size_t kLargestGoal = 50'000;  // in gates
constexpr std::size_t kFewVariables = 12;     // for which a truth table is quicker than a solver
constexpr int kMostConflicts = 1000;

// Effort is counted in gates visited.
constexpr std::size_t kSolverEffort = 1000;
constexpr std::size_t kUndecidedEffort = 2'000'000;

}  // namespace

// !(a & b) & !(!a & !b) says that a and b differ. A gate's operands are sorted, so the pairs line up.
std::optional<std::pair<Literal, Literal>> as_equivalence(const Aig& logic, Literal literal) {
  if (!logic.is_gate(literal.node())) return std::nullopt;
  const Literal p = logic.left(literal.node());
  const Literal q = logic.right(literal.node());
  if (!p.negated() || !q.negated() || !logic.is_gate(p.node()) || !logic.is_gate(q.node()))
    return std::nullopt;
  const Literal a = logic.left(p.node());
  const Literal b = logic.right(p.node());
  if (logic.left(q.node()) != !a || logic.right(q.node()) != !b) return std::nullopt;
  return std::pair(a, b ^ !literal.negated());
}

std::vector<Literal> conjuncts_of(const Aig& logic, std::span<const Literal> roots) {
  std::vector<Literal> found;
  std::unordered_set<std::uint32_t> seen{kTrue.code};
  std::vector<Literal> open(roots.rbegin(), roots.rend());
  while (!open.empty()) {
    const Literal literal = open.back();
    open.pop_back();
    if (!seen.insert(literal.code).second) continue;
    if (literal.negated() || !logic.is_gate(literal.node()) || as_equivalence(logic, literal)) {
      found.push_back(literal);
    } else {
      open.push_back(logic.right(literal.node()));
      open.push_back(logic.left(literal.node()));
    }
  }
  return found;
}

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
  using circuit::Solver;
  const Solver::Answer answer =
      Solver(circuit::Tape(logic_, {}, {}, demands), halt_).solve({}, kMostConflicts);
  effort_ += answer == Solver::Answer::undecided ? kUndecidedEffort : kSolverEffort;
  return answer != Solver::Answer::impossible;
}

}  // namespace lockstep::smv
