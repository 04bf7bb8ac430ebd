#include "engine/extended/restate.hpp"

#include "engine/logic/lower.hpp"

namespace lockstep::extended {

Formula Restater::operator()(const Formula& formula) {
  if (!formula) return nullptr;
  if (const auto found = done_.find(formula); found != done_.end()) return found->second;
  Formula result = rebuilt(formula);
  if (formula->spelling) {
    Spelling spelling = *formula->spelling;
    for (Spelling::Conjunct& conjunct : spelling.conjuncts) {
      if (with_spellings_) conjunct.formula = (*this)(conjunct.formula);
    }
    result =
        ctl::spelled(result, std::make_shared<const Spelling>(std::move(spelling)), formula->spells_negation);
  }
  return done_[formula] = result;
}

Formula Restater::rebuilt(const Formula& formula) {
  if (formula->op == Op::atom) return formula_of(image_(literal_of(formula->atom)));
  std::vector<Formula> parts;
  for (const Formula& operand : formula->operands) parts.push_back((*this)(operand));
  if (formula->op != Op::move) return with_operands(formula, parts);
  const std::vector<Atom> watched = watched_(formula->watched);
  return watched.empty() ? ctl::constant(false) : ctl::ex_move(watched, parts[0]);
}

Property Restater::operator()(Property property) {
  property.formula = (*this)(property.formula);
  for (Premise& premise : property.premises) premise.formula = (*this)(premise.formula);
  if (!with_spellings_) return property;
  property.linear = (*this)(property.linear);
  for (Formula& atom : property.atoms) atom = (*this)(atom);
  for (Spelling::Conjunct& part : property.propositions) part.formula = (*this)(part.formula);
  return property;
}

}  // namespace lockstep::extended
