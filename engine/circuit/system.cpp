#include "engine/circuit/system.hpp"

#include "engine/circuit/program.hpp"
#include "engine/circuit/structure.hpp"
#include "engine/circuit/wording.hpp"
#include "engine/logic/lower.hpp"

namespace lockstep::circuit {
namespace {

// `choosing` is the last column. A half step is followed by a whole one, so a loop into one moves on.
Course without_half_steps(const Course& path) {
  Course whole{path.columns, {}, {}};
  for (std::size_t at = 0; at < path.steps(); ++at) {
    if (at == path.loop) whole.loop = whole.steps();
    if (bit_of(path.row(at), path.columns.size() - 1)) continue;
    whole.rows.insert(whole.rows.end(), path.row(at), path.row(at) + path.words());
  }
  if (whole.rows.empty()) throw std::logic_error("half a step cannot be described");
  return whole;
}

}  // namespace

bool MachineSystem::cheap_steps() const {
  constexpr std::size_t kMostNodes = 1000;
  constexpr std::size_t kMostInputs = 3;
  const std::lock_guard lock(design_->mutex);
  const Aig& logic = design_->circuit.logic;
  const Literals roots = joined(joined(machine_.now(), machine_.next()), machine_.step());
  return logic.cone(roots).size() <= kMostNodes && support(logic, roots).size() <= bits() + kMostInputs;
}

std::unique_ptr<Program> MachineSystem::compile(std::span<const Formula> labels, const Halt& halt) const {
  halt.poll();
  const std::lock_guard lock(design_->mutex);
  const std::size_t recorders = lineage_.origin.latches.size() - design_->circuit.latches.size();
  const bool unsliced = machine_.now() == lineage_.origin.now();
  return compile_machine(*design_, machine_, unsliced ? recorders : 0, labels);
}

// What the inputs at the last state must meet to break the invariant; nothing if it reads none. Probes occur
// negated in invariants, so one that breaks it is true, and its goal can take its place.
Literals MachineSystem::breaking_inputs(const Formula& broken) const {
  if (!broken || !broken->propositional) return {};
  const Literal bad = !lower(broken, design_->circuit.logic);
  const Literal goal = design_->goal_of(bad);
  return goal == bad ? Literals{} : Literals{goal};
}

Trace MachineSystem::describe(const Path& path, const Formula& broken, const Halt& halt) const {
  if (path.states.empty()) return {};
  const std::lock_guard lock(design_->mutex);
  Circuit& circuit = design_->circuit;
  const Literals goal = breaking_inputs(broken);
  const auto ending = [&](const Machine& machine, const Literals& otherwise) {
    return goal.empty() ? otherwise : joined(goal, machine.step());
  };

  Course course{machine_.now(), path.states, path.loop};
  if (lineage_.choosing) course = without_half_steps(course);
  if (const std::optional<Absorbed>& absorbed = lineage_.absorbed) {
    course = Follower(circuit.logic, absorbed->machine, course.columns, lineage_.freed)
                 .follow(course, ending(absorbed->machine, absorbed->legal), halt);
  }
  if (!whole_) whole_.emplace(circuit.logic, lineage_.origin, course.columns, shown_literals(circuit));
  course = whole_->follow(course, ending(lineage_.origin, {}), halt);
  return put_into_words(circuit, course, !goal.empty(), halt);
}

}  // namespace lockstep::circuit
