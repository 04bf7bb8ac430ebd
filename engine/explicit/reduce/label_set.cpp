#include "engine/explicit/reduce/label_set.hpp"

#include <unordered_set>

namespace lockstep {

std::size_t LabelSet::identify(const Formula& f) {
  if (const auto known = known_.find(f); known != known_.end()) return known->second;
  std::vector<std::size_t> structure{static_cast<std::size_t>(f->op), static_cast<std::size_t>(f->atom)};
  for (const Formula& operand : f->operands) structure.push_back(identify(operand));
  return known_[f] = structures_.try_emplace(std::move(structure), structures_.size()).first->second;
}

std::size_t LabelSet::place(const Formula& f) {
  const auto [entry, fresh] = places_.try_emplace(identify(f), formulas_.size());
  if (fresh) formulas_.push_back(f);
  return entry->second;
}

LabelSet::Signed LabelSet::add(const Formula& f) {
  const bool negated = f->op == Op::negation;
  return {place(negated ? f->operands[0] : f), negated};
}

std::optional<LabelSet::Signed> LabelSet::find(const Formula& f) {
  const bool negated = f->op == Op::negation;
  const auto entry = places_.find(identify(negated ? f->operands[0] : f));
  return entry == places_.end() ? std::nullopt : std::optional(Signed{entry->second, negated});
}

Labels LabelSet::add_exact(const Formula& f) {
  const std::size_t index = place(f);
  return index < kMaxLabels ? Labels{1} << index : 0;
}

void LabelSet::add_parts(const Formula& f, bool with_watched) {
  std::unordered_set<const FormulaNode*> seen;
  for (std::vector<Formula> open{f}; !open.empty();) {
    const Formula part = std::move(open.back());
    open.pop_back();
    if (!seen.insert(part.get()).second || ctl::is_constant(part, true) || ctl::is_constant(part, false))
      continue;
    if (part->propositional) {
      add(part);
      continue;
    }
    if (with_watched) {
      for (const Atom atom : part->watched) add(ctl::atom(atom));
    }
    open.insert(open.end(), part->operands.rbegin(), part->operands.rend());
  }
}

}  // namespace lockstep
