#include "frontend/smv/circuit_builder.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <unordered_set>

#include "engine/logic/structure.hpp"
#include "frontend/smv/display.hpp"

namespace lockstep::smv {
namespace {

constexpr std::size_t kLongestCycleShown = 6;

const Bits& bits_of(const Equation& equation, bool next) {
  return (next ? equation.variable->next : equation.variable->now).number.bits;
}

void bind_equations(Bindings& bindings, const std::vector<Equation>& equations, bool next) {
  for (const Equation& equation : equations) {
    for (std::size_t i = 0; i < equation.code.size(); ++i) {
      bindings.bind(bits_of(equation, next)[i], {equation.code[i], equation.undefined});
    }
  }
}

}  // namespace

CircuitBuilder::CircuitBuilder(const Context& context, Constraints constraints)
    : context_(context), constraints_(std::move(constraints)), bindings_(context.env.logic, circuit_.logic) {
  RangeProver prover(circuit_.logic, context.halt);
  declare_ports(prover);
  bind_equations(bindings_, constraints_.next_values, true);
  bind_definitions();
  for (const Variable& variable : context.design.variables) {
    context.halt.poll();
    for (std::size_t i = 0; !variable.is_input() && i < variable.now.number.bits.size(); ++i) {
      circuit_.latches.push_back({lower(variable.now.number.bits[i]), lower(variable.next.number.bits[i])});
    }
  }
  check_for_cycles(constraints_.first_values, false);
  for (const std::vector<Equation>& own : constraints_.process_values) check_for_cycles(own, true);
  report_cycles(bindings_, constraints_.next_values, true);

  for (const Literal condition : constraints_.start) circuit_.start.push_back(lower(condition));
  circuit_.start = conjuncts(circuit_.logic, circuit_.start, Equivalences::keep);
  add_step(prover);
  fairness_ = constraints_.fairness.map([&](Literal condition) { return lower(condition); });
}

void CircuitBuilder::declare_ports(RangeProver& prover) {
  for (const Variable& variable : context_.design.variables) {
    context_.halt.poll();
    circuit::Port port = port_of(variable.type, variable.now, context_.design);
    port.name = variable.entity->name;
    for (Literal& bit : port.bits) bit = lower(bit);
    const Literal range = lower(in_range(context_.env.logic, variable, variable.now));
    prover.assume(port.bits, range);
    if (range != kTrue && !variable.is_input()) circuit_.always.push_back(range);
    (variable.is_input() ? circuit_.step : circuit_.start).push_back(range);
    (variable.is_input() ? circuit_.input_ports : circuit_.state_ports).push_back(std::move(port));
  }
}

// The conjunct stays a constraint, and folds away if its binding is kept.
void CircuitBuilder::bind_definitions() {
  const Aig& logic = context_.env.logic;
  std::unordered_set<std::uint32_t> next_bits;
  for (const Variable& variable : context_.design.variables) {
    if (variable.role != Item::Kind::variable) continue;
    for (const Literal bit : variable.next.number.bits) next_bits.insert(bit.node());
  }
  const auto define = [&](Literal bit, Literal value) {
    if (!next_bits.contains(bit.node()) || bindings_.is_bound(bit)) return false;
    bindings_.bind(bit, {.value = value ^ bit.negated(), .optional = true});
    return true;
  };
  for (const Literal conjunct : conjuncts(logic, constraints_.step, Equivalences::keep)) {
    const auto [a, b] = as_equivalence(logic, conjunct).value_or(std::pair(kTrue, conjunct));
    if (!define(b, a)) define(a, b);
  }
}

void CircuitBuilder::check_for_cycles(const std::vector<Equation>& equations, bool next) const {
  Aig unused;
  Bindings bindings(context_.env.logic, unused);
  bind_equations(bindings, equations, next);
  for (const Equation& equation : equations) {
    for (const Literal bit : bits_of(equation, next)) bindings.copy(bit);
  }
  report_cycles(bindings, equations, next);
}

void CircuitBuilder::report_cycles(const Bindings& bindings, const std::vector<Equation>& equations,
                                   bool next) const {
  if (bindings.cycles().empty()) return;
  std::unordered_map<std::uint32_t, const Equation*> owners;
  for (const Equation& equation : equations) {
    for (const Literal bit : bits_of(equation, next)) owners[bit.node()] = &equation;
  }
  for (const std::vector<Literal>& cycle : bindings.cycles()) {
    const auto name = [&](std::size_t i) { return quote(owners[cycle[i].node()]->variable->entity->name); };
    std::string chain;
    for (std::size_t i = 0; i < std::min(cycle.size(), kLongestCycleShown); ++i) chain += name(i) + " needs ";
    Mistake(*owners[cycle[0].node()]->at,
            fmt::format("circular assignment within one state: {}{}{}", chain,
                        cycle.size() > kLongestCycleShown ? "... " : "", name(0)))
        .report(context_.diagnostics);
  }
}

void CircuitBuilder::add_step(RangeProver& prover) {
  std::unordered_set<const Variable*> assigned;
  for (const Equation& equation : constraints_.next_values) assigned.insert(equation.variable);
  for (const Variable& variable : context_.design.variables) {
    if (variable.role != Item::Kind::variable || assigned.contains(&variable)) continue;
    const Bits& next = variable.next.number.bits;
    const Literal range = in_range(context_.env.logic, variable, variable.next);
    if (std::any_of(next.begin(), next.end(), [&](Literal bit) { return bindings_.is_bound(bit); })) {
      constraints_.step.push_back(range);
    } else {
      circuit_.step.push_back(lower(range));
    }
  }
  std::vector<Literal> constraints;
  for (const Literal conjunct : conjuncts(context_.env.logic, constraints_.step, Equivalences::keep)) {
    context_.halt.poll();
    const Bindings::Image image = bindings_.copy(conjunct);
    constraints.push_back(circuit_.logic.either(image.value, image.undefined));
  }
  for (const Literal conjunct : conjuncts(circuit_.logic, constraints, Equivalences::keep)) {
    if (!prover.possible(!conjunct)) continue;
    circuit_.step.push_back(conjunct);
    unconstrained_ = false;
  }
  circuit_.step = conjuncts(circuit_.logic, circuit_.step, Equivalences::keep);
}

circuit::Shown CircuitBuilder::lower(circuit::Shown shown) {
  for (Literal& bit : shown.port.bits) bit = lower(bit);
  shown.when = lower(shown.when);
  return shown;
}

void CircuitBuilder::watch(Undefined undefined) {
  constraints_.step_hazard =
      context_.env.undefined_sites.join(constraints_.step_hazard, context_.if_possible(undefined));
}

// A fault that may only be the echo of another comes after it.
void CircuitBuilder::add_faults(Undefined undefined, bool at_start) {
  std::vector<circuit::Fault> echoes;
  for (const UndefinedSites::Site& site : context_.env.undefined_sites.unfold(undefined)) {
    context_.halt.poll();
    const Bindings::Image when = bindings_.copy(site.when);
    if (when.value == kFalse || !context_.prover.possible(site.when)) continue;
    circuit::Fault fault{when.value, at_start, site.at->source->locate(site.at->offset(), site.message)};
    for (circuit::Shown& value : values_at_fault(site, context_))
      fault.values.push_back(lower(std::move(value)));
    (when.undefined == kFalse ? circuit_.faults : echoes).push_back(std::move(fault));
  }
  circuit_.faults.insert(circuit_.faults.end(), echoes.begin(), echoes.end());
}

circuit::Circuit CircuitBuilder::finish() {
  add_faults(constraints_.start_hazard, true);
  add_faults(constraints_.step_hazard, false);
  std::vector<bool> is_latch(circuit_.logic.variables());
  for (const circuit::Latch& latch : circuit_.latches)
    is_latch[circuit_.logic.number_of(latch.now.node())] = true;
  for (std::uint32_t i = 0; i < is_latch.size(); ++i) {
    if (!is_latch[i]) circuit_.inputs.push_back(circuit_.logic.variable(i));
  }
  return std::move(circuit_);
}

}  // namespace lockstep::smv
