#include "engine/circuit/simplify/functionalise.hpp"

#include <map>

#include "engine/circuit/netlist/machine.hpp"
#include "engine/logic/rewriter.hpp"
#include "engine/tuning.hpp"

namespace lockstep::circuit {
namespace {

// Solves a conjunction for as many inputs as it can without closing a cycle.
class Equations {
 public:
  Equations(const Aig& logic, const InputPartition& partition, std::size_t& work)
      : logic_(logic), ties_(partition), work_(work) {}

  // Returns the inputs that `rewriter` now defines.
  NodeSet solve(const Literals& parts, Rewriter& rewriter) {
    for (const Literal part : parts) add(part, kTrue);
    for (const auto& [a, b] : equations_in(logic_, parts)) {
      if (!add(b, a)) add(a, b);
    }
    NodeSet solved;
    for (const auto& [input, value] : values_) {
      rewriter.define(Literal::of_node(input), value);
      solved.insert(input);
    }
    return solved;
  }

 private:
  bool add(Literal input, Literal value) {
    const std::uint32_t node = input.node();
    if (!logic_.is_variable(node) || ties_.part_of(node) == InputPartition::kKnown) return false;
    if (values_.contains(node) || may_read(value, node)) return false;
    values_[node] = value ^ input.negated();
    return true;
  }

  bool may_read(Literal root, std::uint32_t input) {
    NodeSet seen;
    for (std::vector<std::uint32_t> open{root.node()}; !open.empty();) {
      const std::uint32_t node = open.back();
      open.pop_back();
      if (ties_.part_of(node) == InputPartition::kKnown || !seen.insert(node).second) continue;
      if (node == input || ++work_ > threshold::kSolvingWork) return true;
      if (logic_.is_gate(node)) {
        open.insert(open.end(), {logic_.left(node).node(), logic_.right(node).node()});
      } else if (const auto value = values_.find(node); value != values_.end()) {
        open.push_back(value->second.node());
      }
    }
    return false;
  }

  const Aig& logic_;
  const InputPartition& ties_;
  std::size_t& work_;
  std::unordered_map<std::uint32_t, Literal> values_;
};

// A disjunction, with each alternative solved on its own.
class Choice {
 public:
  Choice(Aig& logic, Literal constraint, Literals inputs)
      : logic_(logic), inputs_(std::move(inputs)), values_(inputs_.size()) {
    const Literal none = !constraint;
    for (const Literal part : conjuncts(logic, {&none, 1})) alternatives_.push_back(!part);
  }

  // Returns the new constraint, or nothing if the alternatives leave too much open for this to pay.
  std::optional<Literal> solve(const InputPartition& partition, std::size_t& work, Rewriter& result) {
    Literals selector(std::bit_width(alternatives_.size() - 1));
    for (Literal& bit : selector) bit = logic_.add_variable();
    Literals spare(threshold::kOpenInputsOfChoice);
    for (Literal& bit : spare) bit = logic_.add_variable();

    Literal any = kFalse;
    for (std::size_t number = 0; number < alternatives_.size(); ++number) {
      const std::span alternative(&alternatives_[number], 1);
      Rewriter solution(logic_);
      const NodeSet solved =
          Equations(logic_, partition, work).solve(conjuncts(logic_, alternative), solution);
      work += logic_.cone(alternative).size() + inputs_.size();
      if (inputs_.size() - solved.size() > spare.size() || work > threshold::kSolvingWork)
        return std::nullopt;
      for (auto open = spare.begin(); const Literal input : inputs_) {
        if (!solved.contains(input.node())) solution.replace(input, *open++);
      }
      Literal picked = kTrue;
      for (std::size_t bit = 0; bit < selector.size(); ++bit)
        picked = logic_.both(picked, selector[bit] ^ ((number >> bit) % 2 == 0));
      const Literal taken = logic_.both(picked, solution(alternative[0]));
      for (std::size_t i = 0; i < inputs_.size(); ++i) values_[i][solution(inputs_[i])].push_back(taken);
      any = logic_.either(any, taken);
    }
    for (std::size_t i = 0; i < inputs_.size(); ++i) result.replace(inputs_[i], multiplex(values_[i]));
    return any;
  }

