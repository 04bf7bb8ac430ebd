#include "engine/csm/gates.hpp"

#include "engine/logic/bitvector.hpp"
#include "engine/logic/lower.hpp"
#include "engine/logic/rewriter.hpp"
#include "engine/logic/satisfy.hpp"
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
    for (const Field& field : layout_.fields)
      bits_.push_back(bits::fresh(logic_, std::bit_width(field.mask)));
    Literals roots;
    for (const Atom atom : atoms) roots.push_back(literal_of(atom));
    for (const Automaton& automaton : network_.automata) {
      for (const Arc& arc : automaton.arcs) {
        if (roots.empty() || roots.back() != arc.guard) roots.push_back(arc.guard);
      }
    }
    define_wires(support(network_.logic, roots));
    for (std::size_t i = 0; i < bits_.size(); ++i) add_automaton(i);
    for (const Atom atom : atoms) gates_.atoms[atom] = copy_(literal_of(atom));
    gates_.hides_motion = network_.hides_motion;
    return std::move(gates_);
  }

 private:
  // The entry of `table` whose number is in `bits`. A number past its end never occurs, and reads another
  // entry.
  Literal look_up(const Bits& bits, Literals table) {
    for (const Literal bit : bits) {
      halt_.poll();
      logic_.make_room(2 * table.size(), halt_);
      for (std::size_t i = 0; i < table.size(); i += 2)
        table[i / 2] = i + 1 < table.size() ? logic_.choose(bit, table[i + 1], table[i]) : table[i];
      table.resize((table.size() + 1) / 2);
    }
    return table[0];
  }

  void define_wires(const Literals& read) {
    std::map<std::uint32_t, Literal> signals;
    for (const Literal variable : read) {
      const std::uint32_t number = network_.logic.number_of(variable.node());
      const Wire& wire = network_.wires[number];
      if (wire.kind == Wire::Kind::signal) {
        signals[number] = kFalse;
      } else if (wire.kind == Wire::Kind::input) {
        gates_.input_names[copy_(variable)] = wire.name;
      } else if (const Bits& bits = bits_[wire.automaton]; wire.kind == Wire::Kind::bit) {
        copy_.replace(variable, wire.first < bits.size() ? bits[wire.first] : kFalse);
      } else {
        const Literal before = wire.first == 0 ? kFalse : bits::at_most(logic_, bits, wire.first - 1);
        copy_.replace(variable, logic_.both(!before, bits::at_most(logic_, bits, wire.last)));
      }
    }
    for (std::size_t i = 0; i < bits_.size(); ++i) add_emissions(network_.automata[i], bits_[i], signals);
    for (const auto& [number, value] : signals) copy_.replace(network_.logic.variable(number), value);
  }

  void add_emissions(const Automaton& automaton, const Bits& bits,
                     std::map<std::uint32_t, Literal>& signals) {
    std::map<std::uint32_t, std::vector<std::uint32_t>> emitters;  // by wire
    for (std::uint32_t local = 0; local < automaton.states.size(); ++local) {
      for (const std::uint32_t wire : network_.emit_sets[automaton.states[local].emits]) {
        if (signals.contains(wire)) emitters[wire].push_back(local);
      }
    }
    for (const auto& [wire, locals] : emitters) {
      Literals table(automaton.states.size(), kFalse);
      for (const std::uint32_t local : locals) table[local] = kTrue;
      signals[wire] = logic_.either(signals[wire], look_up(bits, std::move(table)));
    }
  }

  // For each guard, when its arc is the one that is taken: if `choice` names it, or else if it is the first
  // that is possible. So the arcs that some choice takes are exactly the possible ones.
  Literals arcs_taken(const Literals& guards, Bits& choice) {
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

  void add_automaton(std::size_t number) {
    const Automaton& automaton = network_.automata[number];
    const Bits& bits = bits_[number];
    const std::size_t count = automaton.states.size();
    halt_.require_room(count * (bits.size() + 1) * sizeof(Literal));
    std::vector<Literals> next(bits.size(), Literals(count));  // by bit and local state
    Literals leaves(count, kFalse);
    std::map<Literals, Literals> known;
    Bits choice;
    for (std::uint32_t local = 0; local < count; ++local) {
      halt_.poll();
      const std::span<const Arc> arcs = automaton.arcs_of(local);
      Literals guards;
      for (const Arc& arc : arcs) {
        guards.push_back(copy_(arc.guard));
        if (arc.target != local) leaves[local] = logic_.either(leaves[local], guards.back());
      }
      const auto [entry, fresh] = known.try_emplace(guards);
      if (fresh) entry->second = arcs_taken(guards, choice);

      // Exactly one arc is taken, so a bit is as in the last target unless an arc that differs there is
      // taken.
      for (std::size_t bit = 0; bit < bits.size(); ++bit) {
        Literal other = kFalse;
        for (std::size_t i = 0; i < arcs.size(); ++i) {
          if (((arcs[i].target ^ arcs.back().target) >> bit & 1) != 0)
            other = logic_.either(other, entry->second[i]);
        }
        next[bit][local] = other ^ ((arcs.back().target >> bit & 1) != 0);
      }
    }

    const Field& field = layout_.fields[number];
    gates_.words.push_back({automaton.name, {}});
    for (std::uint32_t bit = 0; bit < bits.size(); ++bit) {
      gates_.add_latch(bits[bit], look_up(bits, std::move(next[bit])), 64 * field.word + field.shift + bit);
      gates_.start.push_back(bits[bit] ^ ((automaton.initial >> bit & 1) == 0));
    }
    gates_.may_leave = logic_.either(gates_.may_leave, look_up(bits, std::move(leaves)));
  }

  const Network& network_;
  const Layout& layout_;
  const Halt& halt_;
  GateSystem gates_;
  Aig& logic_;
  Rewriter copy_;
  std::vector<Bits> bits_;  // by automaton
};

}  // namespace

GateSystem to_gates(const Network& network, const Layout& layout, std::span<const Atom> atoms,
                    const Halt& halt) {
  return Translator(network, layout, halt).run(atoms);
}

}  // namespace lockstep::csm
