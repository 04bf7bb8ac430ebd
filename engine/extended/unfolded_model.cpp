#include "engine/extended/unfolded_model.hpp"

#include <mutex>
#include <set>

#include "engine/csm/csm_model.hpp"
#include "engine/extended/restate.hpp"
#include "engine/extended/unfolded_system.hpp"
#include "engine/logic/lower.hpp"

namespace lockstep::extended {
namespace {

// Those that a formula reads. What it only watches is left out, as a timer's bits would stop its leaps.
std::vector<Atom> read_atoms(std::span<const Formula> formulas) {
  std::set<Atom> atoms;
  Restater collect(
      [&](Literal literal) {
        atoms.insert(atom_of(literal));
        return literal;
      },
      std::identity(), false);
  for (const Formula& formula : formulas) collect(formula);
  return {atoms.begin(), atoms.end()};
}

std::vector<Formula> formulas_in(std::span<const Property> properties) {
  std::vector<Formula> formulas;
  for (const Property& property : properties) {
    formulas.push_back(property.formula);
    for (const Premise& premise : property.premises) formulas.push_back(premise.formula);
  }
  return formulas;
}

class UnfoldedModel final : public Model {
 public:
  UnfoldedModel(const Model& model, const Source& source, Unfolding unfolding)
      : model_(model), source_(source), unfolding_(std::move(unfolding)) {
    std::vector<Formula> fairness;
    for (const Formula& constraint : source.fairness) fairness.push_back(restater()(constraint));
    network_.emplace(std::move(unfolding_.network), std::move(fairness));
  }

  [[nodiscard]] std::shared_ptr<const TransitionSystem> whole(const Halt& halt) const override {
    return in_front_of(network_->whole(halt), halt);
  }

  [[nodiscard]] Question question(const Property& property, Ears ears, Slicing slicing,
                                  const Halt& halt) const override {
    const auto is_known = [&](Atom atom) { return unfolding_.atoms.contains(literal_of(atom).node()); };
    if (!std::ranges::all_of(read_atoms(formulas_in({&property, 1})), is_known))
      return model_.question(property, ears, slicing, halt);
    Question question = network_->question(restater()(property), ears, slicing, halt);
    question.system = in_front_of(question.system, halt);
    return question;
  }

  void reduce_network(Question& question, Ears ears, bool strong_fairness, const Halt& halt) const override {
    const auto* const unfolded = dynamic_cast<const UnfoldedSystem*>(question.system.get());
    if (unfolded == nullptr) return;
    question.system = unfolded->inner;
    network_->reduce_network(question, ears, strong_fairness, halt);
    question.system = in_front_of(question.system, halt);
  }

  [[nodiscard]] std::optional<std::string> reject(const Trace& trace, Ears ears,
                                                  const Halt& halt) const override {
    return model_.reject(trace, ears, halt);
  }

 private:
  [[nodiscard]] Restater restater() const {
    const auto image = [this](Literal atom) { return unfolding_.atoms.at(atom.node()) ^ atom.negated(); };
    const auto watched = [this](const std::vector<Atom>& bits) {
      const Translation& translation = source_.translation;
      const std::vector<circuit::Latch>& latches = translation.circuit.latches;
      const auto latch =
          std::ranges::find(latches, literal_of(bits[0]), &circuit::Latch::now) - latches.begin();
      const auto after = std::ranges::upper_bound(translation.first_latches, latch);
      return unfolding_.automata[after - translation.first_latches.begin() - 1].watched;
    };
    return {image, watched, false};
  }

  // Questions share a search if they have the same system, so each is wrapped once.
  std::shared_ptr<const TransitionSystem> in_front_of(const std::shared_ptr<const TransitionSystem>& system,
                                                      const Halt& halt) const {
    const std::lock_guard hold(lock_);
    std::shared_ptr<const TransitionSystem>& front = fronts_[system.get()];
    if (!front)
      front = std::make_shared<const UnfoldedSystem>(system, source_, unfolding_,
                                                     system == network_->whole(halt));
    return front;
  }

  const Model& model_;
  const Source& source_;
  Unfolding unfolding_;
  std::optional<csm::CsmModel> network_;
  mutable EngineMutex lock_;
  mutable std::map<const TransitionSystem*, std::shared_ptr<const TransitionSystem>> fronts_;
};

}  // namespace

std::unique_ptr<Model> make_unfolded_model(const Model& model, const Source& source, std::uint64_t work,
                                           const Halt& halt) {
  std::vector<Formula> formulas = formulas_in(model.properties);
  formulas.insert(formulas.end(), source.fairness.begin(), source.fairness.end());
  std::optional<Unfolding> unfolding = unfold(source, read_atoms(formulas), work, halt);
  return unfolding ? std::make_unique<UnfoldedModel>(model, source, std::move(*unfolding)) : nullptr;
}

}  // namespace lockstep::extended
