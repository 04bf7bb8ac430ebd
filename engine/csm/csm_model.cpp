#include "engine/csm/csm_model.hpp"

#include <map>
#include <mutex>

#include "engine/csm/recording.hpp"
#include "engine/csm/replay.hpp"
#include "engine/csm/simplifier.hpp"
#include "engine/csm/systems.hpp"
#include "engine/logic/lower.hpp"
#include "engine/logic/ltl.hpp"

namespace lockstep::csm {

// Each part is made on first use, which many commands never come to.
struct CsmModel::Analyses {
  using Observation = std::pair<std::vector<std::uint32_t>, bool>;  // wires, and whether motion is hidden

  EngineMutex lock;
  std::optional<Simplifier> simplifier;
  std::optional<NetworkReducer> reducer;
  std::map<Observation, std::shared_ptr<const ReducedSystem>> by_observation;  // null if nothing is gained
  std::map<std::uint64_t, std::shared_ptr<const ReducedSystem>> by_fingerprint;
  std::map<Literals, std::shared_ptr<const RecordingSystem>> by_recorded;
};

CsmModel::CsmModel(Network network, std::vector<Formula> fairness)
    : system_(std::make_shared<const NetworkSystem>(std::move(network))),
      fairness_(std::move(fairness)),
      analyses_(std::make_unique<Analyses>()) {
  for (const Atom atom : atoms_of(fairness_)) {
    if (reads_inputs(this->network(), literal_of(atom))) fair_steps_.push_back(literal_of(atom));
  }
}

CsmModel::~CsmModel() = default;

const Network& CsmModel::network() const { return system_->network; }

std::shared_ptr<const TransitionSystem> CsmModel::whole(const Halt& /*halt*/) const { return system_; }

std::shared_ptr<const TransitionSystem> CsmModel::common_system(const Halt& halt) const {
  return fair_steps_.empty() ? whole(halt) : recording(fair_steps_);
}

std::shared_ptr<const RecordingSystem> CsmModel::recording(const Literals& conditions) const {
  const std::lock_guard hold(analyses_->lock);
  std::shared_ptr<const RecordingSystem>& system = analyses_->by_recorded[conditions];
  if (!system) system = std::make_shared<const RecordingSystem>(system_, conditions);
  return system;
}

Question CsmModel::question(const Property& property, Ears /*ears*/, Slicing slicing,
                            const Halt& halt) const {
  Question question{system_,           property.formula,           {fairness_},
                    property.premises, property.linear != nullptr, {}};
  record_inputs(question, property.kind == Property::Kind::ltl && property.reads_step);
  if (question.system != system_) return question;
  if (slicing == Slicing::none) return question;
  const std::lock_guard hold(analyses_->lock);
  if (!analyses_->simplifier) analyses_->simplifier.emplace(network(), halt);
  const Simplifier& simplifier = *analyses_->simplifier;
  question.formula = simplifier.simplified(question.formula);
  for (Premise& premise : question.premises) premise.formula = simplifier.simplified(premise.formula);
  return question;
}

// What an atom says of the inputs of a step is known in the state after it. Fairness does not mind the delay.
void CsmModel::record_inputs(Question& question, bool of_formula) const {
  Literals conditions = fair_steps_;
  for (const Atom atom : of_formula ? atoms_of({&question.formula, 1}) : std::vector<Atom>{}) {
    if (reads_inputs(network(), literal_of(atom)) && std::ranges::count(conditions, literal_of(atom)) == 0)
      conditions.push_back(literal_of(atom));
  }
  if (conditions.empty()) return;
  const std::shared_ptr<const RecordingSystem> system = recording(conditions);
  question.system = system;
  const auto recorded = [&](const Formula& formula, bool at_next) {
    return rebuild(formula, [&](const Formula& node, std::vector<Formula>& operands) {
      const auto found =
          node->op == Op::atom ? std::ranges::find(conditions, literal_of(node->atom)) : conditions.end();
      if (found == conditions.end()) return with_operands(node, operands);
      const Formula atom = formula_of(system->recorded(static_cast<std::size_t>(found - conditions.begin())));
      return at_next ? ltl::unary('X', atom) : atom;
    });
  };
  if (of_formula) question.formula = recorded(question.formula, true);
  for (Formula& constraint : question.fairness.justice) constraint = recorded(constraint, false);
}

// Even an automaton that nobody reads decides which arcs are ears. That is of no account if the question is
// only about what can be reached, or if there are no ears at all. State variables tell bisimilar states
// apart, and a strongly fair path has to cover the arcs of the whole network.
void CsmModel::reduce_network(Question& question, Ears ears, bool strong_fairness, const Halt& halt) const {
  const std::vector<Formula> formulas = formulas_of(question);
  const auto uses = [&](std::initializer_list<Op> operators) {
    return std::ranges::any_of(formulas, [&](const Formula& f) { return f && ctl::contains(f, operators); });
  };
  const bool about_paths = !question.fairness.empty() || question.formula->linear ||
                           uses({Op::next, Op::globally, Op::within, Op::throughout, Op::after, Op::move});
  if (question.system != system_ || uses({Op::exists, Op::future, Op::past, Op::at, Op::is}) ||
      (about_paths && strong_fairness))
    return;

  const std::lock_guard hold(analyses_->lock);
  if (!analyses_->reducer) analyses_->reducer.emplace(network(), halt);
  const bool minds_ears = about_paths && ears == Ears::drop;
  if (minds_ears && !analyses_->reducer->always_moves()) return;

  Literals atoms;
  for (const Atom atom : atoms_of(formulas)) atoms.push_back(literal_of(atom));
  std::vector<std::uint32_t> wires;
  for (const std::uint32_t node : network().logic.cone(atoms)) {
    if (network().logic.is_variable(node)) wires.push_back(network().logic.number_of(node));
  }
  const auto [entry, fresh] = analyses_->by_observation.try_emplace({wires, minds_ears});
  if (std::optional<Reduction> reduction = fresh ? analyses_->reducer->keeping(wires, halt) : std::nullopt) {
    reduction->hides_motion = minds_ears;
    std::shared_ptr<const ReducedSystem>& same = analyses_->by_fingerprint[reduction->fingerprint()];
    if (!same || same->reduction != *reduction)
      same = std::make_shared<const ReducedSystem>(system_, std::move(*reduction));
    entry->second = same;
  }
  if (!entry->second) return;

  const Reduction& reduction = entry->second->reduction;
  question.system = entry->second;
  question.note = reduction.describe(network());
  question.simplifications.cone_cut = reduction.members.size() < network().automata.size();
  question.simplifications.latches_merged = std::ranges::any_of(
      reduction.members, [](const Reduction::Member& each) { return !each.blocks.empty(); });
}

void CsmModel::evaluate(const Trace& trace, std::size_t first, std::span<const Formula> formulas,
                        const StepVisitor& visit, const Halt& halt) const {
  evaluate_trace(system_->network, system_->layout, trace, first, formulas, visit, halt);
}

std::optional<std::string> CsmModel::reject(const Trace& trace, Ears ears, const Halt& halt) const {
  const std::unique_ptr<Program> program = system_->compile({}, halt);
  const std::unique_ptr<Stepper> stepper = program->stepper(Ears::drop, halt);
  const auto ear_counts = [&](const Word* state) {
    return ears == Ears::keep ||
           same_state(successors_of(*stepper, state, 1).data(), state, stepper->words());
  };
  return reject_trace(system_->network, system_->layout, trace, ear_counts, halt);
}

}  // namespace lockstep::csm
