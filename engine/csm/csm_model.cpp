#include "engine/csm/csm_model.hpp"

#include <map>
#include <mutex>
#include <set>

#include "engine/csm/replay.hpp"
#include "engine/csm/simplifier.hpp"
#include "engine/csm/systems.hpp"
#include "engine/logic/lower.hpp"

namespace lockstep::csm {
namespace {

// What the formulas of a question read and use.
struct Reading {
  std::vector<Literal> atoms;
  std::set<Op> operators;

  explicit Reading(const Question& question) {
    std::vector<const FormulaNode*> open{question.formula.get()};
    for (const Formula& constraint : question.fairness) open.push_back(constraint.get());
    for (const Premise& premise : question.premises) open.push_back(premise.formula.get());
    for (std::set<const FormulaNode*> seen; !open.empty();) {
      const FormulaNode* const node = open.back();
      open.pop_back();
      if (node == nullptr || !seen.insert(node).second) continue;
      operators.insert(node->op);
      if (node->op == Op::atom) atoms.push_back(literal_of(node->atom));
      for (const Atom atom : node->watched) atoms.push_back(literal_of(atom));
      for (const Formula& operand : node->operands) open.push_back(operand.get());
    }
  }

  [[nodiscard]] bool uses(std::initializer_list<Op> some) const {
    return std::ranges::any_of(some, [&](Op op) { return operators.contains(op); });
  }
};

}  // namespace

// Each part is made on first use, which many commands never come to.
struct CsmModel::Analyses {
  using Observation = std::pair<std::vector<std::uint32_t>, bool>;  // wires, and whether motion is hidden

  EngineMutex lock;
  std::optional<Simplifier> simplifier;
  std::optional<NetworkReducer> reducer;
  std::map<Observation, std::shared_ptr<const ReducedSystem>> by_observation;  // null if nothing is gained
  std::map<std::uint64_t, std::shared_ptr<const ReducedSystem>> by_fingerprint;
};

CsmModel::CsmModel(Network network, std::vector<Formula> fairness)
    : system_(std::make_shared<const NetworkSystem>(std::move(network))),
      fairness_(std::move(fairness)),
      analyses_(std::make_unique<Analyses>()) {}

CsmModel::~CsmModel() = default;

const Network& CsmModel::network() const { return system_->network; }

std::shared_ptr<const TransitionSystem> CsmModel::whole(const Halt& /*halt*/) const { return system_; }

Question CsmModel::question(const Property& property, Ears /*ears*/, Slicing slicing,
                            const Halt& halt) const {
  Question question{system_, property.formula, fairness_, property.premises, false, {}};
  if (slicing == Slicing::none) return question;
  const std::lock_guard hold(analyses_->lock);
  if (!analyses_->simplifier) analyses_->simplifier.emplace(network(), halt);
  const Simplifier& simplifier = *analyses_->simplifier;
  question.formula = simplifier.simplified(question.formula);
  for (Premise& premise : question.premises) premise.formula = simplifier.simplified(premise.formula);
  return question;
}

// Even an automaton that nobody reads decides which arcs are ears. That is of no account if the question is
// only about what can be reached, or if there are no ears at all. State variables tell bisimilar states
// apart, and a strongly fair path has to cover the arcs of the whole network.
void CsmModel::reduce_network(Question& question, Ears ears, bool strong_fairness, const Halt& halt) const {
  const Reading reading(question);
  const bool about_paths = !question.fairness.empty() || reading.uses({Op::next, Op::globally, Op::move});
  if (reading.uses({Op::exists, Op::future, Op::past, Op::at, Op::is}) || (about_paths && strong_fairness))
    return;

  const std::lock_guard hold(analyses_->lock);
  if (!analyses_->reducer) analyses_->reducer.emplace(network(), halt);
  const bool minds_ears = about_paths && ears == Ears::drop;
  if (minds_ears && !analyses_->reducer->always_moves()) return;

  std::vector<std::uint32_t> wires;
  for (const std::uint32_t node : network().logic.cone(reading.atoms)) {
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
