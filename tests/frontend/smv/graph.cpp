#include "tests/frontend/smv/graph.hpp"

#include <algorithm>
#include <stdexcept>

#include "engine/logic/lower.hpp"
#include "frontend/source/source.hpp"

namespace lockstep::smv::test {
namespace {

States meet(States a, const States& b) {
  for (std::size_t i = 0; i < a.size(); ++i) a[i] = a[i] && b[i];
  return a;
}

}  // namespace

Simulation::Simulation(const circuit::Circuit& circuit, std::uint32_t state, std::uint32_t inputs)
    : values_(circuit.logic.nodes()) {
  for (std::size_t i = 0; i < circuit.latches.size(); ++i)
    values_[circuit.latches[i].now.node()] = (state >> i & 1) != 0;
  for (std::size_t i = 0; i < circuit.inputs.size(); ++i)
    values_[circuit.inputs[i].node()] = (inputs >> i & 1) != 0;
  const Aig& logic = circuit.logic;
  for (std::uint32_t node = 1; node < logic.nodes(); ++node) {
    if (logic.is_gate(node)) values_[node] = (*this)(logic.left(node)) && (*this)(logic.right(node));
  }
}

bool Simulation::all(const std::vector<Literal>& literals) const {
  return std::all_of(literals.begin(), literals.end(), [&](Literal literal) { return (*this)(literal); });
}

std::string Simulation::show(const circuit::Port& port) const {
  std::int64_t code = 0;
  for (std::size_t i = 0; i < port.bits.size(); ++i) code |= std::int64_t{(*this)(port.bits[i])} << i;
  if (port.type == circuit::Port::Type::boolean) return code == 1 ? "TRUE" : "FALSE";
  if (port.type == circuit::Port::Type::enumeration) return port.names.at(code);
  if (port.type == circuit::Port::Type::signed_word && (*this)(port.bits.back())) {
    code -= std::int64_t{1} << port.bits.size();
  }
  return std::to_string(port.lowest + code);
}

Graph::Graph(const std::string& text, const ReadOptions& options)
    : compiled(compile("m.smv", text, options)) {
  const circuit::Circuit& circuit = compiled.circuit;
  if (circuit.latches.size() > 16 || circuit.inputs.size() > 12)
    throw std::length_error("the model is not tiny");
  successors.resize(std::size_t{1} << circuit.latches.size());
  States seen(successors.size());
  for (std::uint32_t state = 0; state < successors.size(); ++state) {
    const Simulation values(circuit, state, 0);
    seen[state] = values.all(circuit.start) && !meets_fault(values, true);
    if (seen[state]) initial.push_back(state);
  }
  reachable = initial;
  for (std::size_t i = 0; i < reachable.size(); ++i) {
    for (std::uint32_t inputs = 0; inputs < 1U << circuit.inputs.size(); ++inputs) {
      const Simulation values(circuit, reachable[i], inputs);
      if (!values.all(circuit.always)) throw std::logic_error("a reachable state is out of range");
      if (!values.all(circuit.step) || meets_fault(values, false)) continue;
      std::uint32_t next = 0;
      for (std::size_t bit = 0; bit < circuit.latches.size(); ++bit) {
        next |= std::uint32_t{values(circuit.latches[bit].next)} << bit;
      }
      successors[reachable[i]].insert(next);
      if (!seen[next]) reachable.push_back(next);
      seen[next] = true;
    }
  }
}

bool Graph::meets_fault(const Simulation& values, bool at_start) {
  for (const circuit::Fault& fault : compiled.circuit.faults) {
    if (fault.at_start != at_start || !values(fault.when)) continue;
    faults.insert(fault.message.substr(0, fault.message.find('\n')));
    return true;
  }
  return false;
}

std::set<std::string> Graph::states() const {
  std::set<std::string> all;
  for (const std::uint32_t state : reachable) {
    const Simulation values(compiled.circuit, state, 0);
    std::string text;
    for (const circuit::Port& port : compiled.circuit.state_ports)
      text += (text.empty() ? "" : " ") + values.show(port);
    all.insert(text);
  }
  return all;
}

States Graph::where(Literal literal) const {
  States result(successors.size());
  for (const std::uint32_t state : reachable) result[state] = Simulation(compiled.circuit, state, 0)(literal);
  return result;
}

States Graph::before(const States& targets) const {
  States result(successors.size());
  for (const std::uint32_t state : reachable) {
    for (const std::uint32_t next : successors[state]) result[state] = result[state] || targets[next];
  }
  return result;
}

States Graph::until(const States& hold, States goal) const {
  for (States old; old != goal;) {
    old = goal;
    const States more = meet(hold, before(goal));
    for (const std::uint32_t state : reachable) goal[state] = goal[state] || more[state];
  }
  return goal;
}

States Graph::forever(States hold, const std::vector<Literal>& fairness) const {
  for (States old; old != hold;) {
    old = hold;
    hold = meet(hold, before(hold));
    for (const Literal often : fairness) hold = until(hold, meet(hold, where(often)));
  }
  return hold;
}

States Graph::satisfying(const Formula& formula, const circuit::Specification& spec,
                         const States& fair) const {
  std::vector<States> parts;
  for (const Formula& operand : formula->operands) parts.push_back(satisfying(operand, spec, fair));
  States result(successors.size(), true);
  switch (formula->op) {
    case Op::atom:
      return where(literal_of(formula->atom));
    case Op::negation:
      parts[0].flip();
      return parts[0];
    case Op::equivalence:
      for (const std::uint32_t state : reachable) result[state] = parts[0][state] == parts[1][state];
      return result;
    case Op::next:
      return before(meet(parts[0], fair));
    case Op::until:
      return until(parts[0], meet(parts[1], fair));
    case Op::globally:
      return forever(parts[0], spec.fairness.justice);
    default:
      for (const States& part : parts) result = meet(result, part);
      return result;
  }
}

bool Graph::holds(const circuit::Specification& spec) const {
  if (spec.property.kind == Property::Kind::ctl) {
    const States fair = forever(where(kTrue), spec.fairness.justice);
    const States good = satisfying(spec.property.formula, spec, fair);
    return std::all_of(initial.begin(), initial.end(), [&](std::uint32_t s) { return !fair[s] || good[s]; });
  }
  circuit::Circuit circuit = compiled.circuit;
  const Literal good = lower(spec.property.formula, circuit.logic);
  for (const std::uint32_t state : reachable) {
    for (std::uint32_t inputs = 0; inputs < 1U << circuit.inputs.size(); ++inputs) {
      const Simulation values(circuit, state, inputs);
      if (!values(good) && (!spec.needs_step || values.all(circuit.step))) return false;
    }
  }
  return true;
}

std::string Graph::verdicts() const {
  std::string letters;
  for (const circuit::Specification& spec : compiled.specs) {
    const Property& property = spec.property;
    letters += property.kind == Property::Kind::unsupported ? '?'
               : property.kind == Property::Kind::ltl       ? 'L'
               : property.is_delay()                        ? 'N'
               : holds(spec)                                ? 'T'
                                                            : 'F';
  }
  return letters;
}

std::string refusal(const std::string& text, const ReadOptions& options) {
  try {
    compile("m.smv", text, options);
    return "";
  } catch (const InputError& error) {
    return error.what();
  }
}

}  // namespace lockstep::smv::test
