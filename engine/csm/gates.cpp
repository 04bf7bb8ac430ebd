#include "engine/csm/gates.hpp"

#include "engine/csm/automaton_gates.hpp"
#include "engine/logic/lower.hpp"
#include "engine/logic/structure.hpp"

namespace lockstep::csm {
namespace {

class Translator {
 public:
  Translator(const Network& network, const Layout& layout, const Halt& halt)
      : network_(network),
        layout_(layout),
        halt_(halt),
        logic_(gates_.logic),
        copy_(network.logic, gates_.logic) {}

  GateSystem run(std::span<const Atom> atoms) {
    for (const Automaton& automaton : network_.automata) automata_.emplace_back(automaton, logic_, halt_);
    Literals roots;
    for (const Atom atom : atoms) roots.push_back(literal_of(atom));
    for (const Automaton& automaton : network_.automata) {
      for (const Arc& arc : automaton.arcs) {
        if (roots.empty() || roots.back() != arc.guard) roots.push_back(arc.guard);
      }
    }
    define_wires(support(network_.logic, roots));
    for (std::size_t i = 0; i < automata_.size(); ++i) add_automaton(i);
    for (const Atom atom : atoms) gates_.atoms[atom] = copy_(literal_of(atom));
    gates_.hides_motion = network_.hides_motion;
    return std::move(gates_);
  }

 private:
  void define_wires(const Literals& read) {
    AutomatonGates::Signals signals;
    for (const Literal variable : read) {
      const std::uint32_t number = network_.logic.number_of(variable.node());
      const Wire& wire = network_.wires[number];
      if (wire.kind == Wire::Kind::signal) {
        signals[number] = kFalse;
      } else if (wire.kind == Wire::Kind::input) {
        gates_.input_names[copy_(variable)] = wire.name;
      } else {
        copy_.replace(variable, automata_[wire.automaton].value_of(wire));
      }
    }
    for (const AutomatonGates& automaton : automata_) automaton.add_emissions(network_, signals);
    for (const auto& [number, value] : signals) copy_.replace(network_.logic.variable(number), value);
  }

  void add_automaton(std::size_t number) {
    const Automaton& automaton = network_.automata[number];
    const Bits& bits = automata_[number].bits();
    const AutomatonGates::Step step = automata_[number].step(copy_);
    const Field& field = layout_.fields[number];
    gates_.words.push_back({automaton.name, {}});
    for (std::uint32_t bit = 0; bit < bits.size(); ++bit) {
      gates_.add_latch(bits[bit], step.next[bit], 64 * field.word + field.shift + bit);
      gates_.start.push_back(bits[bit] ^ ((automaton.initial >> bit & 1) == 0));
    }
    gates_.may_leave = logic_.either(gates_.may_leave, step.leaves);
  }

  const Network& network_;
  const Layout& layout_;
  const Halt& halt_;
  GateSystem gates_;
  Aig& logic_;
  Rewriter copy_;
  std::vector<AutomatonGates> automata_;
};

}  // namespace

GateSystem to_gates(const Network& network, const Layout& layout, std::span<const Atom> atoms,
                    const Halt& halt) {
  return Translator(network, layout, halt).run(atoms);
}

}  // namespace lockstep::csm
