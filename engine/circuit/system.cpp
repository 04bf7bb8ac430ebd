#include "engine/circuit/system.hpp"

#include <set>

#include "engine/circuit/program.hpp"
#include "engine/circuit/starts.hpp"
#include "engine/circuit/structure.hpp"
#include "engine/circuit/trace_reader.hpp"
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
  const Machine& origin = lineage_.origin->machine;
  const std::size_t recorders = origin.latches.size() - design_->circuit.latches.size();
  const bool unsliced = machine_.latches.size() == origin.latches.size() && machine_.now() == origin.now();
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

// The parent's trace has all latches but the recorders, and those matter only if the path has them.
State MachineSystem::state_of_parent(const Framing& framing, const Course& course) const {
  if (framing.parent == nullptr) return {};
  const Literals facts = TraceReader(design_->circuit, *framing.parent).state_facts(framing.from);
  std::set<Literal> set(facts.begin(), facts.end());
  for (std::size_t i = 0; i < course.columns.size(); ++i)
    set.insert(course.columns[i] ^ !bit_of(course.row(0), i));
  const Literals latches = lineage_.origin->machine.now();
  State state(words_for(latches.size()));
  for (std::size_t i = 0; i < latches.size(); ++i) set_bit(state.data(), i, set.contains(latches[i]));
  return state;
}

Trace MachineSystem::describe(const Path& path, const Framing& framing, const Halt& halt) const {
  if (path.states.empty()) return {};
  const std::lock_guard lock(design_->mutex);
  Circuit& circuit = design_->circuit;
  const Literals goal = breaking_inputs(framing.broken);
  const bool step_on = framing.with_successor && !goal.empty();
  const auto ending = [&](const Machine& machine, const Literals& otherwise) {
    return goal.empty() ? otherwise : joined(goal, machine.step());
  };

  Course course{machine_.now(), path.states, path.loop};
  if (lineage_.choosing) course = without_half_steps(course);
  if (const std::optional<Absorbed>& absorbed = lineage_.absorbed) {
    course = Follower(circuit.logic, absorbed->machine, course.columns, lineage_.freed)
                 .follow(course, {{}, ending(absorbed->machine, absorbed->legal)}, halt);
  }
  Origin& origin = *lineage_.origin;
  if (!origin.follower || origin.follower->columns() != course.columns)
    origin.follower.emplace(circuit.logic, origin.machine, course.columns, shown_literals(circuit));
  course = origin.follower->follow(
      course, {state_of_parent(framing, course), ending(origin.machine, {}), step_on}, halt);
  return put_into_words(circuit, course, !goal.empty() && !step_on, halt);
}

std::size_t MachineSystem::steps_in(Words states) const {
  std::size_t count = 0;
  for (std::size_t at = 0; at < states.size(); at += words())
    count += lineage_.choosing && bit_of(&states[at], bits() - 1) ? 0 : 1;
  return count;
}

std::optional<std::uint64_t> MachineSystem::count_initial_states(Words states, const Halt& halt) const {
  const std::lock_guard lock(design_->mutex);
  return count_starts(design_->circuit.logic, lineage_.origin->machine, machine_.now(), states, halt);
}

}  // namespace lockstep::circuit
