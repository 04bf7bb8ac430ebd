#include "engine/circuit/analyse.hpp"

#include <set>

#include "engine/circuit/solver.hpp"
#include "engine/logic/satisfy.hpp"

namespace lockstep::circuit {
namespace {

// Collects definitions of inputs, and refuses those that would close a cycle.
class Definitions {
 public:
  Definitions(const Aig& logic, const Ties& ties, Rewriter& rewriter)
      : logic_(logic), ties_(ties), rewriter_(rewriter) {}

  bool add(Literal input, Literal value) {
    const std::uint32_t node = input.node();
    if (!logic_.is_variable(node) || ties_.part_of(node) == Ties::kKnown) return false;
    if (values_.contains(node) || may_read(value, node)) return false;
    values_[node] = value;
    rewriter_.define(input, value);
    return true;
  }

 private:
  bool may_read(Literal root, std::uint32_t input) {
    NodeSet seen;
    for (std::vector<std::uint32_t> open{root.node()}; !open.empty();) {
      const std::uint32_t node = open.back();
      open.pop_back();
      if (ties_.part_of(node) == Ties::kKnown || !seen.insert(node).second) continue;
      if (node == input || ++work_ > kMostWork) return true;
      if (logic_.is_gate(node)) {
        open.insert(open.end(), {logic_.left(node).node(), logic_.right(node).node()});
      } else if (const auto value = values_.find(node); value != values_.end()) {
        open.push_back(value->second.node());
      }
    }
    return false;
  }

  static constexpr std::size_t kMostWork = 5'000'000;

  const Aig& logic_;
  const Ties& ties_;
  Rewriter& rewriter_;
  std::unordered_map<std::uint32_t, Literal> values_;
  std::size_t work_ = 0;
};

Literals latches_of(const Circuit& circuit) { return each(circuit.latches, &Latch::now); }

// An equation is the two conjuncts !(a & b) and !(!a & !b).
void find_definitions(const Circuit& circuit, Rewriter& rewriter) {
  const Aig& logic = circuit.logic;
  const Literals step = conjuncts(logic, circuit.step);
  const Ties ties(logic, step, latches_of(circuit));
  Definitions definitions(logic, ties, rewriter);
  std::set<std::pair<Literal, Literal>> excluded;
  for (const Literal part : step) {
    if (!logic.is_gate(part.node())) {
      definitions.add(part, kTrue);
      continue;
    }
    const Literal a = logic.left(part.node());
    const Literal b = logic.right(part.node());
    excluded.insert({a, b});
    if (excluded.contains({!a, !b}) && !definitions.add(b, !a)) definitions.add(a, !b);
  }
}

void separate_start(Circuit& circuit) {
  Rewriter renamed(circuit.logic);
  const NodeSet latches = nodes_of(latches_of(circuit));
  Literals roots = circuit.start;
  for (const Fault& fault : circuit.faults) roots.push_back(fault.at_start ? fault.when : kFalse);
  for (const Literal variable : support(circuit.logic, roots)) {
    if (!latches.contains(variable.node())) renamed.replace(variable, circuit.logic.add_variable());
  }
  circuit.start = conjuncts(circuit.logic, renamed(circuit.start));
  for (Fault& fault : circuit.faults) fault.when = fault.at_start ? renamed(fault.when) : fault.when;
}

// Proves rules total. Inputs are quantified away one by one, for as long as the result stays small.
class Totality {
 public:
  Totality(const Circuit& circuit, const Halt& halt)
      : logic_(circuit.logic), latches_(nodes_of(latches_of(circuit))), halt_(halt) {
    for (const Literal fact : conjuncts(logic_, circuit.always)) {
      for (const Literal latch : support(logic_, {&fact, 1})) facts_.emplace(latch.node(), fact);
    }
  }

