#include "engine/csm/automaton_gates.hpp"

#include <bit>

#include "engine/logic/look_up.hpp"
#include "engine/logic/satisfy.hpp"

namespace lockstep::csm {

AutomatonGates::AutomatonGates(const Automaton& automaton, Aig& logic, const Halt& halt)
    : automaton_(automaton),
      logic_(logic),
      halt_(halt),
      bits_(bits::fresh(logic, std::bit_width(automaton.states.size() - 1))) {}

Literal AutomatonGates::is_in(std::uint32_t local) const {
  return bits::equal(logic_, bits_, bits::constant(local, bits_.size()));
}

Literal AutomatonGates::value_of(const Wire& wire) const {
  if (wire.kind == Wire::Kind::bit) return wire.first < bits_.size() ? bits_[wire.first] : kFalse;
  const Literal before = wire.first == 0 ? kFalse : bits::at_most(logic_, bits_, wire.first - 1);
  return logic_.both(!before, bits::at_most(logic_, bits_, wire.last));
}

void AutomatonGates::add_emissions(const Network& network, Signals& signals) const {
  std::map<std::uint32_t, std::vector<std::uint32_t>> emitters;  // by wire
  for (std::uint32_t local = 0; local < automaton_.states.size(); ++local) {
    for (const std::uint32_t wire : network.emit_sets[automaton_.states[local].emits]) {
      if (signals.contains(wire)) emitters[wire].push_back(local);
    }
  }
  for (const auto& [wire, locals] : emitters) {
    Literals table(automaton_.states.size(), kFalse);
    for (const std::uint32_t local : locals) table[local] = kTrue;
    signals[wire] = logic_.either(signals[wire], look_up(logic_, bits_, std::move(table), halt_));
  }
}

// For each guard, when its arc is the one that is taken: if `choice` names it, or else if it is the first
// that is possible. So the arcs that some choice takes are exactly the possible ones.
Literals AutomatonGates::arcs_taken(const Literals& guards, Bits& choice) const {
  Literal earlier = kFalse;
  Literal overlap = kFalse;
  Literals firsts;
  for (const Literal guard : guards) {
    firsts.push_back(logic_.both(guard, !earlier));
    overlap = logic_.either(overlap, logic_.both(guard, earlier));
    earlier = logic_.either(earlier, guard);
  }
  if (!satisfy(logic_, {&overlap, 1}, &halt_)) return guards;

  const std::size_t width = std::bit_width(guards.size() - 1);
  while (choice.size() < width) choice.push_back(logic_.add_variable());
  const Bits number = bits::resized(choice, width);
  Literals taken;
  for (std::size_t i = 0; i < guards.size(); ++i)
    taken.push_back(logic_.both(guards[i], bits::equal(logic_, number, bits::constant(i, width))));
  const Literal none = !bits::any(logic_, taken);
  for (std::size_t i = 0; i < guards.size(); ++i)
    taken[i] = logic_.either(taken[i], logic_.both(none, firsts[i]));
  return taken;
}

AutomatonGates::Step AutomatonGates::step(Rewriter& copy, const ArcVisitor& visit) const {
  const std::size_t count = automaton_.states.size();
  halt_.require_room(count * (bits_.size() + 1) * sizeof(Literal));
  std::vector<Literals> next(bits_.size(), Literals(count));  // by bit and local state
  Literals leaves(count, kFalse);
  std::map<Literals, Literals> known;
  Step step;
  for (std::uint32_t local = 0; local < count; ++local) {
    halt_.poll();
    const std::span<const Arc> arcs = automaton_.arcs_of(local);
    Literals guards;
    for (const Arc& arc : arcs) {
      guards.push_back(copy(arc.guard));
      if (arc.target != local) leaves[local] = logic_.either(leaves[local], guards.back());
    }
    const auto [entry, fresh] = known.try_emplace(guards);
    if (fresh) entry->second = arcs_taken(guards, step.choice);
    if (visit) visit(local, entry->second);

    // Exactly one arc is taken, so a bit is as in the last target unless an arc that differs there is taken.
    for (std::size_t bit = 0; bit < bits_.size() && !arcs.empty(); ++bit) {
      Literal other = kFalse;
      for (std::size_t i = 0; i < arcs.size(); ++i) {
        if (((arcs[i].target ^ arcs.back().target) >> bit & 1) != 0)
          other = logic_.either(other, entry->second[i]);
      }
      next[bit][local] = other ^ ((arcs.back().target >> bit & 1) != 0);
    }
  }
  for (Literals& table : next) step.next.push_back(look_up(logic_, bits_, std::move(table), halt_));
  step.leaves = look_up(logic_, bits_, std::move(leaves), halt_);
  return step;
}

}  // namespace lockstep::csm
