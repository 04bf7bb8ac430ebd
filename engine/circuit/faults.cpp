#include "engine/circuit/faults.hpp"

#include <set>
#include <utility>

#include "engine/circuit/model.hpp"
#include "engine/circuit/netlist/ports.hpp"
#include "engine/circuit/simplify/restate.hpp"
#include "engine/circuit/trace/reader.hpp"
#include "engine/logic/cone.hpp"
#include "engine/logic/lower.hpp"
#include "engine/logic/ltl.hpp"
#include "engine/logic/satisfy.hpp"

namespace lockstep::circuit {
namespace {

// The fault's message, with the value that is at fault under `valuation` at the end of its first line.
std::string message_of(const Aig& logic, const Fault& fault, const Literals& valuation) {
  const std::set<Literal> facts(valuation.begin(), valuation.end());
  for (const Shown& shown : fault.values) {
    const Cone cone(logic, joined(shown.port.bits, {&shown.when, 1}));
    std::vector<Word> values;
    cone.evaluate(values, [&](std::size_t v) { return Word{facts.contains(cone.variables[v])}; });
    PortBits bits;
    for (const Literal root : cone.roots) bits.push_back((Cone::value(values, root) & 1) != 0);
    if (!bits.back()) continue;
    bits.pop_back();
    std::string message = fault.message;
    return message.insert(std::min(message.find('\n'), message.size()),
                          ": it is " + value_text(shown.port, bits));
  }
  return fault.message;
}

// The first fault, of a start or of a step, that `facts` allow.
std::optional<std::string> first_fault(const Circuit& circuit, bool at_start, const Literals& facts,
                                       const Halt& halt) {
  for (const Fault& fault : circuit.faults) {
    if (fault.at_start != at_start) continue;
    if (const auto valuation = satisfy(circuit.logic, joined(facts, {&fault.when, 1}), &halt))
      return message_of(circuit.logic, fault, *valuation);
  }
  return std::nullopt;
}

std::unique_ptr<Model> detector_of(Circuit circuit) {
  Specification spec;
  spec.property.name = "fault";
  spec.property.kind = Property::Kind::invariant;
  spec.property.formula = formula_of(!faulty_step(circuit));
  spec.needs_step = true;
  circuit.faults.clear();
  return make_model(std::move(circuit), {spec});
}

// Each faulty step leads to one new state, `ended`, which has a loop and is fair. So the states before it
// still count as lying on a path, and no deadlock is added. The formulas are restated so that no path
// operator enters it.
std::unique_ptr<Model> remainder_of(Circuit circuit, std::vector<Specification> specs) {
  Aig& logic = circuit.logic;
  const Literal ended = logic.add_variable();
  const Literal ends = logic.either(ended, faulty_step(circuit));
  // A trace does not show `ended`, so no state may seem to have a way out for having that bit set.
  for (Latch& latch : circuit.latches)
    latch.next = logic.choose(ended, latch.now, logic.both(!ends, latch.next));
  for (Literal& constraint : circuit.step) constraint = logic.either(ended, constraint);
  circuit.latches.push_back({ended, ends});
  circuit.start.push_back(!ended);
  for (const Fault& fault : std::exchange(circuit.faults, {})) {
    if (fault.at_start) circuit.start.push_back(!fault.when);
  }

  for (Specification& spec : specs) {
    Property& property = spec.property;
    property.premises.clear();
    for (Literal& fair : spec.fairness.justice) fair = logic.either(ended, fair);
    for (auto& pair : spec.fairness.compassion) pair.response = logic.either(ended, pair.response);
    if (property.kind == Property::Kind::invariant) {
      const Literal safe = logic.either(spec.needs_step ? ends : ended, lower(property.formula, logic));
      property.formula = ctl::spelled_like(formula_of(safe), property.formula);
    } else if (property.kind == Property::Kind::ltl) {
      property.formula = ctl::any_of({ltl::unary('F', formula_of(ended)), property.formula});
    } else {
      property.formula = avoiding(property.formula, ended);
    }
  }
  return make_model(std::move(circuit), std::move(specs));
}

class CircuitFaults final : public FaultAnalysis {
 public:
  explicit CircuitFaults(std::shared_ptr<const Source> source) : source_(std::move(source)) {}

  [[nodiscard]] std::optional<std::string> at_start(const Halt& halt) const override {
    return first_fault(source_->circuit, true, source_->circuit.start, halt);
  }

  [[nodiscard]] const Model& detector() const override {
    if (!detector_) detector_ = detector_of(source_->circuit);
    return *detector_;
  }

  [[nodiscard]] std::string after(const Trace& trace, bool with_inputs, const Halt& halt) const override {
    const Circuit& circuit = source_->circuit;
    const TraceReader reader(circuit, trace);
    const std::size_t last = trace.steps.size() - 1;
    const Literals facts = joined(circuit.step, reader.state_facts(last));
    std::optional<std::string> message;
    if (with_inputs) message = first_fault(circuit, false, joined(facts, reader.input_facts(last)), halt);
    if (!message) message = first_fault(circuit, false, facts, halt);  // the trace ends with none that matter
    if (!message) throw std::logic_error("a trace to a fault does not end at one");
    return *message;
  }

  [[nodiscard]] const Model& remainder() const override {
    if (!remainder_) remainder_ = remainder_of(source_->circuit, source_->specs);
    return *remainder_;
  }

 private:
  std::shared_ptr<const Source> source_;
  mutable std::unique_ptr<Model> detector_;
  mutable std::unique_ptr<Model> remainder_;
};

}  // namespace

std::unique_ptr<FaultAnalysis> analyse_faults(std::shared_ptr<const Source> source) {
  return std::make_unique<CircuitFaults>(std::move(source));
}

Literal faulty_step(Circuit& circuit) {
  Literal any = kFalse;
  for (const Fault& fault : circuit.faults)
    any = circuit.logic.either(any, fault.at_start ? kFalse : fault.when);
  return any;
}

}  // namespace lockstep::circuit
