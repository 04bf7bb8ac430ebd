#include "engine/model/model.hpp"

namespace lockstep {

Formula invariant_of(const Property& property) {
  if (property.kind == Property::Kind::invariant) return property.formula;
  return property.kind == Property::Kind::ctl ? ctl::invariant_of(property.formula) : nullptr;
}

Formula path_formula(const Question& question) {
  if (question.property->kind == Property::Kind::invariant) return nullptr;
  return question.property->kind == Property::Kind::no_fair_path ? ctl::af(ctl::constant(false))
                                                                 : question.formula;
}

std::vector<Formula> formulas_of(const Question& question) {
  std::vector<Formula> formulas = question.fairness.conditions();
  formulas.push_back(question.formula);
  for (const Premise& premise : question.premises) formulas.push_back(premise.formula);
  return formulas;
}

std::optional<std::uint64_t> Model::count_initial_states(const Halt& halt) const {
  constexpr std::size_t kMost = 1 << 16;
  const std::shared_ptr<const TransitionSystem> system = whole(halt);
  const std::unique_ptr<Program> program = system->compile({}, halt);
  const std::size_t count =
      initial_states(*program->stepper(Ears::keep, halt), kMost + 1).size() / system->words();
  return count <= kMost ? std::optional(count) : std::nullopt;
}

}  // namespace lockstep
