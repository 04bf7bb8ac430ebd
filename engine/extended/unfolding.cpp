#include "engine/extended/unfolding.hpp"

#include <bit>
#include <numeric>
#include <utility>

#include "engine/extended/cofactor.hpp"
#include "engine/extended/legal_inputs.hpp"
#include "engine/logic/lower.hpp"
#include "engine/logic/satisfy.hpp"
#include "engine/logic/structure.hpp"
#include "engine/tuning.hpp"
#include "storage/hash.hpp"

namespace lockstep::extended {
namespace {

// The model is to stay a circuit.
struct Declined {};

void take(std::uint64_t& left, std::uint64_t amount) {
  if (amount > left) throw Declined();
  left -= amount;
}

// The functions of a control state are first its fault, then for each arc its guard, its fault, and the next
// values of the variables' latches.
struct ControlState {
  Literals functions;
  std::optional<Cofactor> cofactor;  // once it is reached
};

class Unfolder {
 public:
  Unfolder(const Source& source, std::uint64_t work, const Halt& halt)
      : source_(source), circuit_(source.translation.circuit), halt_(halt), work_(work) {
    constexpr std::uint64_t kWorkPerArc = 64;
    for (const csm::Automaton& automaton : source.network.automata) {  // what was written out is paid for
      states_ += automaton.states.size();
      arcs_ += automaton.arcs.size();
      work_ += kWorkPerArc * automaton.arcs.size();
    }
    gates_ = threshold::kUnfoldedGates + 2 * std::uint64_t{source.network.logic.nodes()};
  }

  Unfolding run(std::span<const Atom> atoms) {
    const auto count = static_cast<std::uint32_t>(source_.network.automata.size());
    result_.logic = circuit_.logic;
    if (!substitute_legal_inputs(circuit_, result_.logic, legal_, halt_)) throw Declined();
    result_.inputs = legal_(circuit_.inputs);
    Literals outside{failure_of(source_.data.checks)};
    for (const Atom atom : atoms) outside.push_back(legal_(literal_of(atom)));
    std::vector<std::vector<ControlState>> controls;
    for (std::uint32_t i = 0; i < count; ++i) controls.push_back(control_states(i));

    Abstraction abstraction(source_.translation, result_.logic, network_);
    Cofactor seen = abstraction.cofactor(outside, Abstraction::kOutside);
    seen.evaluate(0, network_.logic);
    require_impossible(seen[0]);
    for (std::size_t i = 0; i < atoms.size(); ++i) result_.atoms[literal_of(atoms[i]).node()] = seen[1 + i];
    for (std::uint32_t i = 0; i < count; ++i) {
      explore(i, std::exchange(controls[i], {}), abstraction);
      renumber(i);
    }
    network_.emit_sets.emplace_back();
    for (std::uint32_t i = 0; i < count; ++i) add_signals(i, abstraction);
    return std::move(result_);
  }

 private:
  Literal image(Literal literal) { return legal_(source_.translation(literal)); }

  Literal failure_of(const std::vector<Check>& checks) {
    Literal fails = kFalse;
    for (const Check& check : checks) fails = result_.logic.either(fails, image(check.fails));
    return fails;
  }

  Literal failure_of(const StateData& state) {
    const Literal of_emissions = failure_of(state.emission_checks);
    return result_.logic.either(of_emissions, failure_of(state.checks));
  }

  std::vector<ControlState> control_states(std::uint32_t number) {
    constexpr std::size_t kMostLatches = 63;
    const std::vector<std::uint32_t>& firsts = source_.translation.first_latches;
    if (firsts[number + 1] - firsts[number] > kMostLatches) throw Declined();
    const csm::Automaton& automaton = source_.network.automata[number];
    const AutomatonData& data = source_.data.of(number);
    halt_.require_room(automaton.states.size() * sizeof(ControlState));
    std::vector<ControlState> states(automaton.states.size());
    for (std::uint32_t local = 0; local < states.size(); ++local) {
      halt_.poll();
      Literals& functions = states[local].functions;
      const auto state = data.states.find(local);
      functions.push_back(state == data.states.end() ? kFalse : failure_of(state->second));
      for (std::uint32_t place = automaton.states[local].first_arc;
           const csm::Arc& arc : automaton.arcs_of(local)) {
        const auto found = data.arcs.find(place++);
        functions.push_back(image(arc.guard));
        add_effect(data.variables, found == data.arcs.end() ? ArcData{} : found->second, functions);
      }
      take(work_, functions.size());
    }
    return states;
  }

  void add_effect(const std::vector<Integer>& variables, const ArcData& arc, Literals& functions) {
    functions.push_back(failure_of(arc.checks));
    for (std::uint32_t i = 0; i < variables.size(); ++i) {
      const Bits& bits = variables[i].value.bits;
      for (std::size_t bit = 0; bit < bits.size(); ++bit) {
        Literal next = image(bits[bit]);
        for (const Assignment& assignment : arc.assignments) {
          if (assignment.variable == i)
            next = result_.logic.choose(image(assignment.when), image(assignment.code[bit]), next);
        }
        functions.push_back(next);
      }
    }
  }

