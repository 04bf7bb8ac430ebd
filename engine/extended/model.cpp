#include "engine/extended/model.hpp"

#include <mutex>

#include "engine/circuit/model.hpp"
#include "engine/extended/restate.hpp"
#include "engine/extended/unfolded_model.hpp"
#include "engine/logic/lower.hpp"

namespace lockstep::extended {

ExtendedModel::ExtendedModel(csm::Network network, Data data, const std::vector<Formula>& fairness,
                             const std::vector<Property>& stated, const Halt& halt)
    : source_(std::move(network), std::move(data), halt) {
  Translation& translation = source_.translation;
  const auto watched = [&](std::vector<Atom> atoms) {
    for (Atom& atom : atoms) atom = atom_of(translation(literal_of(atom)));
    return atoms;
  };
  Restater restated(std::cref(translation), watched, true);
  circuit::Specification spec;
  for (const Formula& constraint : fairness) {
    spec.fairness.justice.push_back(lower(restated(constraint), translation.circuit.logic));
    source_.fairness.push_back(formula_of(spec.fairness.justice.back()));
  }
  std::vector<circuit::Specification> specs;
  for (const Property& property : stated) {
    halt.poll();
    spec.property = restated(property);
    specs.push_back(spec);
  }
  circuit_ = circuit::make_model(translation.circuit, std::move(specs));
  properties = circuit_->properties;
}

const Model& ExtendedModel::explicit_form(std::uint64_t work, const Halt& halt) const {
  const std::lock_guard hold(lock_);
  if (!unfolded_.contains(work)) unfolded_.emplace(work, make_unfolded_model(*this, source_, work, halt));
  const std::unique_ptr<Model>& unfolded = unfolded_.at(work);
  if (unfolded) return *unfolded;
  return *this;
}

// Unlike in SMV, the initial state counts for CTL even if no fair path starts there.
Question ExtendedModel::question(const Property& property, Ears ears, Slicing slicing,
                                 const Halt& halt) const {
  Question question = circuit_->question(property, ears, slicing, halt);
  question.fair_starts_only = property.linear != nullptr;
  return question;
}

}  // namespace lockstep::extended
