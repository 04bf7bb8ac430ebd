#include "engine/extended/translation.hpp"

#include "engine/csm/automaton_gates.hpp"
#include "engine/logic/structure.hpp"

namespace lockstep::extended {
namespace {

using circuit::Port;

Word greatest_code(const Number& number) { return static_cast<Word>(number.highest - number.lowest); }

class Translator {
 public:
  Translator(const csm::Network& network, const Data& data, Translation& result, const Halt& halt)
      : network_(network),
        data_(data),
        result_(result),
        circuit_(result.circuit),
        logic_(circuit_.logic),
        halt_(halt),
        copy_(network.logic, logic_) {}

  void run() {
    constexpr std::uint64_t kBytesPerNode = 128;  // here, and in the copies that the model keeps
    halt_.require_room(network_.logic.nodes() * kBytesPerNode);
    for (std::uint32_t i = 0; i < network_.automata.size(); ++i) {
      automata_.emplace_back(network_.automata[i], logic_, halt_);
      for (const Integer& variable : data_.of(i).variables) copy_(variable.value.bits);
    }
    add_inputs();
    define_wires();
    for (std::uint32_t i = 0; i < automata_.size(); ++i) add_automaton(i);
    result_.first_latches.push_back(static_cast<std::uint32_t>(circuit_.latches.size()));
    for (const Literal assumption : data_.assumptions)
      circuit_.step.push_back(logic_.either(copy_(assumption), signal_without_value_));
    circuit_.step = conjuncts(logic_, circuit_.step, Equivalences::keep);
    add_faults(data_.checks, kTrue);
    for (auto& [message, fault] : faults_) circuit_.faults.push_back(std::move(fault));
    for (const csm::Define& define : network_.defines) add_define(define);
    circuit_.arithmetic.comparisons = copy_(data_.comparisons);
    circuit_.arithmetic.nonlinear = copy_(data_.nonlinear);
    for (std::uint32_t node = 0; node < network_.logic.nodes(); ++node)
      result_.images.push_back(copy_(Literal::of_node(node)));
  }

 private:
  Port port_of(const std::string& name, const Number& number) {
    return {name, Port::Type::integer, copy_(number.bits), number.lowest, {}};
  }

  void add_inputs() {
    NodeSet of_integers;
    for (const Integer& input : data_.inputs) of_integers.merge(nodes_of(input.value.bits));
    for (std::uint32_t wire = 0; wire < network_.wires.size(); ++wire) {
      const Literal variable = network_.logic.variable(wire);
      if (network_.wires[wire].kind != csm::Wire::Kind::input) continue;
      circuit_.inputs.push_back(copy_(variable));
      if (!of_integers.contains(variable.node()))
        circuit_.input_ports.push_back(
            {network_.wires[wire].name, Port::Type::boolean, {copy_(variable)}, 0, {}});
    }
    for (const Integer& input : data_.inputs) {
      const Port& port = circuit_.input_ports.emplace_back(port_of(input.name, input.value));
      circuit_.step.push_back(bits::at_most(logic_, port.bits, greatest_code(input.value)));
    }
  }

  void define_wires() {
    csm::AutomatonGates::Signals signals;
    for (std::uint32_t number = 0; number < network_.wires.size(); ++number) {
      const csm::Wire& wire = network_.wires[number];
      if (wire.kind == csm::Wire::Kind::signal) signals[number] = kFalse;
      if (wire.kind == csm::Wire::Kind::within || wire.kind == csm::Wire::Kind::bit)
        copy_.replace(network_.logic.variable(number), automata_[wire.automaton].value_of(wire));
    }
    for (std::uint32_t i = 0; i < automata_.size(); ++i) {
      automata_[i].add_emissions(network_, signals);
      for (const auto& [local, state] : data_.of(i).states) {
        for (const auto& [wire, when] : state.emissions)
          signals[wire] = logic_.either(signals[wire], logic_.both(automata_[i].is_in(local), copy_(when)));
      }
    }
    for (const auto& [wire, value] : signals) {
      copy_.replace(network_.logic.variable(wire), value);
      circuit_.signals.push_back({network_.wires[wire].name, value});
    }
  }