  bool is_possible(Literal condition) {
    constexpr std::uint64_t kWorkPerGate = 200;
    if (condition.is_constant()) return condition == kTrue;
    if (const auto known = possible_.find(condition.code); known != possible_.end()) return known->second;
    take(work_, kWorkPerGate * network_.logic.cone({&condition, 1}).size());
    return possible_[condition.code] = satisfy(network_.logic, {&condition, 1}, &halt_).has_value();
  }

  void require_impossible(Literal fault) {
    if (is_possible(fault)) throw Declined();
  }

  // Local states are numbered as they are met.
  void explore(std::uint32_t number, std::vector<ControlState> controls, Abstraction& abstraction) {
    const csm::Automaton& control = source_.network.automata[number];
    Unfolding::Locals& locals = result_.automata.emplace_back();
    locals.control_bits = std::bit_width(control.states.size() - 1);
    network_.automata.emplace_back().name = control.name;
    Word initial = control.initial;
    std::size_t width = locals.control_bits;
    for (const Integer& variable : source_.data.of(number).variables) {
      initial |= static_cast<Word>(variable.initial - variable.value.lowest) << width;
      width += variable.value.bits.size();
    }
    local_for(initial);

    for (std::uint32_t local = 0; local < locals.latches.size(); ++local) {
      halt_.poll();
      const Word latches = locals.latches[local];
      const auto state = static_cast<std::uint32_t>(latches & low_bits(locals.control_bits));
      std::optional<Cofactor>& cofactor = controls[state].cofactor;
      if (!cofactor) cofactor = abstraction.cofactor(controls[state].functions, number);
      take(work_, cofactor->size());
      cofactor->evaluate(latches, network_.logic);
      add_state(local, control.arcs_of(state), *cofactor, width - locals.control_bits);
      if (width == locals.control_bits) controls[state] = {};
      if (network_.logic.nodes() > gates_) throw Declined();
    }
  }

  // Signals that cannot occur together may leave a state without an arc, which a network does not allow.
  void add_state(std::uint32_t local, std::span<const csm::Arc> arcs, const Cofactor& values,
                 std::size_t variable_bits) {
    Aig& logic = network_.logic;
    csm::Automaton& automaton = network_.automata.back();
    halt_.make_room(automaton.states);
    automaton.states.push_back({0, static_cast<std::uint32_t>(automaton.arcs.size())});
    require_impossible(values[0]);
    Literal covered = kFalse;
    for (std::size_t at = 1; const csm::Arc& arc : arcs) {
      const Literal guard = values[at];
      if (guard != kFalse) {
        require_impossible(logic.both(guard, values[at + 1]));
        next_.clear();
        for (std::size_t bit = 0; bit < variable_bits; ++bit) next_.push_back(values[at + 2 + bit]);
        add_cases(guard, arc.target);
        covered = logic.either(covered, guard);
      }
      at += 2 + variable_bits;
    }
    if (is_possible(!covered)) add_arc(!covered, local);
  }

  // One arc for each valuation of the wires that `next_` reads.
  void add_cases(Literal guard, std::uint32_t target) {
    constexpr std::uint64_t kWorkPerBit = 32;
    Aig& logic = network_.logic;
    const auto add = [&](Literal when, const Literals& bits) {
      Word latches = target;
      for (std::size_t bit = 0; bit < bits.size(); ++bit)
        latches |= Word{bits[bit] == kTrue} << (result_.automata.back().control_bits + bit);
      add_arc(when, local_for(latches));
    };
    if (std::ranges::all_of(next_, &Literal::is_constant)) return add(guard, next_);
    const Literals wires = support(logic, next_);
    if (wires.size() > threshold::kUnfoldedSplits) throw Declined();
    take(work_, kWorkPerBit * next_.size() << wires.size());
    for (Word values = 0; values >> wires.size() == 0; ++values) {
      Rewriter fixed(logic);
      Literal when = guard;
      for (std::size_t i = 0; i < wires.size(); ++i) {
        const Literal value = wires[i] ^ ((values >> i & 1) == 0);
        fixed.replace(value, kTrue);
        when = logic.both(when, value);
      }
      if (is_possible(when)) add(when, fixed(next_));
    }
  }

  void add_arc(Literal guard, std::uint32_t target) {
    take(arcs_, 1);
    halt_.make_room(network_.automata.back().arcs);
    network_.automata.back().arcs.push_back({guard, target});
  }

  std::uint32_t& slot_of(Word latches) {
    const std::vector<Word>& known = result_.automata.back().latches;
    for (std::size_t at = hash_state(&latches, OneWord{});; ++at) {
      std::uint32_t& slot = slots_[at & (slots_.size() - 1)];
      if (slot == 0 || known[slot - 1] == latches) return slot;
    }
  }