 private:
  using Values = std::map<Literal, Literals>;  // the alternatives that give an input each value

  // Most alternatives leave a variable as it is, so the commonest value needs no test.
  Literal multiplex(const Values& values) {
    const Literal usual =
        std::ranges::max_element(values, {}, [](const auto& entry) { return entry.second.size(); })->first;
    Literal result = usual;
    for (const auto& [value, takers] : values) {
      if (value == usual) continue;
      Literal taken = kFalse;
      for (const Literal taker : takers) taken = logic_.either(taken, taker);
      result = logic_.choose(taken, value, result);
    }
    return result;
  }

  Aig& logic_;
  Literals inputs_;
  Literals alternatives_;
  std::vector<Values> values_;  // by input
};

// Takes at most one constraint from each set that shares inputs, and only one that is too wide to sweep.
void solve_choices(Circuit& circuit, Rewriter& choices, Statistics& statistics) {
  Aig& logic = circuit.logic;
  const InputPartition partition(logic, circuit.step, each(circuit.latches, &Latch::now));
  NodeSet finished;  // parts
  std::size_t work = 0;
  for (Literal& constraint : circuit.step) {
    if (!logic.is_gate(constraint.node()) || finished.contains(partition.part_of(constraint))) continue;
    if ((work += logic.cone({&constraint, 1}).size()) > threshold::kSolvingWork) return;
    Literals inputs = support(logic, {&constraint, 1});
    std::erase_if(inputs,
                  [&](Literal variable) { return partition.part_of(variable) == InputPartition::kKnown; });
    if (inputs.size() < threshold::kLeastInputsOfChoice) continue;
    if (const auto solved = Choice(logic, constraint, std::move(inputs)).solve(partition, work, choices)) {
      finished.insert(partition.part_of(constraint));
      constraint = *solved;
      statistics.add(Technique::choice);
    }
  }
}

void separate_start(Circuit& circuit) {
  Rewriter renamed(circuit.logic);
  const NodeSet latches = nodes_of(each(circuit.latches, &Latch::now));
  Literals roots = circuit.start;
  for (const Fault& fault : circuit.faults) roots.push_back(fault.at_start ? fault.when : kFalse);
  for (const Literal variable : support(circuit.logic, roots)) {
    if (!latches.contains(variable.node())) renamed.replace(variable, circuit.logic.add_variable());
  }
  circuit.start = conjuncts(circuit.logic, renamed(circuit.start));
  for (Fault& fault : circuit.faults) fault.when = fault.at_start ? renamed(fault.when) : fault.when;
}

}  // namespace

InputDefinitions define_inputs(Circuit& circuit, Statistics& statistics) {
  separate_start(circuit);
  Aig& logic = circuit.logic;
  InputDefinitions defined{Rewriter(logic), Rewriter(logic)};
  const Literals step = conjuncts(logic, circuit.step);
  std::size_t work = 0;
  const InputPartition partition(logic, step, each(circuit.latches, &Latch::now));
  statistics.add(Technique::equation,
                 Equations(logic, partition, work).solve(step, defined.equations).size());
  circuit.step = conjuncts(logic, defined.equations(step));
  solve_choices(circuit, defined.choices, statistics);
  circuit.step = conjuncts(logic, defined.choices(circuit.step));

  for (Latch& latch : circuit.latches) latch.next = defined(latch.next);
  for (Fault& fault : circuit.faults) fault.when = defined(fault.when);
  for (Signal& signal : circuit.signals) signal.value = defined(signal.value);
  for (Shown& define : circuit.defines) {
    define.when = defined(define.when);
    for (Literal& bit : define.port.bits) bit = defined(bit);
  }
  for (Port& port : circuit.input_ports) {
    for (Literal& bit : port.bits) bit = defined(bit);
  }
  return defined;
}

}  // namespace lockstep::circuit
