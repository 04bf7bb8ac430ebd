#include "frontend/aiger/netlist.hpp"

namespace lockstep::aiger {

Netlist::Netlist(const File& file, Aig& logic, const Halt& halt) : file_(file) {
  for (const Reference input : file.inputs) define(input, {logic.add_variable()});
  for (const File::Latch& latch : file.latches) define(latch.now, {logic.add_variable()});
  for (const File::Gate& gate : file.gates) define(gate.output, {std::nullopt, &gate});
  for (const File::Gate& gate : file.gates) {
    halt.poll();
    build(gate, logic);
  }
}

std::vector<Literal> Netlist::operator[](const std::vector<Reference>& references) const {
  std::vector<Literal> literals;
  for (const Reference reference : references) literals.push_back((*this)[reference]);
  return literals;
}

void Netlist::define(Reference reference, Definition meaning) {
  if (!definitions_.emplace(reference.variable(), meaning).second) {
    file_.fail(reference.offset, "literal " + std::to_string(reference.code) + " is defined twice");
  }
}

const Netlist::Definition& Netlist::definition(Reference reference) const {
  const auto found = definitions_.find(reference.variable());
  if (found == definitions_.end()) {
    file_.fail(reference.offset,
               "literal " + std::to_string(reference.code) + " is not an input, a latch or a gate");
  }
  return found->second;
}

// Depth first, on a stack of our own. A gate that is entered and has no value yet is on that stack.
void Netlist::build(const File::Gate& root, Aig& logic) {
  for (std::vector<const File::Gate*> path{&root}; !path.empty();) {
    const File::Gate& gate = *path.back();
    Definition& own = definitions_.at(gate.output.variable());
    own.entered = true;
    const Reference operand = definition(gate.left).value ? gate.right : gate.left;
    const Definition& needed = definition(operand);
    if (needed.value) {
      own.value = logic.both((*this)[gate.left], (*this)[gate.right]);
      path.pop_back();
    } else if (needed.entered) {
      file_.fail(operand.offset, "gate " + std::to_string(gate.output.code) +
                                     " depends on itself; a cycle must pass through a latch");
    } else {
      path.push_back(needed.gate);
    }
  }
}

}  // namespace lockstep::aiger
