#include "frontend/source/speller.hpp"

#include <algorithm>
#include <utility>

#include "engine/logic/lower.hpp"

namespace lockstep {
namespace {

// Whether `part` is a conjunction, perhaps on the right of implications.
bool has_conjuncts(const Outline& part) {
  if (part.operands.empty()) return false;
  if (part.kind == Outline::Kind::conjunction) return true;
  const Outline& last = part.operands.back();
  return part.kind == Outline::Kind::implication && !last.is_premise && has_conjuncts(last);
}

bool is_propositional(const Outline& part) { return part.literal.has_value(); }

}  // namespace

Formula Speller::whole(const Outline& part) {
  if (!part.literal || bytes_left_ == 0 || !has_conjuncts(part)) return part.formula();
  Spelling spelling{part.text(), false, {}};
  spend(spelling.text.size());
  list_conjuncts(part, ctl::constant(true), spelling);
  return ctl::spelled(part.formula(), std::make_shared<const Spelling>(std::move(spelling)));
}

Formula Speller::with_text(const Outline& part, bool is_conjunct) {
  const Formula& f = part.temporal;
  if (f->propositional || bytes_left_ == 0) return f;
  auto spelling = std::make_shared<const Spelling>(Spelling{part.text(), is_conjunct, {}});
  const FormulaNode& copied = f->op == Op::negation ? *f->operands[0] : *f;
  spend(spelling->text.size() + copied.operands.size() * sizeof(Formula));
  return ctl::spelled(f, std::move(spelling));
}

Formula Speller::beside_temporal(const Outline& junction, Literal merged) {
  const std::vector<Outline>& operands = junction.operands;
  if (merged.is_constant() || bytes_left_ == 0) return formula_of(merged);
  if (junction.kind != Outline::Kind::conjunction) {
    const auto alone = std::ranges::find_if(operands, is_propositional);
    if (alone == operands.end() || alone->literal->node() != merged.node()) return formula_of(merged);
    return alone->literal == merged ? whole(*alone) : ctl::negation(whole(*alone));
  }
  Spelling spelling{{}, true, {}};
  for (const Outline& operand : operands) {
    if (!operand.literal || operand.literal == kTrue) continue;
    if (spelling.text.size() <= kLongestExcerpt) {
      spelling.text.append(spelling.text.empty() ? "" : " & ").append(operand.text());
    }
    list_conjuncts(operand, ctl::constant(true), spelling);
  }
  spelling.text = excerpt(std::move(spelling.text));
  spend(spelling.text.size());
  return ctl::spelled(formula_of(merged), std::make_shared<const Spelling>(std::move(spelling)));
}

// The guards are kept as formulas, since gates would count towards the readers' limits.
void Speller::list_conjuncts(const Outline& part, const Formula& guard, Spelling& spelling) {
  if (!part.literal || part.literal == kTrue || conjuncts_left_ == 0 || bytes_left_ == 0) return;
  if (!has_conjuncts(part)) {
    --conjuncts_left_;
    spelling.conjuncts.push_back({part.text(), ctl::implies(guard, shared(*part.literal))});
    spend(spelling.conjuncts.back().text.size());
  } else if (part.kind == Outline::Kind::conjunction) {
    for (const Outline& operand : part.operands) list_conjuncts(operand, guard, spelling);
  } else {
    std::vector<Formula> guards{guard};
    for (const Outline& operand : part.operands) {
      if (operand.is_premise && operand.literal) guards.push_back(shared(*operand.literal));
    }
    spend(guards.size() * sizeof(Formula));
    list_conjuncts(part.operands.back(), ctl::all_of(guards), spelling);
  }
}

std::vector<Formula> Speller::atoms(const Outline& outline) {
  std::vector<Formula> formulas;
  for (const Literal atom : atoms_of(outline)) formulas.push_back(shared(atom));
  return formulas;
}

std::vector<Spelling::Conjunct> Speller::propositions(const Outline& outline) {
  if (propositions_left_ == 0) return {};
  const bool negates =
      outline.literal && outline.operands.size() == 1 && outline.operands[0].literal == !*outline.literal;
  if (outline.literal && !negates) {
    --propositions_left_;
    return {{outline.text(), shared(*outline.literal)}};
  }
  std::vector<Spelling::Conjunct> found;
  for (const Outline& operand : outline.operands)
    std::ranges::move(propositions(operand), std::back_inserter(found));
  return found;
}

Formula Speller::shared(Literal literal) {
  Formula& known = formulas_[literal];
  if (!known) known = formula_of(literal);
  return known;
}

void Speller::spend(std::size_t bytes) { bytes_left_ -= std::min(bytes_left_, bytes + sizeof(FormulaNode)); }

}  // namespace lockstep
