#include "engine/csm/projection.hpp"

#include <algorithm>
#include <map>

#include "engine/logic/cone.hpp"
#include "engine/logic/lower.hpp"
#include "engine/logic/rewriter.hpp"

namespace lockstep::csm {
namespace {

// By wire: whether an automaton other than `own` can emit it.
std::vector<bool> emitted_elsewhere(const Network& network, const Automaton& own) {
  std::vector<bool> sets(network.emit_sets.size());
  std::vector<bool> wires(network.wires.size());
  for (const Automaton& other : network.automata) {
    if (&other == &own) continue;
    for (const LocalState& state : other.states) sets[state.emits] = true;
  }
  for (std::size_t set = 0; set < sets.size(); ++set) {
    for (const std::uint32_t wire : network.emit_sets[set]) wires[wire] = wires[wire] || sets[set];
  }
  return wires;
}

std::vector<std::uint32_t> possible_locals(const Network& network, std::uint32_t number,
                                           const Formula& where) {
  const Automaton& automaton = network.automata[number];
  Aig logic = network.logic;
  const Literal condition = lower(where, logic);
  const Cone cone(logic, {&condition, 1});
  const std::vector<bool> foreign = emitted_elsewhere(network, automaton);
  const auto value = [&](Literal variable, std::uint32_t local) {
    const std::uint32_t index = logic.number_of(variable.node());
    const Wire& wire = network.wires[index];
    if (wire.kind == Wire::Kind::within && wire.automaton == number)
      return Literal::constant(wire.first <= local && local <= wire.last);
    if (wire.kind != Wire::Kind::signal) return variable;
    const std::vector<std::uint32_t>& emitted = network.emit_sets[automaton.states[local].emits];
    if (std::binary_search(emitted.begin(), emitted.end(), index)) return kTrue;
    return foreign[index] ? variable : kFalse;
  };

  std::map<std::vector<std::uint32_t>, bool> known;
  std::vector<std::uint32_t> locals;
  for (std::uint32_t local = 0; local < automaton.states.size(); ++local) {
    std::vector<std::uint32_t> values;
    for (const Literal variable : cone.variables) values.push_back(value(variable, local).code);
    const auto [entry, fresh] = known.try_emplace(std::move(values));
    if (fresh)
      entry->second =
          Rewriter(logic, [&](Literal variable) { return value(variable, local); })(condition) != kFalse;
    if (entry->second) locals.push_back(local);
  }
  return locals;
}

// `locals` are sorted, and agree in the bits above `bits`. Of the numbers that agree with them, `used` exist.
Formula one_of(std::span<const std::uint32_t> locals, std::span<const Atom> bits, std::size_t used) {
  if (locals.empty() || locals.size() == used) return ctl::constant(!locals.empty());
  const std::span<const Atom> lower_bits = bits.first(bits.size() - 1);
  const std::size_t half = std::size_t{1} << lower_bits.size();
  const auto low = static_cast<std::size_t>(
      std::count_if(locals.begin(), locals.end(), [&](std::uint32_t local) { return (local & half) == 0; }));
  const Formula high = ctl::atom(bits.back());
  return ctl::any_of(
      {ctl::all_of({ctl::negation(high), one_of(locals.first(low), lower_bits, std::min(used, half))}),
       ctl::all_of({high, one_of(locals.subspan(low), lower_bits, used - std::min(used, half))})});
}

}  // namespace

Formula project_on_automaton(const Network& network, std::span<const Atom> watched, const Formula& where) {
  if (ctl::is_constant(where, true)) return where;
  const std::uint32_t number =
      network.wires[network.logic.number_of(literal_of(watched[0]).node())].automaton;
  const Automaton& automaton = network.automata[number];
  return one_of(ctl::is_constant(where, false) ? std::vector{automaton.initial}
                                               : possible_locals(network, number, where),
                watched, automaton.states.size());
}

}  // namespace lockstep::csm