  void add_automaton(std::uint32_t number) {
    constexpr std::uint64_t kBytesPerName = 128;
    const csm::Automaton& automaton = network_.automata[number];
    const csm::AutomatonGates& gates = automata_[number];
    const AutomatonData& data = data_.of(number);
    for (const auto& [local, state] : data.states) {
      signal_without_value_ =
          logic_.either(signal_without_value_, add_faults(state.emission_checks, gates.is_in(local)));
      add_faults(state.checks, gates.is_in(local));
    }

    std::vector<std::map<Bits, Literal>> codes(data.variables.size());  // when each is assigned
    const csm::AutomatonGates::Step step = gates.step(copy_, [&](std::uint32_t local, const Literals& taken) {
      const std::uint32_t first = automaton.states[local].first_arc;
      for (auto arc = data.arcs.lower_bound(first);
           arc != data.arcs.end() && arc->first - first < taken.size(); ++arc) {
        const Literal now = logic_.both(gates.is_in(local), taken[arc->first - first]);
        add_faults(arc->second.checks, now);
        for (const Assignment& assignment : arc->second.assignments) {
          Literal& when = codes[assignment.variable][copy_(assignment.code)];
          when = logic_.either(when, logic_.both(now, copy_(assignment.when)));
        }
      }
    });
    circuit_.inputs.insert(circuit_.inputs.end(), step.choice.begin(), step.choice.end());

    result_.first_latches.push_back(static_cast<std::uint32_t>(circuit_.latches.size()));
    halt_.require_room(automaton.states.size() * kBytesPerName);
    Port control{automaton.name, Port::Type::enumeration, gates.bits(), 0, {}, true};
    for (std::uint32_t local = 0; local < automaton.states.size(); ++local)
      control.names.push_back(automaton.state_name(local));
    add_latches(std::move(control), step.next, automaton.initial, automaton.states.size() - 1);
    for (std::size_t i = 0; i < codes.size(); ++i) add_variable(data.variables[i], codes[i]);
  }

  void add_variable(const Integer& variable, const std::map<Bits, Literal>& codes) {
    Port port = port_of(variable.name, variable.value);
    Bits next = port.bits;
    for (const auto& [code, when] : codes) {
      halt_.poll();
      next = bits::choose(logic_, when, code, next);
    }
    const Word most = greatest_code(variable.value);
    if (most != 0) circuit_.arithmetic.variables.push_back({port.bits, most});
    add_latches(std::move(port), next, static_cast<Word>(variable.initial - variable.value.lowest), most);
  }

  void add_latches(Port port, const Bits& next, Word initial, Word most) {
    for (std::size_t bit = 0; bit < port.bits.size(); ++bit) {
      circuit_.latches.push_back({port.bits[bit], next[bit]});
      circuit_.start.push_back(port.bits[bit] ^ ((initial >> bit & 1) == 0));
    }
    circuit_.always.push_back(bits::at_most(logic_, port.bits, most));
    circuit_.state_ports.push_back(std::move(port));
  }

  // Checks with one message are one fault. Returns when any of them fails.
  Literal add_faults(const std::vector<Check>& checks, Literal where) {
    Literal any = kFalse;
    for (const Check& check : checks) {
      const Literal when = logic_.both(where, copy_(check.fails));
      if (when == kFalse) continue;
      circuit::Fault& fault = faults_[check.message];
      fault.message = data_.messages[check.message];
      fault.when = logic_.either(fault.when, when);
      if (check.value) fault.values.push_back({port_of({}, *check.value), when});
      any = logic_.either(any, when);
    }
    return any;
  }

  void add_define(const csm::Define& define) {
    const Port port =
        define.number
            ? port_of(define.name, *define.number)
            : Port{define.name, Port::Type::enumeration, {copy_(define.value)}, 0, {"false", "true"}};
    circuit_.defines.push_back({port, copy_(define.known)});
  }

  const csm::Network& network_;
  const Data& data_;
  Translation& result_;
  circuit::Circuit& circuit_;
  Aig& logic_;
  const Halt& halt_;
  Rewriter copy_;
  std::vector<csm::AutomatonGates> automata_;
  Literal signal_without_value_;  // then no assumption may hide the fault, as it might read that signal
  std::map<std::uint32_t, circuit::Fault> faults_;  // by message, so an operand's comes before its operator's
};

}  // namespace

Translation::Translation(const csm::Network& network, const Data& data, const Halt& halt) {
  Translator(network, data, *this, halt).run();
}

}  // namespace lockstep::extended
