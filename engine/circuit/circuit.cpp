#include "engine/circuit/circuit.hpp"

#include "engine/circuit/census.hpp"
#include "engine/circuit/define.hpp"
#include "engine/circuit/planner.hpp"
#include "engine/circuit/replay.hpp"
#include "engine/logic/lower.hpp"

namespace lockstep::circuit {
namespace {

class CircuitModel final : public Model {
 public:
  CircuitModel(Circuit circuit, std::vector<Claim> claims)
      : design_(std::make_shared<Design>(std::move(circuit))) {
    default_ears = Ears::keep;
    Aig& logic = design_->circuit.logic;
    const bool constrained = !design_->circuit.step.empty();
    Substitution defined = define_inputs(design_->circuit);
    const NodeSet latches = nodes_of(each(design_->circuit.latches, &Latch::now));

    // Whether `formula` can be true is a question about inputs too, if it reads any.
    const auto somewhere = [&](const Formula& formula, bool needs_step) {
      const Literal goal = lower(formula, logic);
      const auto is_latch = [&](Literal variable) { return latches.contains(variable.node()); };
      const bool of_state = !needs_step && std::ranges::all_of(support(logic, {&goal, 1}), is_latch);
      return of_state ? formula : formula_of(design_->probe(defined(goal)));
    };
    for (Claim& claim : claims) {
      Property& property = claim.property;
      for (Literal& fair : claim.fairness) fair = defined(fair);
      claim.needs_step = claim.needs_step && property.kind == Property::Kind::invariant;
      if (property.kind == Property::Kind::invariant) {
        property.formula =
            ctl::negation(somewhere(ctl::negation(property.formula), claim.needs_step && constrained));
      }
      for (Premise& premise : property.premises) {
        if (premise.formula->propositional) premise.formula = somewhere(premise.formula, false);
      }
      properties.push_back(property);
      claims_.emplace(property.name, std::move(claim));
    }
  }

  [[nodiscard]] std::shared_ptr<const TransitionSystem> whole(const Halt& halt) const override {
    const std::lock_guard lock(design_->mutex);
    return planner(halt).whole();
  }

  [[nodiscard]] Question question(const Property& property, Ears ears, bool slice,
                                  const Halt& halt) const override {
    const auto known = claims_.find(property.name);
    Claim claim = known == claims_.end() ? Claim{} : known->second;
    claim.property = property;
    const std::lock_guard lock(design_->mutex);
    return planner(halt).question(claim, ears, slice, halt);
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

  [[nodiscard]] std::optional<std::string> reject(const Trace& trace, Ears ears,
                                                  const Halt& halt) const override {
    const std::lock_guard lock(design_->mutex);
    return find_flaw(design_->circuit, trace, ears, halt);
  }

  [[nodiscard]] const std::vector<Port>& input_ports() const { return design_->circuit.input_ports; }

 private:
  // Its analysis may take a while, so it waits for a caller with a halt flag.
  Planner& planner(const Halt& halt) const { return planner_ ? *planner_ : planner_.emplace(design_, halt); }

  std::shared_ptr<Design> design_;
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

}  // namespace lockstep::circuit