  std::uint32_t local_for(Word latches) {
    std::vector<Word>& known = result_.automata.back().latches;
    if (2 * known.size() >= slots_.size()) {
      slots_.assign(std::max<std::size_t>(16, 2 * slots_.size()), 0);
      for (std::uint32_t local = 0; local < known.size(); ++local) slot_of(known[local]) = local + 1;
    }
    std::uint32_t& slot = slot_of(latches);
    if (slot == 0) {
      take(states_, 1);
      halt_.make_room(known);
      known.push_back(latches);
      slot = static_cast<std::uint32_t>(known.size());
    }
    return slot - 1;
  }

  // By control state, and then by the variables, the widest last: that is the likeliest to be a timer.
  std::vector<std::uint32_t> order_of(std::uint32_t number) const {
    const Unfolding::Locals& locals = result_.automata[number];
    std::vector<Word> masks;
    for (std::size_t at = locals.control_bits; const Integer& variable : source_.data.of(number).variables)
      masks.push_back(low_bits(variable.value.bits.size())
                      << std::exchange(at, at + variable.value.bits.size()));
    std::ranges::stable_sort(masks, {}, [](Word mask) { return std::popcount(mask); });
    masks.insert(masks.begin(), low_bits(locals.control_bits));
    std::vector<std::uint32_t> order(locals.latches.size());
    std::iota(order.begin(), order.end(), 0);
    std::ranges::sort(order, [&](std::uint32_t a, std::uint32_t b) {
      const Word differences = locals.latches[a] ^ locals.latches[b];
      const auto first = std::ranges::find_if(masks, [&](Word mask) { return (differences & mask) != 0; });
      return first != masks.end() && (locals.latches[a] & *first) < (locals.latches[b] & *first);
    });
    return order;
  }

  void renumber(std::uint32_t number) {
    slots_ = std::vector<std::uint32_t>();
    const std::vector<std::uint32_t> order = order_of(number);
    const auto count = static_cast<std::uint32_t>(order.size());
    std::vector<std::uint32_t> places(count);
    for (std::uint32_t i = 0; i < count; ++i) places[order[i]] = i;
    csm::Automaton& automaton = network_.automata[number];
    std::vector<Word>& latches = result_.automata[number].latches;
    csm::Automaton sorted{automaton.name, places[0], {}, {}, {{"L", 0, count, 1, true, {0, count - 1}}}};
    std::vector<Word> sorted_latches;
    halt_.make_room(sorted.arcs, automaton.arcs.size());
    for (const std::uint32_t local : order) {
      sorted.states.push_back({0, static_cast<std::uint32_t>(sorted.arcs.size())});
      for (const csm::Arc& arc : automaton.arcs_of(local))
        sorted.arcs.push_back({arc.guard, places[arc.target]});
      sorted_latches.push_back(latches[local]);
    }
    automaton = std::move(sorted);
    latches = std::move(sorted_latches);
  }

  void add_signals(std::uint32_t number, Abstraction& abstraction) {
    const Abstraction::Signals& signals = abstraction.signals_of(number);
    Cofactor values = abstraction.cofactor(signals.nodes, number);
    Unfolding::Locals& locals = result_.automata[number];
    std::map<std::vector<std::uint32_t>, std::uint32_t> sets{{{}, 0}};
    std::vector<std::uint32_t> emitted;
    for (std::size_t local = 0; local < locals.latches.size(); ++local) {
      halt_.poll();
      take(work_, values.size());
      values.evaluate(locals.latches[local], network_.logic);
      emitted.clear();
      for (std::size_t i = 0; i < signals.wires.size(); ++i) {
        if (values[i] == kTrue) emitted.push_back(signals.wires[i]);
      }
      const auto [entry, fresh] = sets.try_emplace(emitted, network_.emit_sets.size());
      if (fresh) take(gates_, 1);
      if (fresh) network_.emit_sets.push_back(emitted);
      network_.automata[number].states[local].emits = entry->second;
    }
    for (std::uint32_t bit = 0; bit < std::bit_width(locals.latches.size() - 1); ++bit) {
      network_.wires.push_back({csm::Wire::Kind::bit, {}, number, bit, bit});
      locals.watched.push_back(atom_of(network_.logic.add_variable()));
    }
  }

  const Source& source_;
  const circuit::Circuit& circuit_;
  const Halt& halt_;
  Unfolding result_;
  csm::Network& network_ = result_.network;
  Rewriter legal_{result_.logic};

  // What may still be spent.
  std::uint64_t work_;
  std::uint64_t states_ = threshold::kUnfoldedStates;
  std::uint64_t arcs_ = threshold::kUnfoldedArcs;
  std::uint64_t gates_ = 0;

  std::unordered_map<std::uint32_t, bool> possible_;  // by the code of a literal
  std::vector<std::uint32_t> slots_;  // the local states of the automaton in hand by hash, plus one
  Literals next_;
};

}  // namespace

std::optional<Unfolding> unfold(const Source& source, std::span<const Atom> atoms, std::uint64_t work,
                                const Halt& halt) {
  try {
    if (work != 0) return Unfolder(source, work, halt).run(atoms);
  } catch (const Declined&) {
    return std::nullopt;
  }
  return std::nullopt;
}

}  // namespace lockstep::extended
