#include "frontend/smv/machine.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <unordered_set>

#include "frontend/smv/display.hpp"

namespace lockstep::smv {
namespace {

constexpr std::size_t kLongestCycleShown = 6;

const Bits& bits_of(const Equation& equation, bool next) {
  return (next ? equation.variable->next : equation.variable->now).number.bits;
}

void bind_equations(Substitution& substitution, const std::vector<Equation>& equations, bool next) {
  for (const Equation& equation : equations) {
    for (std::size_t i = 0; i < equation.code.size(); ++i) {
      substitution.bind(bits_of(equation, next)[i], {equation.code[i], equation.spoiled});
    }
  }
}

}  // namespace

Machine::Machine(const Context& context, Rules rules)
    : context_(context), rules_(std::move(rules)), substitution_(context.bench.logic, circuit_.logic) {
  RangeProver prover(circuit_.logic, context.halt);
  declare_ports(prover);
  bind_equations(substitution_, rules_.next_values, true);
  bind_definitions();
  for (const Variable& variable : context.design.variables) {
    context.halt.poll();
    for (std::size_t i = 0; !variable.is_input() && i < variable.now.number.bits.size(); ++i) {
      circuit_.latches.push_back({lower(variable.now.number.bits[i]), lower(variable.next.number.bits[i])});
    }
  }
  check_first_values();
  report_cycles(substitution_, rules_.next_values, true);

  for (const Literal condition : rules_.start) circuit_.start.push_back(lower(condition));
  circuit_.start = conjuncts_of(circuit_.logic, circuit_.start);
  add_step(prover);
  for (const Literal condition : rules_.fairness) fairness_.push_back(lower(condition));
}

void Machine::declare_ports(RangeProver& prover) {
  for (const Variable& variable : context_.design.variables) {
    context_.halt.poll();
    circuit::Port port = port_of(variable.type, variable.now, context_.design);
    port.name = variable.entity->name;
    for (Literal& bit : port.bits) bit = lower(bit);
    const Literal range = lower(in_range(context_.bench.logic, variable, variable.now));
    prover.assume(port.bits, range);
    if (range != kTrue && !variable.is_input()) circuit_.always.push_back(range);
    (variable.is_input() ? circuit_.step : circuit_.start).push_back(range);
    (variable.is_input() ? circuit_.input_ports : circuit_.state_ports).push_back(std::move(port));
  }
}

// The conjunct stays a constraint, and folds away if its binding is kept.
void Machine::bind_definitions() {
  const Aig& logic = context_.bench.logic;
  std::unordered_set<std::uint32_t> next_bits;
  for (const Variable& variable : context_.design.variables) {
    if (variable.role != Item::Kind::variable) continue;
    for (const Literal bit : variable.next.number.bits) next_bits.insert(bit.node());
  }
  const auto define = [&](Literal bit, Literal value) {
    if (!next_bits.contains(bit.node()) || substitution_.is_bound(bit)) return false;
    substitution_.bind(bit, {.value = value ^ bit.negated(), .optional = true});
    return true;
  };
  for (const Literal conjunct : conjuncts_of(logic, rules_.step)) {
    const auto [a, b] = as_equivalence(logic, conjunct).value_or(std::pair(kTrue, conjunct));
    if (!define(b, a)) define(a, b);
  }
}

void Machine::check_first_values() const {
  Aig unused;
  Substitution substitution(context_.bench.logic, unused);
  bind_equations(substitution, rules_.first_values, false);
  for (const Equation& equation : rules_.first_values) {
    for (const Literal bit : equation.variable->now.number.bits) substitution.copy(bit);
  }
  report_cycles(substitution, rules_.first_values, false);
}

void Machine::report_cycles(const Substitution& substitution, const std::vector<Equation>& equations,
                            bool next) const {
  if (substitution.cycles().empty()) return;
  std::unordered_map<std::uint32_t, const Equation*> owners;
  for (const Equation& equation : equations) {
    for (const Literal bit : bits_of(equation, next)) owners[bit.node()] = &equation;
  }
  for (const std::vector<Literal>& cycle : substitution.cycles()) {
    const auto name = [&](std::size_t i) { return quote(owners[cycle[i].node()]->variable->entity->name); };
    std::string chain;
    for (std::size_t i = 0; i < std::min(cycle.size(), kLongestCycleShown); ++i) chain += name(i) + " needs ";
    Mistake(*owners[cycle[0].node()]->at,
            fmt::format("circular assignment within one state: {}{}{}", chain,
                        cycle.size() > kLongestCycleShown ? "... " : "", name(0)))
        .report(context_.diagnostics);
  }
}

void Machine::add_step(RangeProver& prover) {
  std::unordered_set<const Variable*> assigned;
  for (const Equation& equation : rules_.next_values) assigned.insert(equation.variable);
  for (const Variable& variable : context_.design.variables) {
    if (variable.role != Item::Kind::variable || assigned.contains(&variable)) continue;
    const Bits& next = variable.next.number.bits;
    const Literal range = in_range(context_.bench.logic, variable, variable.next);
    if (std::any_of(next.begin(), next.end(), [&](Literal bit) { return substitution_.is_bound(bit); })) {
      rules_.step.push_back(range);
    } else {
      circuit_.step.push_back(lower(range));
    }
  }
  std::vector<Literal> constraints;
  for (const Literal conjunct : conjuncts_of(context_.bench.logic, rules_.step)) {
    context_.halt.poll();
    const Substitution::Image image = substitution_.copy(conjunct);
    constraints.push_back(circuit_.logic.either(image.value, image.spoiled));
  }
  for (const Literal conjunct : conjuncts_of(circuit_.logic, constraints)) {
    if (!prover.possible(!conjunct)) continue;
    circuit_.step.push_back(conjunct);
    unconstrained_ = false;
  }
  circuit_.step = conjuncts_of(circuit_.logic, circuit_.step);
}

circuit::Shown Machine::lower(circuit::Shown shown) {
  for (Literal& bit : shown.port.bits) bit = lower(bit);
  shown.when = lower(shown.when);
  return shown;
}

void Machine::watch(Hazard hazard) {
  rules_.step_hazard = context_.bench.hazards.join(rules_.step_hazard, context_.if_possible(hazard));
}

// A fault that may only be the echo of another comes after it.
void Machine::add_faults(Hazard hazard, bool at_start) {
  std::vector<circuit::Fault> echoes;
  for (const Hazards::Site& site : context_.bench.hazards.unfold(hazard)) {
    context_.halt.poll();
    const Substitution::Image when = substitution_.copy(site.when);
    if (when.value == kFalse || !context_.prover.possible(site.when)) continue;
    circuit::Fault fault{when.value, at_start, site.at->source->locate(site.at->offset(), site.message)};
    for (circuit::Shown& value : values_at_fault(site, context_))
      fault.values.push_back(lower(std::move(value)));
    (when.spoiled == kFalse ? circuit_.faults : echoes).push_back(std::move(fault));
  }
  circuit_.faults.insert(circuit_.faults.end(), echoes.begin(), echoes.end());
}

circuit::Circuit Machine::finish() {
  add_faults(rules_.start_hazard, true);
  add_faults(rules_.step_hazard, false);
  std::vector<bool> is_latch(circuit_.logic.variables());
  for (const circuit::Latch& latch : circuit_.latches)
    is_latch[circuit_.logic.number_of(latch.now.node())] = true;
  for (std::uint32_t i = 0; i < is_latch.size(); ++i) {
    if (!is_latch[i]) circuit_.inputs.push_back(circuit_.logic.variable(i));
  }
  return std::move(circuit_);
}

}  // namespace lockstep::smv
