#include "engine/circuit/initial_states.hpp"

#include "engine/circuit/step/enumerator.hpp"
#include "engine/logic/rewriter.hpp"
#include "engine/logic/structure.hpp"

namespace lockstep::circuit {

std::optional<std::uint64_t> count_starts(const Aig& logic, const Machine& machine, const Literals& known,
                                          Words rows, const Halt& halt) {
  constexpr std::size_t kMostValues = 1 << 12;

  // A latch with a fixed first value adds nothing, and most latches are such.
  const NodeSet given = nodes_of(known);
  Aig scratch;
  Rewriter rest(logic, scratch);
  NodeSet fixed;
  for (const Literal part : machine.start) {
    if (!logic.is_variable(part.node()) || given.contains(part.node()) || !fixed.insert(part.node()).second)
      continue;
    rest.replace(part, kTrue);
  }
  Literals open = machine.now();
  std::erase_if(open,
                [&](Literal latch) { return given.contains(latch.node()) || fixed.contains(latch.node()); });

  const Literals columns = rest(known);
  const Literals outputs = rest(open);
  const Relation relation(scratch, columns, outputs, conjuncts(scratch, rest(machine.start)));
  return Enumerator(relation, kMostValues, halt).count(rows);
}

}  // namespace lockstep::circuit
