#include "engine/circuit/simplify/totality.hpp"

#include "engine/logic/rewriter.hpp"
#include "engine/logic/satisfy.hpp"
#include "engine/logic/solver.hpp"
#include "engine/logic/structure.hpp"
#include "engine/tuning.hpp"

namespace lockstep::circuit {
namespace {

// Proves groups of constraints total. Inputs are quantified away one by one, for as long as the result stays
// small.
class Totality {
 public:
  Totality(const Circuit& circuit, const Halt& halt)
      : logic_(circuit.logic), latches_(nodes_of(each(circuit.latches, &Latch::now))), halt_(halt) {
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
    const std::size_t most_nodes = threshold::kTotalityNodes + scratch.nodes();
    for (auto input = inputs.rbegin(); input != inputs.rend() && possible != kTrue; ++input) {
      halt_.poll();
      work_ += scratch.nodes();
      if (scratch.nodes() > most_nodes || work_ > threshold::kTotalityWork) return false;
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
  const Aig& logic_;
  NodeSet latches_;
  const Halt& halt_;
  std::unordered_multimap<std::uint32_t, Literal> facts_;  // by the latches that they read
  std::size_t work_ = 0;
};

std::vector<ConstraintGroup> rules_of(const Circuit& circuit, const Halt& halt) {
  const InputPartition partition(circuit.logic, circuit.step, each(circuit.latches, &Latch::now));
  std::vector<ConstraintGroup> groups(partition.parts());
  for (const Literal constraint : circuit.step) {
    const std::uint32_t part = partition.part_of(constraint);
    (part == InputPartition::kKnown ? groups.emplace_back() : groups[part - 1])
        .constraints.push_back(constraint);
  }
  Totality totality(circuit, halt);
  for (ConstraintGroup& group : groups) group.total = totality.proves(group.constraints);
  return groups;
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

Machine analyse(const Circuit& circuit, Statistics& statistics, const Halt& halt) {
  check_start(circuit, halt);
  Machine machine{circuit.latches, circuit.start, rules_of(circuit, halt), {}};
  statistics.add(Technique::totality, std::ranges::count_if(machine.groups, &ConstraintGroup::total));
  std::ranges::remove_copy_if(circuit.faults, std::back_inserter(machine.faults), &Fault::at_start);
  if (machine.faults.empty()) return machine;

  Refuter refuter(circuit.logic, machine.mistakes(), joined(circuit.step, circuit.always), halt);
  std::vector<Fault> possible;
  for (std::size_t i = 0; i < machine.faults.size(); ++i) {
    if (!refuter.refutes(i)) possible.push_back(std::move(machine.faults[i]));
  }
  statistics.add(Technique::refutation, machine.faults.size() - possible.size());
  machine.faults = std::move(possible);
  return machine;
}

}  // namespace lockstep::circuit
