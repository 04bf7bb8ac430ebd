#include "tests/differential/paths/formula.hpp"

#include <algorithm>

namespace naive::paths {
namespace {

// The tableau has a node for each valuation of so many bits.
constexpr int kMostBits = 6;

std::string symbol_of(Op op) {
  constexpr const char* kSymbols[] = {"",  "!", "&", "|", "->", "<->", "X", "F", "G",
                                      "U", "W", "V", "Y", "Z",  "O",   "H", "S", "T"};
  return kSymbols[static_cast<int>(op)];
}

int bits_for(const Formula& formula) {
  int bits = formula.bounds ? formula.bounds->high : formula.op >= Op::x ? 1 : 0;
  for (const Formula& operand : formula.operands) bits += bits_for(operand);
  return bits;
}

// The dice are thrown in statements of their own or within one pair of braces, where the order is defined.
class FormulaBuilder {
 public:
  FormulaBuilder(Dice& dice, const Vocabulary& vocabulary) : dice_(dice), vocabulary_(vocabulary) {}

  // Random nesting alone seldom gives the shapes that people write, or one that looks past the first state.
  Formula property() {
    switch (dice_.below(12)) {
      case 0:
        return persists(part());
      case 1:
        return {Op::implies, {recurs(part()), recurs(part())}};
      case 2:
        return {dice_.pick({Op::either, Op::both, Op::iff}), {persists(part()), recurs(part())}};
      case 3:
      case 4:
        return {Op::g, {{Op::implies, {literal(), temporal(dice_.between(1, 2), true)}}}};
      case 5:
        return {Op::g, {{Op::implies, {part(), temporal(dice_.between(1, 2), false)}}}};
      case 6:
        return {Op::f, {{Op::both, {part(), nested(2)}}}};
      case 7:
        return {dice_.pick({Op::g, Op::f}), {nested(3)}};
      case 8:
        return dice_.percent(50) ? recurs(nested(2)) : persists(nested(2));
      default:
        return nested(dice_.between(2, 4));
    }
  }

 private:
  static Formula persists(const Formula& formula) { return {Op::f, {{Op::g, {formula}}}}; }
  static Formula recurs(const Formula& formula) { return {Op::g, {{Op::f, {formula}}}}; }

  Formula literal() {
    const Formula atom{Op::atom, {}, dice_.below(vocabulary_.atoms)};
    return dice_.percent(35) ? Formula{Op::negation, {atom}} : atom;
  }

  Formula part() { return nested(dice_.percent(25) ? 1 : 0); }

  Formula operand(int depth) { return nested(dice_.percent(30) ? 0 : depth - 1); }

  Formula nested(int depth) {
    if (depth == 0) return literal();
    if (dice_.percent(70)) return temporal(depth, dice_.percent(35));
    if (dice_.percent(25)) return {Op::negation, {nested(depth)}};
    return {dice_.pick({Op::both, Op::either, Op::implies, Op::iff}), {operand(depth), operand(depth)}};
  }

  Formula temporal(int depth, bool past) {
    if (vocabulary_.counts_steps && dice_.percent(25))
      return {past ? dice_.pick({Op::y, Op::z}) : Op::x, {operand(depth)}};
    if (dice_.percent(40)) {
      const Op weak = vocabulary_.weak_until ? Op::w : Op::u;
      return {past ? dice_.pick({Op::s, Op::t}) : dice_.pick({Op::u, Op::v, weak}),
              {operand(depth), operand(depth)}};
    }
    Formula formula{past ? dice_.pick({Op::o, Op::h}) : dice_.pick({Op::f, Op::g}), {operand(depth)}};
    if (vocabulary_.counts_steps && dice_.percent(40)) {
      const int low = dice_.between(0, 2);
      formula.bounds = {low, dice_.between(low, 4)};
    }
    return formula;
  }

  Dice& dice_;
  const Vocabulary& vocabulary_;
};

}  // namespace

std::vector<std::string> operators_in(const Formula& formula) {
  std::vector<std::string> found;
  if (formula.op >= Op::x) found.push_back(symbol_of(formula.op) + (formula.bounds ? "[]" : ""));
  for (const Formula& operand : formula.operands) {
    for (const std::string& inner : operators_in(operand)) found.push_back(inner);
  }
  return found;
}

bool counts_steps(const Formula& formula) {
  return formula.bounds || formula.op == Op::x || formula.op == Op::y || formula.op == Op::z ||
         std::ranges::any_of(formula.operands, counts_steps);
}

std::string text_of(const Formula& formula, const std::vector<std::string>& atoms) {
  if (formula.op == Op::atom) return atoms[formula.atom];
  std::string symbol = symbol_of(formula.op);
  if (formula.bounds)
    symbol += "[" + std::to_string(formula.bounds->low) + ".." + std::to_string(formula.bounds->high) + "]";
  const std::string left = formula.operands.size() == 2 ? text_of(formula.operands[0], atoms) + " " : "";
  return "(" + left + symbol + " " + text_of(formula.operands.back(), atoms) + ")";
}

Formula random_formula(Dice& dice, const Vocabulary& vocabulary) {
  while (true) {
    Formula formula = FormulaBuilder(dice, vocabulary).property();
    if (bits_for(formula) <= kMostBits) return formula;
  }
}

}  // namespace naive::paths
