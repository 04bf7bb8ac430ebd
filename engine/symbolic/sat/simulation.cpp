#include "engine/symbolic/sat/simulation.hpp"

#include "engine/logic/cone.hpp"
#include "engine/logic/structure.hpp"

namespace lockstep::symbolic {

Simulation::Simulation(const GateSystem& gates, const Stimulus& stimulus,
                       std::span<const Violation> violations, const Halt& halt)
    : gates_(gates), violations_(violations) {
  Literals watched;
  for (const Violation& violation : violations) {
    firsts_.push_back(watched.size());
    watched.insert(watched.end(), {violation.bad, violation.shown});
    watched.insert(watched.end(), violation.fair.begin(), violation.fair.end());
  }
  Literals faults;
  for (const GateSystem::Fault& fault : gates.faults) faults.push_back(fault.when);

  std::vector<bool> variables(gates.logic.nodes());
  std::vector<Word> scratch;
  const auto evaluate = [&](const Cone& cone) {
    cone.evaluate(scratch, [&](std::size_t v) { return Word{variables[cone.variables[v].node()]}; });
    std::vector<bool> results;
    for (const Literal root : cone.roots) results.push_back((Cone::value(scratch, root) & 1) != 0);
    return results;
  };
  for (const Literal variable : stimulus.start) variables[variable.node()] = true;
  if (std::ranges::count(evaluate(Cone(gates.logic, gates.start)), false) != 0)
    throw std::logic_error("a solver's path does not start at an initial state");
  states_.push_back(evaluate(Cone(gates.logic, gates.now())));

  const Cone cone(gates.logic, joined(joined(watched, gates.step), joined(faults, gates.next())));
  for (const Literals& inputs : stimulus.inputs) {
    halt.poll();
    variables.assign(variables.size(), false);
    for (const Literal input : inputs) variables[input.node()] = true;
    for (std::size_t i = 0; i < gates.latches.size(); ++i)
      variables[gates.latches[i].now.node()] = states_.back()[i];
    const std::vector<bool> results = evaluate(cone);
    const auto first_constraint = results.begin() + std::ssize(watched);
    const auto first_fault = first_constraint + std::ssize(gates.step);
    const auto first_latch = first_fault + std::ssize(faults);
    values_.emplace_back(results.begin(), first_constraint);
    if (std::find(first_constraint, first_fault, false) != first_fault) break;
    if (const auto fault = std::find(first_fault, first_latch, true); fault != first_latch) {
      fault_ = &gates.faults[fault - first_fault];
      break;
    }
    states_.emplace_back(first_latch, results.end());
  }
}

void Simulation::report_fault() const {
  if (fault_ != nullptr) throw ModelFault(fault_->message);
}

// The first steps of the earliest loop, and of its repetition; both 0 if there is none.
std::pair<std::size_t, std::size_t> Simulation::fair_loop(std::size_t number) const {
  const Violation& violation = violations_[number];
  std::unordered_map<std::vector<bool>, std::size_t> first_visits;
  std::vector<std::size_t> met_before(
      violation.fair.size());  // one more than the last step at which each was true
  for (std::size_t step = 0; step < states_.size(); ++step) {
    const auto state = states_[step].begin();
    const std::size_t first =
        first_visits.try_emplace({state, state + static_cast<std::ptrdiff_t>(violation.loop_latches)}, step)
            .first->second;
    if (first < std::ranges::min(met_before)) return std::pair(first, step);
    for (std::size_t i = 0; i < met_before.size() && step < values_.size(); ++i) {
      if (value(step, number, 2 + i)) met_before[i] = step + 1;
    }
  }
  return {};
}

std::optional<Path> Simulation::path_for(std::size_t number, std::size_t words) const {
  const Violation& violation = violations_[number];
  const bool lasso = !violation.fair.empty();
  std::size_t end = 0;
  while (end < values_.size() && !value(end, number, lasso ? 1 : 0)) ++end;
  const auto [first, again] = lasso ? fair_loop(number) : std::pair<std::size_t, std::size_t>();
  if (lasso ? again == 0 : end == values_.size()) return std::nullopt;

  const bool loops = lasso && end >= again;
  Path path = first_states(loops ? again : end + 1, violation.system_latches, words, violation.any_ears);
  if (loops) path.loop = first;
  return path;
}

Path Simulation::first_states(std::size_t count, std::size_t latches, std::size_t words,
                              bool without_repeats) const {
  Path path;
  State before;
  for (std::size_t step = 0; step < count; ++step) {
    State state(words);
    for (std::size_t i = 0; i < latches; ++i)
      set_bit(state.data(), gates_.latches[i].place, states_[step][i]);
    if (std::exchange(before, state) != state || !without_repeats)
      std::ranges::copy(state, std::back_inserter(path.states));
  }
  return path;
}

}  // namespace lockstep::symbolic
