#include "engine/circuit/circuit.hpp"

#include "engine/circuit/census.hpp"
#include "engine/circuit/define.hpp"
#include "engine/circuit/faults.hpp"
#include "engine/circuit/planner.hpp"
#include "engine/circuit/replay.hpp"
#include "engine/circuit/starts.hpp"
#include "engine/circuit/trace_reader.hpp"
#include "engine/logic/lower.hpp"

namespace lockstep::circuit {
namespace {

class CircuitModel final : public Model {
 public:
  CircuitModel(Circuit circuit, std::vector<Claim> claims)
      : source_(circuit.faults.empty() ? nullptr : std::make_shared<const Source>(Source{circuit, claims})),
        design_(std::make_shared<Design>(std::move(circuit))),
        constrained_(!design_->circuit.step.empty()),
        defined_(define_inputs(design_->circuit, design_->statistics)) {
    default_ears = Ears::keep;
    const NodeSet latches = nodes_of(each(design_->circuit.latches, &Latch::now));
    const Literal faulty = faulty_step(design_->circuit);
    for (Claim& claim : claims) {
      Property& property = claim.property;
      for (Literal& fair : claim.fairness) fair = defined_(fair);
      claim.needs_step = claim.needs_step && property.kind == Property::Kind::invariant;
      if (property.kind == Property::Kind::invariant) probe_inputs(claim, latches, faulty);
      properties.push_back(property);
      claims_.emplace(property.name, std::move(claim));
    }
  }

  [[nodiscard]] std::shared_ptr<const TransitionSystem> whole(const Halt& halt) const override {
    const std::lock_guard lock(design_->mutex);
    return planner(halt).whole();
  }

  [[nodiscard]] Question question(const Property& property, Ears ears, Slicing slicing,
                                  const Halt& halt) const override {
    const auto known = claims_.find(property.name);
    Claim claim = known == claims_.end() ? Claim{} : known->second;
    claim.needs_step = claim.needs_step && claim.property.formula == property.formula;
    claim.property = property;
    const std::lock_guard lock(design_->mutex);
    return planner(halt).question(claim, ears, slicing, halt);
  }

  [[nodiscard]] Census census(const std::function<Census(const TransitionSystem&)>& walk, Ears ears,
                              const Halt& halt) const override {
    const std::shared_ptr<const TransitionSystem> system = whole(halt);
    if (ears == Ears::keep) {
      if (const auto counted = census_by_half_steps(design_, planner_->machine(), walk, halt))
        return *counted;
    }
    return walk(*system);
  }

  [[nodiscard]] std::optional<std::uint64_t> count_initial_states(const Halt& halt) const override {
    const std::lock_guard lock(design_->mutex);
    const Word nothing = 0;
    if (!initial_states_)
      initial_states_ =
          count_starts(design_->circuit.logic, planner(halt).machine(), {}, {&nothing, 1}, halt);
    return *initial_states_;
  }

  void evaluate(const Trace& trace, std::size_t first, std::span<const Formula> formulas,
                const StepVisitor& visit, const Halt& halt) const override {
    const std::lock_guard lock(design_->mutex);
    Literals literals;
    for (const Formula& formula : formulas)
      literals.push_back(defined_(lower(formula, design_->circuit.logic)));
    evaluate_trace(design_->circuit, trace, first, literals, visit, halt);
  }

  [[nodiscard]] bool may_fault(const Halt& halt) const override {
    const std::lock_guard lock(design_->mutex);
    return source_ && !planner(halt).machine().faults.empty();
  }

  [[nodiscard]] std::unique_ptr<FaultAnalysis> analyse_faults() const override {
    return source_ ? circuit::analyse_faults(source_) : nullptr;
  }

  [[nodiscard]] std::optional<std::string> reject(const Trace& trace, Ears ears,
                                                  const Halt& halt) const override {
    const std::lock_guard lock(design_->mutex);
    return find_flaw(design_->circuit, trace, ears, halt);
  }

  [[nodiscard]] const std::vector<Port>& input_ports() const { return design_->circuit.input_ports; }
  [[nodiscard]] const Statistics& statistics() const { return design_->statistics; }

 private:
  // Whether an invariant is broken is a question about inputs too, if it reads any. A faulty step breaks
  // none, as it has no values.
  void probe_inputs(Claim& claim, const NodeSet& latches, Literal faulty) {
    Aig& logic = design_->circuit.logic;
    Property& property = claim.property;
    const Literal broken = !lower(property.formula, logic);
    const auto is_latch = [&](Literal variable) { return latches.contains(variable.node()); };
    property.reads_step = (claim.needs_step && (constrained_ || property.reads_next)) ||
                          !std::ranges::all_of(support(logic, {&broken, 1}), is_latch);
    if (!property.reads_step) return;
    const Literal probe = design_->probe(logic.both(defined_(broken), !faulty));
    property.formula = ctl::spelled_like(formula_of(!probe), property.formula);
  }

  // Its analysis may take a while, so it waits for a caller with a halt flag.
  Planner& planner(const Halt& halt) const { return planner_ ? *planner_ : planner_.emplace(design_, halt); }

  std::shared_ptr<const Source> source_;  // only if there are faults
  std::shared_ptr<Design> design_;
  bool constrained_;
  mutable Substitution defined_;
  mutable std::optional<std::optional<std::uint64_t>> initial_states_;
  std::map<std::string, Claim> claims_;
  mutable std::optional<Planner> planner_;
};

}  // namespace

std::unique_ptr<Model> make_model(Circuit circuit, std::vector<Claim> claims) {
  return std::make_unique<CircuitModel>(std::move(circuit), std::move(claims));
}

std::vector<std::string> input_names(const Model& model) {
  std::vector<std::string> names;
  for (const Port& port : dynamic_cast<const CircuitModel&>(model).input_ports()) names.push_back(port.name);
  return names;
}

const Statistics& statistics_of(const Model& model) {
  return dynamic_cast<const CircuitModel&>(model).statistics();
}

}  // namespace lockstep::circuit