  bool proves(const Literals& constraints) {
    Literals inputs;
    Literals facts;
    bool reads_state = false;
    for (const Literal variable : support(logic_, constraints)) {
      latches_.contains(variable.node()) ? void(reads_state = true) : inputs.push_back(variable);
      const auto [first, last] = facts_.equal_range(variable.node());
      for (auto fact = first; fact != last; ++fact) facts.push_back(fact->second);
    }
    if (!reads_state) return satisfy(logic_, constraints, &halt_).has_value();

    Aig scratch;
    Rewriter copy(logic_, scratch);
    Literal possible = all_of(scratch, copy(constraints));
    const std::size_t most_nodes = kMostNodes + scratch.nodes();
    for (auto input = inputs.rbegin(); input != inputs.rend() && possible != kTrue; ++input) {
      halt_.poll();
      work_ += scratch.nodes();
      if (scratch.nodes() > most_nodes || work_ > kMostWork) return false;
      const auto cofactor = [&](Literal value) {
        Rewriter fixed(scratch);
        fixed.replace(copy(*input), value);
        return fixed(possible);
      };
      const Literal without = cofactor(kFalse);
      possible = scratch.either(without, cofactor(kTrue));
    }
    const Literal stuck = !possible;
    const Literals premises = copy(facts);
    return stuck == kFalse || Refuter(scratch, {&stuck, 1}, premises, halt_).refutes(0);
  }

 private:
  static constexpr std::size_t kMostNodes = 50'000;
  static constexpr std::size_t kMostWork = 5'000'000;

  const Aig& logic_;
  NodeSet latches_;
  const Halt& halt_;
  std::unordered_multimap<std::uint32_t, Literal> facts_;  // by the latches that they read
  std::size_t work_ = 0;
};

std::vector<Rule> rules_of(const Circuit& circuit, const Halt& halt) {
  const Ties ties(circuit.logic, circuit.step, latches_of(circuit));
  std::vector<Rule> rules(ties.parts());
  for (const Literal constraint : circuit.step) {
    const std::uint32_t part = ties.part_of(constraint);
    (part == Ties::kKnown ? rules.emplace_back() : rules[part - 1]).constraints.push_back(constraint);
  }
  Totality totality(circuit, halt);
  for (Rule& rule : rules) rule.total = totality.proves(rule.constraints);
  return rules;
}

void check_start(const Circuit& circuit, const Halt& halt) {
  Machine start;
  std::ranges::copy_if(circuit.faults, std::back_inserter(start.faults), &Fault::at_start);
  if (start.faults.empty()) return;
  const Tape tape(circuit.logic, {}, start.mistakes(), circuit.start);
  Solver solver(tape, halt);
  for (std::size_t i = 0; i < start.faults.size(); ++i) {
    if (solver.solve({&tape.outputs[i], 1}) == Solver::Answer::possible)
      throw ModelFault(start.faults[i].message);
  }
}

}  // namespace

Rewriter define_inputs(Circuit& circuit) {
  separate_start(circuit);
  Rewriter defined(circuit.logic);
  find_definitions(circuit, defined);
  circuit.step = conjuncts(circuit.logic, defined(circuit.step));
  for (Latch& latch : circuit.latches) latch.next = defined(latch.next);
  for (Fault& fault : circuit.faults) fault.when = defined(fault.when);
  for (Port& port : circuit.input_ports) port.bits = defined(port.bits);
  for (Signal& signal : circuit.signals) signal.value = defined(signal.value);
  return defined;
}

Machine analyse(const Circuit& circuit, const Halt& halt) {
  check_start(circuit, halt);
  Machine machine{circuit.latches, circuit.start, rules_of(circuit, halt), {}};
  std::ranges::remove_copy_if(circuit.faults, std::back_inserter(machine.faults), &Fault::at_start);
  if (machine.faults.empty()) return machine;

  Refuter refuter(circuit.logic, machine.mistakes(), joined(circuit.step, circuit.always), halt);
  std::vector<Fault> possible;
  for (std::size_t i = 0; i < machine.faults.size(); ++i) {
    if (!refuter.refutes(i)) possible.push_back(std::move(machine.faults[i]));
  }
  machine.faults = std::move(possible);
  return machine;
}

}  // namespace lockstep::circuit
