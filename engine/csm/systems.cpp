#include "engine/csm/systems.hpp"

#include "engine/csm/coverage.hpp"
#include "engine/csm/driver.hpp"
#include "engine/csm/gates.hpp"
#include "engine/csm/labeller.hpp"
#include "engine/csm/lift.hpp"
#include "engine/csm/program.hpp"
#include "engine/csm/projection.hpp"
#include "engine/csm/replay.hpp"

namespace lockstep::csm {

Formula NetworkSystem::project(std::span<const Atom> watched, const Formula& where) const {
  return project_on_automaton(network, watched, where);
}

std::unique_ptr<Program> NetworkSystem::compile(std::span<const Formula> labels, const Halt& halt) const {
  return make_program(network, layout, labels, halt);
}

std::unique_ptr<Program> NetworkSystem::compile_labels(std::span<const Formula> labels,
                                                       const Halt& halt) const {
  return make_labeller(network, layout, labels, halt);
}

Trace NetworkSystem::describe(const Path& path, const Framing& /*framing*/, const Halt& halt) const {
  return describe_path(network, layout, path, halt);
}

std::unique_ptr<Driver> NetworkSystem::driver(const Halt& halt) const {
  return make_driver(network, layout, halt);
}

GateSystem NetworkSystem::gates(std::span<const Atom> atoms, const Halt& halt) const {
  return to_gates(network, layout, atoms, halt);
}

std::vector<std::string> NetworkSystem::unreached(const Occurs& occurs) const {
  return unreached_states(network, occurs);
}

bool NetworkSystem::refines(const TransitionSystem& other) const {
  const auto* const reduced = dynamic_cast<const ReducedSystem*>(&other);
  return this == (reduced != nullptr ? reduced->whole.get() : &other);
}

Trace ReducedSystem::describe(const Path& path, const Framing& framing, const Halt& halt) const {
  State start(whole->words());
  if (framing.parent != nullptr) {
    const std::vector<Word> states = states_of(whole->network, whole->layout, *framing.parent);
    copy_state(start.data(), &states[framing.from * start.size()], start.size());
  } else {
    for (std::size_t i = 0; i < whole->network.automata.size(); ++i)
      whole->layout.fields[i].set(start.data(), whole->network.automata[i].initial);
  }
  return whole->describe(lift_path(whole->network, reduction, network, path, start, halt), {}, halt);
}

bool ReducedSystem::refines(const TransitionSystem& other) const {
  const auto* const reduced = dynamic_cast<const ReducedSystem*>(&other);
  return reduced != nullptr && reduced->whole == whole && reduction.refines(reduced->reduction);
}

}  // namespace lockstep::csm
