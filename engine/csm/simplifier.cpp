#include "engine/csm/simplifier.hpp"

#include <algorithm>
#include <array>
#include <unordered_map>

#include "engine/logic/lower.hpp"

namespace lockstep::csm {
namespace {

// The gates under one atom, with what is constant taken out.
class AtomFolding {
 public:
  AtomFolding(const Aig& logic, const LocalSets& sets, Literal root, std::deque<LocalSets::Bounds>& store)
      : logic_(logic), nodes_(logic.cone({&root, 1})) {
    folded_.reserve(nodes_.size());
    for (const std::uint32_t node : nodes_) {
      const Literal own = Literal::of_node(node);
      Folded next = logic.is_gate(node) ? fold_gate(node, sets, store)
                                        : Folded{sets.of_wire(logic.number_of(node)), own};
      if (next.set.is_constant()) next = {next.set, Literal::constant(next.set.negated)};
      folded_.push_back(next);
    }
  }

  struct Folded {
    LocalSet set;
    Literal equal;              // a literal of the network with the same value
    std::size_t rewritten = 0;  // the gates to write out because an operand has changed; 0 if `equal` is all
  };

  [[nodiscard]] Folded at(Literal literal) const {
    if (literal.is_constant()) return {LocalSet::constant(literal == kTrue), literal};
    const Folded& found =
        folded_[std::lower_bound(nodes_.begin(), nodes_.end(), literal.node()) - nodes_.begin()];
    return {found.set ^ literal.negated(), found.equal ^ literal.negated(), found.rewritten};
  }

  // A large proposition is unlikely to equal another, and is cheaper as the atom that it was.
  [[nodiscard]] Formula formula(Literal literal) const {
    const Folded found = at(literal);
    if (found.rewritten == 0 || found.rewritten > kMostRewritten) return formula_of(found.equal);
    const std::uint32_t gate = found.equal.node();
    std::array operands{logic_.left(gate), logic_.right(gate)};
    if (at(operands[1]).equal < at(operands[0]).equal) std::swap(operands[0], operands[1]);
    const Formula both = ctl::all_of({formula(operands[0]), formula(operands[1])});
    return found.equal.negated() ? ctl::negation(both) : both;
  }

 private:
  static constexpr std::size_t kMostRewritten = 64;

  Folded fold_gate(std::uint32_t gate, const LocalSets& sets, std::deque<LocalSets::Bounds>& store) const {
    const Folded a = at(logic_.left(gate));
    const Folded b = at(logic_.right(gate));
    if (a.equal == kTrue || a.equal == b.equal) return b;
    if (b.equal == kTrue) return a;
    if (a.equal == !b.equal) return {LocalSet::constant(false), kFalse};
    const std::size_t below = a.rewritten + b.rewritten;
    const bool changed = below != 0 || a.equal != logic_.left(gate) || b.equal != logic_.right(gate);
    return {sets.both(a.set, b.set, store), Literal::of_node(gate),
            changed ? std::min(below, kMostRewritten) + 1 : 0};
  }

  const Aig& logic_;
  std::vector<std::uint32_t> nodes_;
  std::vector<Folded> folded_;  // beside `nodes_`
};

class FormulaFolding {
 public:
  FormulaFolding(const Aig& logic, const LocalSets& sets) : logic_(logic), sets_(sets) {}

  struct Part {
    Formula formula;
    LocalSet set = {};
  };

  const Part& fold(const Formula& f) {
    if (const auto known = done_.find(f.get()); known != done_.end()) return known->second;
    Part part = f->op == Op::atom ? fold_atom(f) : fold_operator(f);
    if (part.formula != f && f->spelling)
      part.formula = ctl::spelled(part.formula, f->spelling, f->spells_negation);
    return done_[f.get()] = std::move(part);
  }

 private:
  Part fold_atom(const Formula& f) {
    const Literal literal = literal_of(f->atom);
    const AtomFolding folding(logic_, sets_, literal, store_);
    const Formula folded = folding.formula(literal);
    return {folded->op == Op::atom && folded->atom == f->atom ? f : folded, folding.at(literal).set};
  }

  Part fold_operator(const Formula& f) {
    std::vector<Formula> operands;
    for (const Formula& operand : f->operands) operands.push_back(fold(operand).formula);
    const bool same = operands == f->operands;
    if (f->op == Op::truth) return {f, LocalSet::constant(true)};
    if (f->op == Op::negation)
      return {same ? f : ctl::negation(operands[0]), fold(f->operands[0]).set ^ true};
    if (f->op == Op::conjunction && f->propositional) {
      LocalSet set = LocalSet::constant(true);
      for (const Formula& operand : f->operands) set = sets_.both(set, fold(operand).set, store_);
      if (set.is_constant()) return {ctl::constant(set.negated), set};
      return {same ? f : ctl::all_of(operands), set};
    }
    return {same ? f : over(*f, std::move(operands))};
  }

  // The builders would drop constant operands, and with them the parts that evidence names.
  static Formula over(FormulaNode node, std::vector<Formula> operands) {
    node.operands = std::move(operands);
    node.depth = 1;
    for (const Formula& operand : node.operands) node.depth = std::max(node.depth, operand->depth + 1);
    return std::make_shared<const FormulaNode>(std::move(node));
  }

  const Aig& logic_;
  const LocalSets& sets_;
  std::deque<LocalSets::Bounds> store_;
  std::unordered_map<const FormulaNode*, Part> done_;
};

}  // namespace

Formula Simplifier::simplified(const Formula& formula) const {
  return FormulaFolding(logic_, sets_).fold(formula).formula;
}

}  // namespace lockstep::csm
