#include "engine/circuit/model.hpp"

#include "engine/circuit/count.hpp"
#include "engine/circuit/faults.hpp"
#include "engine/circuit/initial_states.hpp"
#include "engine/circuit/simplify/functionalise.hpp"
#include "engine/circuit/simplify/restate.hpp"
#include "engine/circuit/slicer.hpp"
#include "engine/circuit/trace/reader.hpp"
#include "engine/circuit/trace/replay.hpp"
#include "engine/logic/lower.hpp"

namespace lockstep::circuit {
namespace {

class CircuitModel final : public Model {
 public:
  CircuitModel(Circuit circuit, std::vector<Specification> specs)
      : source_(circuit.faults.empty() ? nullptr : std::make_shared<const Source>(Source{circuit, specs})),
        shared_(std::make_shared<SharedCircuit>(std::move(circuit))),
        constrained_(!shared_->circuit.step.empty()),
        defined_(define_inputs(shared_->circuit, shared_->statistics)) {
    default_ears = Ears::keep;
    const NodeSet latches = nodes_of(each(shared_->circuit.latches, &Latch::now));
    const Literal faulty = faulty_step(shared_->circuit);
    for (Specification& spec : specs) {
      Property& property = spec.property;
      const auto define = [&](Literal literal) { return defined_(literal); };
      spec.fairness = spec.fairness.map(define);
      if (property.kind == Property::Kind::ltl) property.formula = map_atoms(property.formula, define);
      spec.needs_step = spec.needs_step && property.kind == Property::Kind::invariant;
      if (property.kind == Property::Kind::invariant) probe_inputs(spec, latches, faulty);
      properties.push_back(property);
      specs_.emplace(property.name, std::move(spec));
    }
  }

  [[nodiscard]] std::shared_ptr<const TransitionSystem> whole(const Halt& halt) const override {
    const std::lock_guard lock(shared_->mutex);
    return slicer(halt).whole();
  }

  [[nodiscard]] std::shared_ptr<const TransitionSystem> common_system(const Halt& halt) const override {
    const std::lock_guard lock(shared_->mutex);
    return slicer(halt).with_all_recorders();
  }

  [[nodiscard]] Question question(const Property& property, Ears ears, Slicing slicing,
                                  const Halt& halt) const override {
    const auto known = specs_.find(property.name);
    Specification spec = known == specs_.end() ? Specification{} : known->second;
    spec.needs_step = spec.needs_step && spec.property.formula == property.formula;
    spec.property = property;
    const std::lock_guard lock(shared_->mutex);
    return slicer(halt).question(spec, ears, slicing, halt);
  }

  [[nodiscard]] GraphSize graph_size(const std::function<GraphSize(const TransitionSystem&)>& walk, Ears ears,
                                     const Halt& halt) const override {
    const std::shared_ptr<const TransitionSystem> system = whole(halt);
    if (ears == Ears::keep) {
      if (const auto counted = count_by_half_steps(shared_, slicer_->machine(), walk, halt)) return *counted;
    }
    return walk(*system);
  }

  [[nodiscard]] std::optional<std::uint64_t> count_initial_states(const Halt& halt) const override {
    const std::lock_guard lock(shared_->mutex);
    const Word nothing = 0;
    if (!initial_states_)
      initial_states_ = count_starts(shared_->circuit.logic, slicer(halt).machine(), {}, {&nothing, 1}, halt);
    return *initial_states_;
  }

  void evaluate(const Trace& trace, std::size_t first, std::span<const Formula> formulas,
                const StepVisitor& visit, const Halt& halt) const override {
    const std::lock_guard lock(shared_->mutex);
    Literals literals;
    for (const Formula& formula : formulas)
      literals.push_back(defined_(lower(formula, shared_->circuit.logic)));
    evaluate_trace(shared_->circuit, trace, first, literals, visit, halt);
  }

  [[nodiscard]] bool may_fault(const Halt& halt) const override {
    const std::lock_guard lock(shared_->mutex);
    return source_ && !slicer(halt).machine().faults.empty();
  }

  [[nodiscard]] std::unique_ptr<FaultAnalysis> analyse_faults() const override {
    return source_ ? circuit::analyse_faults(source_) : nullptr;
  }

  [[nodiscard]] std::optional<std::string> reject(const Trace& trace, Ears ears,
                                                  const Halt& halt) const override {
    const std::lock_guard lock(shared_->mutex);
    return find_flaw(shared_->circuit, trace, ears, halt);
  }

  [[nodiscard]] const std::vector<Port>& input_ports() const { return shared_->circuit.input_ports; }
  [[nodiscard]] const Statistics& statistics() const { return shared_->statistics; }

 private:
  // Whether an invariant is broken is a question about inputs too, if it reads any. A faulty step breaks
  // none, as it has no values.
  void probe_inputs(Specification& spec, const NodeSet& latches, Literal faulty) {
    Aig& logic = shared_->circuit.logic;
    Property& property = spec.property;
    const Literal broken = !lower(property.formula, logic);
    const auto is_latch = [&](Literal variable) { return latches.contains(variable.node()); };
    property.reads_step = (spec.needs_step && (constrained_ || property.reads_next)) ||
                          !std::ranges::all_of(support(logic, {&broken, 1}), is_latch);
    if (!property.reads_step) return;
    const Literal probe = shared_->probe(logic.both(defined_(broken), !faulty));
    property.formula = ctl::spelled_like(formula_of(!probe), property.formula);
  }

  // Its analysis may take a while, so it waits for a caller with a halt flag.
  Slicer& slicer(const Halt& halt) const { return slicer_ ? *slicer_ : slicer_.emplace(shared_, halt); }

  std::shared_ptr<const Source> source_;  // only if there are faults
  std::shared_ptr<SharedCircuit> shared_;
  bool constrained_;
  mutable InputDefinitions defined_;
  mutable std::optional<std::optional<std::uint64_t>> initial_states_;
  std::map<std::string, Specification> specs_;
  mutable std::optional<Slicer> slicer_;
};

}  // namespace

std::unique_ptr<Model> make_model(Circuit circuit, std::vector<Specification> specs) {
  return std::make_unique<CircuitModel>(std::move(circuit), std::move(specs));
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
