#include "engine/circuit/gates.hpp"

#include "engine/logic/lower.hpp"

namespace lockstep::circuit {
namespace {

std::string bit_name(const Port& port, std::size_t bit) {
  return port.bits.size() == 1 ? port.name : port.name + "[" + std::to_string(bit) + "]";
}

void copy_latches(const Circuit& circuit, const Machine& machine, Rewriter& copy, GateSystem& gates) {
  std::map<std::uint32_t, std::uint32_t> places;  // by node, of the latches that are yet to be copied
  for (std::uint32_t place = 0; place < machine.latches.size(); ++place)
    places[machine.latches[place].now.node()] = place;
  const auto add = [&](std::uint32_t place) {
    gates.add_latch(copy(machine.latches[place].now), copy(machine.latches[place].next), place);
  };
  for (const Port& port : circuit.state_ports) {
    const auto is_here = [&](Literal bit) { return places.contains(bit.node()); };
    if (std::ranges::none_of(port.bits, is_here)) continue;
    gates.words.push_back({port.name, {}});
    for (const Literal bit : port.bits) {
      if (is_here(bit)) add(places.extract(bit.node()).mapped());
    }
  }
  // A latch of the circuit may lack a port. It is older than any recorder, so it comes before them.
  const NodeSet own = nodes_of(each(circuit.latches, &Latch::now));
  for (const auto& [node, place] : places) {
    gates.words.push_back({"recorded", {}});
    add(place);
    if (!own.contains(node)) ++gates.flags;
  }
}

}  // namespace

GateSystem to_gates(const SharedCircuit& shared, const Machine& machine, std::span<const Atom> atoms) {
  const Circuit& circuit = shared.circuit;
  GateSystem gates;
  Rewriter copy(circuit.logic, gates.logic);
  copy(machine.now());
  copy_latches(circuit, machine, copy, gates);
  gates.step = copy(machine.step());
  for (const Fault& fault : machine.faults) gates.faults.push_back({copy(fault.when), fault.message});
  gates.may_leave = gates.logic.both(all_of(gates.logic, gates.step), gates.changes());

  Rewriter apart(circuit.logic, gates.logic);
  for (const Literal latch : machine.now()) apart.replace(latch, copy(latch));
  gates.start = conjuncts(gates.logic, apart(machine.start), Equivalences::keep);

  Literals literals;
  for (const Atom atom : atoms) gates.atoms[atom] = copy(literals.emplace_back(literal_of(atom)));
  for (const Literal variable : support(circuit.logic, literals)) {
    if (const auto goal = shared.goals().find(variable); goal != shared.goals().end())
      gates.probes.push_back({copy(variable), copy(goal->second)});
  }
  for (const Port& port : circuit.input_ports) {
    for (std::size_t bit = 0; bit < port.bits.size(); ++bit) {
      if (circuit.logic.is_variable(port.bits[bit].node()))
        gates.input_names[copy(port.bits[bit])] = bit_name(port, bit);
    }
  }
  return gates;
}

}  // namespace lockstep::circuit
