#include "engine/symbolic/sat/unrolling.hpp"

#include "engine/logic/rewriter.hpp"
#include "engine/logic/structure.hpp"

namespace lockstep::symbolic {

Unrolling::Unrolling(const GateSystem& gates, const Literals& goals, const Halt& halt)
    : gates_(gates),
      halt_(halt),
      goal_count_(goals.size()),
      cone_(gates.logic, joined(joined(goals, gates.step), gates.next())),
      cnf_(logic_, {}),
      solver_(cnf_, halt, ClauseSolver::Use::general) {
  std::unordered_map<std::uint32_t, std::size_t> latches;
  for (std::size_t i = 0; i < gates.latches.size(); ++i) latches[gates.latches[i].now.node()] = i;
  for (const Literal variable : cone_.variables) {
    const auto latch = latches.find(variable.node());
    latch_of_.push_back(latch == latches.end() ? std::nullopt : std::optional(latch->second));
  }

  Rewriter first(gates.logic, logic_);
  for (const Literal part : gates.start) {
    if (gates.logic.is_variable(part.node())) first.replace(part, kTrue);
  }
  solver_.require(first(gates.start));
  state_ = first(gates.now());
  for (const Literal variable : support(gates.logic, joined(gates.start, gates.now())))
    start_.emplace_back(variable, first(variable));
}

void Unrolling::extend() {
  solver_.require(constraints_);
  cnf_.forget();
  logic_.make_room(cone_.variables.size() + cone_.gates.size(), halt_);
  Literals copies{kFalse};
  Literals& inputs = inputs_.emplace_back();
  for (const std::optional<std::size_t>& latch : latch_of_)
    copies.push_back(latch ? state_[*latch] : inputs.emplace_back(logic_.add_variable()));
  const auto copy_of = [&](Literal literal) { return copies[literal.node()] ^ literal.negated(); };
  for (const auto& [a, b] : cone_.gates) {
    if (copies.size() % 4096 == 0) halt_.poll();
    copies.push_back(logic_.both(copy_of(a), copy_of(b)));
  }

  Literals roots;
  std::ranges::transform(cone_.roots, std::back_inserter(roots), copy_of);
  const auto first_constraint = roots.begin() + static_cast<std::ptrdiff_t>(goal_count_);
  const auto first_latch = first_constraint + std::ssize(gates_.step);
  goals_.assign(roots.begin(), first_constraint);
  constraints_.assign(first_constraint, first_latch);
  state_.assign(first_latch, roots.end());
}

std::optional<Stimulus> Unrolling::reach(std::span<const std::size_t> goals) {
  Literal any = kFalse;
  for (const std::size_t goal : goals) any = logic_.either(any, goals_[goal]);
  if (any == kFalse) return std::nullopt;
  if (solver_.possible({&any, 1})) return found();
  solver_.require(Literals{!any});
  return std::nullopt;
}

ClauseSolver::Answer Unrolling::any_path(Stimulus& stimulus, int conflicts) {
  const ClauseSolver::Answer answer = solver_.solve({}, {}, conflicts);
  if (answer == ClauseSolver::Answer::possible) stimulus = found();
  return answer;
}

Stimulus Unrolling::found() const {
  Stimulus stimulus;
  for (const auto& [variable, copy] : start_) {
    if (solver_.value(copy)) stimulus.start.push_back(variable);
  }
  for (const Literals& copies : inputs_) {
    Literals& inputs = stimulus.inputs.emplace_back();
    for (std::size_t v = 0, next = 0; v < latch_of_.size(); ++v) {
      if (!latch_of_[v] && solver_.value(copies[next++])) inputs.push_back(cone_.variables[v]);
    }
  }
  return stimulus;
}

std::uint64_t Unrolling::bytes() const {
  constexpr std::uint64_t kBytesPerNode = 48;  // in the graph, its hash table and the CNF, with room to grow
  return solver_.bytes() + kBytesPerNode * (logic_.nodes() + length());
}

}  // namespace lockstep::symbolic
