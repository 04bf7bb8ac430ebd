#include "engine/logic/normal_form.hpp"

#include <algorithm>
#include <stdexcept>

namespace lockstep::ltl {

NormalForm::NormalForm(const Formula& formula, std::function<Literal(const Formula&)> label)
    : label_(std::move(label)) {
  root_ = normal(formula, false);
  normals_.clear();
}

NormalForm::Id NormalForm::add(Node node) {
  const auto [entry, fresh] = ids_.try_emplace({node.kind, node.atom.code, node.parts}, size());
  if (fresh) nodes_.push_back(std::move(node));
  return entry->second;
}

NormalForm::Id NormalForm::make(Kind kind, std::vector<Id> parts) {
  if (kind == Kind::all || kind == Kind::any) {
    const bool decisive = kind == Kind::any;
    if (std::ranges::any_of(parts, [&](Id part) { return is_constant(part, decisive); }))
      return leaf(Literal::constant(decisive));
    std::erase_if(parts, [&](Id part) { return is_constant(part, !decisive); });
    if (parts.size() < 2) return parts.empty() ? leaf(Literal::constant(!decisive)) : parts[0];
  }
  return add({kind, kFalse, std::move(parts)});
}

std::vector<bool> NormalForm::used() const {
  std::vector<bool> found(size());
  found[root_] = true;
  for (Id id = size(); id-- > 0;) {
    for (const Id part : nodes_[id].parts) found[part] = found[part] || found[id];
  }
  return found;
}

NormalForm::Id NormalForm::normal(const Formula& f, bool negated) {
  if (const auto known = normals_.find({f.get(), negated}); known != normals_.end()) return known->second;
  const Id id = f->propositional ? leaf(label_(f) ^ negated) : normal_operator(*f, negated);
  return normals_[{f.get(), negated}] = id;
}

NormalForm::Id NormalForm::normal_operator(const FormulaNode& f, bool negated) {
  if (f.op == Op::negation) return normal(f.operands[0], !negated);
  if (f.op == Op::equivalence) {
    const auto both = [&](bool first) {
      return make(Kind::all, {normal(f.operands[0], first), normal(f.operands[1], first != negated)});
    };
    return make(Kind::any, {both(false), both(true)});
  }
  std::vector<Id> parts;
  for (const Formula& operand : f.operands) parts.push_back(normal(operand, negated));
  switch (f.op) {
    case Op::conjunction:
      return make(negated ? Kind::any : Kind::all, std::move(parts));
    case Op::linear_next:
      return make(Kind::next, std::move(parts));
    case Op::linear_until:
      return make(negated ? Kind::release : Kind::until, std::move(parts));
    case Op::previous:
      return make(negated ? Kind::weak_previous : Kind::previous, std::move(parts));
    case Op::since:
      return make(negated ? Kind::trigger : Kind::since, std::move(parts));
    default:
      throw std::logic_error("a formula of LTL has an operator of CTL");
  }
}

}  // namespace lockstep::ltl
