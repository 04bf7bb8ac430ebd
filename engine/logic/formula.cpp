#include "engine/logic/formula.hpp"

#include <algorithm>
#include <unordered_map>
#include <unordered_set>
#include <utility>

namespace lockstep {
namespace {

Formula finish(FormulaNode node) {
  node.propositional = node.op <= Op::equivalence;
  node.linear = node.op >= Op::linear_next;
  for (const Formula& operand : node.operands) {
    node.linear = node.linear || operand->linear;
    node.propositional = node.propositional && operand->propositional;
    node.depth = std::max(node.depth, operand->depth + 1);
    node.free.insert(node.free.end(), operand->free.begin(), operand->free.end());
  }
  if (node.op == Op::exists) {
    std::erase(node.free, node.variable);
  } else if (node.variable != kInitialState) {
    node.free.push_back(node.variable);
  }
  std::sort(node.free.begin(), node.free.end());
  node.free.erase(std::unique(node.free.begin(), node.free.end()), node.free.end());
  return std::make_shared<const FormulaNode>(std::move(node));
}

Formula rebuild(const Formula& f, const NodeBuilder& build,
                std::unordered_map<const FormulaNode*, Formula>& done) {
  if (const auto found = done.find(f.get()); found != done.end()) return found->second;
  std::vector<Formula> parts;
  for (const Formula& operand : f->operands) parts.push_back(rebuild(operand, build, done));
  const Formula built = build(f, parts);
  return done[f.get()] = f->spelling ? ctl::spelled_like(built, f) : built;
}

}  // namespace

Formula make_formula(Op op, std::vector<Formula> operands, StateVariable variable) {
  FormulaNode node;
  node.op = op;
  node.operands = std::move(operands);
  node.variable = variable;
  return finish(std::move(node));
}

Formula with_operands(const Formula& f, const std::vector<Formula>& operands) {
  if (operands == f->operands) return f;
  if (f->op == Op::negation) return ctl::negation(operands[0]);
  if (f->op == Op::conjunction) return ctl::all_of(operands);
  if (f->op == Op::move) return ctl::ex_move(f->watched, operands[0]);
  if (ctl::is_bounded(f->op)) return ctl::bounded(f->op, f->ticks, operands[0]);
  return make_formula(f->op, operands, f->variable);
}

Formula rebuild(const Formula& f, const NodeBuilder& build) {
  std::unordered_map<const FormulaNode*, Formula> done;
  return rebuild(f, build, done);
}

namespace ctl {

bool is_constant(const Formula& f, bool value) {
  return value ? f->op == Op::truth : f->op == Op::negation && f->operands[0]->op == Op::truth;
}

Formula invariant_of(const Formula& f) {
  if (f->op != Op::negation || f->operands[0]->op != Op::until) return nullptr;
  const std::vector<Formula>& sides = f->operands[0]->operands;
  return is_constant(sides[0], true) && sides[1]->propositional ? negation(sides[1]) : nullptr;
}

Formula bounded(Op op, std::uint32_t ticks, const Formula& f) {
  FormulaNode node;
  node.op = op;
  node.operands = {f};
  node.ticks = ticks;
  return finish(std::move(node));
}

bool contains(const Formula& f, std::initializer_list<Op> ops) {
  std::unordered_set<const FormulaNode*> seen;
  for (std::vector<const FormulaNode*> open{f.get()}; !open.empty();) {
    const FormulaNode* const part = open.back();
    open.pop_back();
    if (std::ranges::count(ops, part->op) != 0) return true;
    if (part->propositional || !seen.insert(part).second) continue;
    for (const Formula& operand : part->operands) open.push_back(operand.get());
  }
  return false;
}

// A double negation cancels, so the spelling goes on the node below.
Formula spelled(const Formula& f, std::shared_ptr<const Spelling> spelling, bool negated) {
  if (f->op == Op::negation) return negation(spelled(f->operands[0], std::move(spelling), !negated));
  FormulaNode node = *f;
  node.spelling = std::move(spelling);
  node.spells_negation = negated;
  return std::make_shared<const FormulaNode>(std::move(node));
}

std::pair<const Spelling*, bool> spelling_of(const Formula& f) {
  const bool negated = f->op == Op::negation;
  const FormulaNode& node = negated ? *f->operands[0] : *f;
  return {node.spelling.get(), node.spelling && node.spells_negation != negated};
}

Formula spelled_like(const Formula& f, const Formula& original) {
  const auto [spelling, negated] = spelling_of(original);
  if (spelling == nullptr || spelling_of(f).first == spelling) return f;
  return spelled(f, (original->op == Op::negation ? original->operands[0] : original)->spelling, negated);
}

Formula constant(bool value) {
  return value ? make_formula(Op::truth, {}) : negation(make_formula(Op::truth, {}));
}

Formula atom(Atom atom) {
  FormulaNode node;
  node.op = Op::atom;
  node.atom = atom;
  return finish(std::move(node));
}

Formula negation(const Formula& f) {
  return f->op == Op::negation ? f->operands[0] : make_formula(Op::negation, {f});
}

// The propositional parts become one operand, which stands first: it is one label, not several.
Formula all_of(const std::vector<Formula>& parts) {
  std::vector<Formula> plain;
  std::vector<Formula> temporal;
  for (const Formula& part : parts) {
    if (is_constant(part, false)) return part;
    if (!is_constant(part, true)) (part->propositional ? plain : temporal).push_back(part);
  }
  if (!plain.empty()) {
    temporal.insert(temporal.begin(), plain.size() == 1 ? plain[0] : make_formula(Op::conjunction, plain));
  }
  if (temporal.empty()) return constant(true);
  return temporal.size() == 1 ? temporal[0] : make_formula(Op::conjunction, temporal);
}

Formula any_of(const std::vector<Formula>& parts) {
  std::vector<Formula> negated(parts.size());
  std::transform(parts.begin(), parts.end(), negated.begin(), negation);
  return negation(all_of(negated));
}

Formula implies(const Formula& premise, const Formula& conclusion) {
  return any_of({negation(premise), conclusion});
}

Formula iff(const Formula& f, const Formula& g) { return make_formula(Op::equivalence, {f, g}); }

Formula ex(const Formula& f) { return make_formula(Op::next, {f}); }
Formula ef(const Formula& f) { return eu(constant(true), f); }
Formula eg(const Formula& f) { return make_formula(Op::globally, {f}); }
Formula eu(const Formula& f, const Formula& g) { return make_formula(Op::until, {f, g}); }
Formula ew(const Formula& f, const Formula& g) { return any_of({eu(f, g), eg(f)}); }
Formula ax(const Formula& f) { return negation(ex(negation(f))); }
Formula af(const Formula& f) { return negation(eg(negation(f))); }
Formula ag(const Formula& f) { return negation(ef(negation(f))); }
Formula au(const Formula& f, const Formula& g) { return all_of({aw(f, g), af(g)}); }

Formula aw(const Formula& f, const Formula& g) {
  return negation(eu(negation(g), all_of({negation(f), negation(g)})));
}

Formula ex_move(std::vector<Atom> watched, const Formula& f) {
  FormulaNode node;
  node.op = Op::move;
  node.operands = {f};
  node.watched = std::move(watched);
  return finish(std::move(node));
}

Formula ax_move(std::vector<Atom> watched, const Formula& f) {
  return negation(ex_move(std::move(watched), negation(f)));
}

Formula exists(StateVariable s, const Formula& range, const Formula& body) {
  return make_formula(Op::exists, {range, body}, s);
}

Formula forall(StateVariable s, const Formula& range, const Formula& body) {
  return negation(exists(s, range, negation(body)));
}

Formula future(StateVariable s) { return make_formula(Op::future, {}, s); }
Formula past(StateVariable s) { return make_formula(Op::past, {}, s); }
Formula at(StateVariable s, const Formula& f) { return make_formula(Op::at, {f}, s); }
Formula is(StateVariable s) { return make_formula(Op::is, {}, s); }

}  // namespace ctl
}  // namespace lockstep
