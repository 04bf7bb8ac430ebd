#include "engine/circuit/system.hpp"

#include <set>

#include "engine/circuit/driver.hpp"
#include "engine/circuit/gates.hpp"
#include "engine/circuit/initial_states.hpp"
#include "engine/circuit/step/coverage.hpp"
#include "engine/circuit/step/stepper.hpp"
#include "engine/circuit/trace/describe.hpp"
#include "engine/circuit/trace/reader.hpp"
#include "engine/logic/lower.hpp"
#include "engine/logic/structure.hpp"
#include "engine/model/unreached.hpp"
#include "engine/tuning.hpp"

namespace lockstep::circuit {
namespace {

constexpr std::uint64_t kBytesPerCopiedGate = 64;  // in the copy, its hash table and the map to it

// `choosing` is the last column. A half step is followed by a whole one, so a loop into one moves on.
BitTrace without_half_steps(const BitTrace& path) {
  BitTrace whole{path.columns, {}, {}};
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
  const std::lock_guard lock(shared_->mutex);
  const Aig& logic = shared_->circuit.logic;
  const Literals roots = joined(joined(machine_.now(), machine_.next()), machine_.step());
  return logic.cone(roots).size() <= threshold::kCheapStepNodes &&
         support(logic, roots).size() <= bits() + threshold::kCheapStepInputs;
}

std::unique_ptr<Program> MachineSystem::compile(std::span<const Formula> labels, const Halt& halt) const {
  halt.poll();
  const std::lock_guard lock(shared_->mutex);
  const Machine& origin = lineage_.origin->machine;
  const std::size_t recorders = origin.latches.size() - shared_->circuit.latches.size();
  const bool unsliced = machine_.latches.size() == origin.latches.size() && machine_.now() == origin.now();
  return compile_machine(*shared_, machine_, unsliced ? recorders : 0, labels);
}

GateSystem MachineSystem::gates(std::span<const Atom> atoms, const Halt& halt) const {
  halt.poll();
  if (lineage_.absorbed || lineage_.choosing || !machine_.focus.empty())
    throw std::logic_error("a slice for the pipeline was asked for its gates");
  const std::lock_guard lock(shared_->mutex);
  halt.require_room(shared_->circuit.logic.nodes() * kBytesPerCopiedGate);
  return to_gates(*shared_, machine_, atoms);
}

std::vector<std::string> MachineSystem::unreached(const Occurs& occurs) const {
  std::vector<std::string> warnings;
  for (const ControlWord& automaton : control_words(shared_->circuit, machine_)) {
    const std::vector<std::string>& names = automaton.port->names;
    warn_of_unreached(
        automaton.port->name, names.size(),
        [&](std::uint32_t state) { return occurs(automaton.word, state); },
        [&](std::uint32_t state) { return names[state]; }, warnings);
  }
  return warnings;
}

// What the inputs at the last state must meet to break the invariant; nothing if it reads none. Probes occur
// negated in invariants, so one that breaks it is true, and its goal can take its place.
Literals MachineSystem::breaking_inputs(const Formula& broken) const {
  if (!broken || !broken->propositional) return {};
  const Literal bad = !lower(broken, shared_->circuit.logic);
  const Literal goal = shared_->goal_of(bad);
  return goal == bad ? Literals{} : Literals{goal};
}

// The parent's trace has all latches but the recorders, and those matter only if the path has them.
State MachineSystem::state_of_parent(const Framing& framing, const BitTrace& bit_trace) const {
  if (framing.parent == nullptr) return {};
  const Literals facts = TraceReader(shared_->circuit, *framing.parent).state_facts(framing.from);
  std::set<Literal> set(facts.begin(), facts.end());
  for (std::size_t i = 0; i < bit_trace.columns.size(); ++i)
    set.insert(bit_trace.columns[i] ^ !bit_of(bit_trace.row(0), i));
  const Literals latches = lineage_.origin->machine.now();
  State state(words_for(latches.size()));
  for (std::size_t i = 0; i < latches.size(); ++i) set_bit(state.data(), i, set.contains(latches[i]));
  return state;
}

Trace MachineSystem::describe(const Path& path, const Framing& framing, const Halt& halt) const {
  if (path.states.empty()) return {};
  const std::lock_guard lock(shared_->mutex);
  Circuit& circuit = shared_->circuit;
  const Literals goal = breaking_inputs(framing.broken);
  const bool step_on = framing.with_successor && !goal.empty();
  const auto ending = [&](const Machine& machine, const Literals& otherwise) {
    return goal.empty() ? otherwise : joined(goal, machine.step());
  };

  BitTrace bit_trace{machine_.now(), path.states, path.loop};
  if (lineage_.choosing) bit_trace = without_half_steps(bit_trace);
  if (const std::optional<Absorbed>& absorbed = lineage_.absorbed) {
    bit_trace = Lifter(circuit.logic, absorbed->machine, bit_trace.columns, lineage_.freed)
                    .lift(bit_trace, {{}, ending(absorbed->machine, absorbed->legal)}, halt);
  }
  Origin& origin = *lineage_.origin;
  if (!origin.lifter || origin.lifter->columns() != bit_trace.columns)
    origin.lifter.emplace(circuit.logic, origin.machine, bit_trace.columns, shown_literals(circuit));
  bit_trace = origin.lifter->lift(
      bit_trace, {state_of_parent(framing, bit_trace), ending(origin.machine, {}), step_on}, halt);
  return describe_run(circuit, bit_trace, !goal.empty() && !step_on, halt);
}

std::unique_ptr<Driver> MachineSystem::driver(const Halt& halt) const {
  return make_driver(*shared_, machine_, halt);
}

std::size_t MachineSystem::steps_in(Words states) const {
  std::size_t count = 0;
  for (std::size_t at = 0; at < states.size(); at += words())
    count += lineage_.choosing && bit_of(&states[at], bits() - 1) ? 0 : 1;
  return count;
}

std::optional<std::uint64_t> MachineSystem::count_initial_states(Words states, const Halt& halt) const {
  const std::lock_guard lock(shared_->mutex);
  return count_starts(shared_->circuit.logic, lineage_.origin->machine, machine_.now(), states, halt);
}

}  // namespace lockstep::circuit
