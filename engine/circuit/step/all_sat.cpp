#include "engine/circuit/step/all_sat.hpp"

namespace lockstep::circuit {

bool AllSat::run(const Word* row, const Word* key, std::size_t budget, const Visit& visit) {
  decisions_.clear();
  solver_work_ = 0;
  halt_.poll();  // building reads the whole circuit, and may be all that a row needs
  if (!propagator_.build(relation_, group_, key)) return true;
  std::size_t last_progress = work();
  while (true) {
    halt_.poll();
    if (work() > budget) return false;
    const bool stuck = work() - last_progress > solver_cost_;
    if (stuck) solver_work_ += solver_cost_;
    const bool found = stuck ? consult_solver(row) : descend();
    if (found && !visit(answer())) return true;
    if (found) drop_justifications();
    if (found || stuck) last_progress = work();
    if (!backtrack()) return true;
  }
}

bool AllSat::decide(Literal literal, std::size_t output, std::size_t explained) {
  decisions_.push_back({literal, propagator_.mark(), output, explained});
  return propagator_.assume(literal);
}

// Takes first choices until there is an answer, or a conflict.
bool AllSat::descend() {
  const std::vector<Propagator::Output>& outputs = propagator_.outputs();
  std::size_t explained = decisions_.empty() ? 0 : decisions_.back().explained;
  for (std::size_t i = decisions_.empty() ? 0 : decisions_.back().output; i < outputs.size(); ++i) {
    if (!propagator_.assigned(outputs[i].literal) && !decide(!outputs[i].literal, i, 0)) return false;
  }
  while (const std::optional<Literal> justification = propagator_.next_justification(explained)) {
    if (!decide(*justification, outputs.size(), explained)) return false;
  }
  return true;
}

// Moves to the next branch that has no conflict yet, if there is one.
bool AllSat::backtrack() {
  for (; !decisions_.empty(); decisions_.pop_back()) {
    Decision& last = decisions_.back();
    if (last.second) continue;
    propagator_.undo(last.mark);
    last.second = true;
    last.literal = !last.literal;
    if (propagator_.assume(last.literal)) return true;
  }
  return false;
}

void AllSat::drop_justifications() {
  for (; !decisions_.empty() && decisions_.back().output == propagator_.outputs().size();
       decisions_.pop_back()) {
    propagator_.undo(decisions_.back().mark);
  }
}

// Completes the decided outputs to an answer, or else leaves as the last decision one that must be undone.
bool AllSat::consult_solver(const Word* row) {
  const Tape& tape = relation_.groups[group_].tape;
  const std::vector<Propagator::Output>& outputs = propagator_.outputs();
  if (!solver_) solver_ = std::make_unique<Solver>(tape, halt_);
  drop_justifications();

  Literals assumptions;
  for (const std::uint32_t word : tape.read) {
    for (std::uint32_t bit = 64 * word; bit < relation_.given_bits && bit < 64 * (word + 1); ++bit) {
      assumptions.push_back(Literal::of_node(Tape::kFirstBit + bit) ^ !bit_of(row, bit));
    }
  }
  const auto assumption = [&](const Decision& decision) {
    const Propagator::Output& output = outputs[decision.output];
    return tape.outputs[output.place] ^ (decision.literal != output.literal);
  };
  for (const Decision& decision : decisions_) assumptions.push_back(assumption(decision));

  if (solver_->solve(assumptions) == Solver::Answer::impossible) {
    while (!decisions_.empty() && !solver_->blamed(assumption(decisions_.back()))) decisions_.pop_back();
    return false;
  }
  for (std::size_t i = 0; i < outputs.size(); ++i) {
    const Literal output = outputs[i].literal;
    if (!propagator_.assigned(output)) decide(output ^ !solver_->value(tape.outputs[outputs[i].place]), i, 0);
  }
  return true;
}

const Word* AllSat::answer() {
  std::ranges::fill(answer_, 0);
  for (const auto& [place, literal] : propagator_.outputs())
    set_bit(answer_.data(), place, propagator_.holds(literal));
  return answer_.data();
}

}  // namespace lockstep::circuit
