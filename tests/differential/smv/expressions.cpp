#include "tests/differential/smv/expressions.hpp"

// The dice are thrown in statements of their own or within one pair of braces, where the order is defined.
namespace naive::smv {

Expressions::Expressions(Dice& dice, const Module& module, Reach reach, int count)
    : dice_(dice), module_(module) {
  std::vector<int> readable;
  for (int variable = 0; variable < module.size(); ++variable) {
    if (module.selector == variable) continue;
    if (reach != Reach::state || !module.is_input(variable)) readable.push_back(variable);
  }
  while (!readable.empty() && std::ssize(leaves_) < count) {
    if (!module.defines.empty() && dice.percent(10)) {
      const int define = dice.below(static_cast<int>(module.defines.size()));
      const Expr& body = module.defines[define];
      leaves_.push_back({{Op::define, body.sort, {body}, define}, {0, 1}});
    } else {
      const int variable = one_of(dice, readable);
      with(variable, reach == Reach::step && !module.is_input(variable) && dice.percent(50));
    }
  }
}

Expressions& Expressions::with(int variable, bool next) {
  const Expr read = module_.read(variable);
  leaves_.push_back({next ? make(Op::next, {read}) : read, module_.variables[variable].values});
  return *this;
}

Expr Expressions::condition(int depth) {
  if (depth == 0 || dice_.percent(35)) return comparison(depth);
  if (dice_.percent(15)) return make(Op::negation, {condition(depth - 1)});
  const Op op = dice_.pick({Op::both, Op::both, Op::either, Op::either, Op::implies, Op::iff, Op::differ});
  return make(op, {condition(depth - 1), condition(depth - 1)});
}

Expr Expressions::comparison(int depth) {
  if (leaves_.empty()) return truth(dice_.percent(70));
  const Leaf& left = one_of(dice_, leaves_);
  const Sort sort = left.expr.sort;
  if (sort == kBoolean) return dice_.percent(60) ? left.expr : make(Op::negation, {left.expr});
  if (dice_.percent(12)) {
    return make(Op::in, {left.expr, set_of(sort, {one_of(dice_, left.values), one_of(dice_, left.values)})});
  }
  const Op op = sort == kSymbol || dice_.percent(55)
                    ? dice_.pick({Op::equal, Op::unequal})
                    : dice_.pick({Op::less, Op::at_most, Op::greater, Op::at_least});
  return make(
      op, {left.expr, dice_.percent(70) ? constant(sort, one_of(dice_, left.values)) : term(sort, depth)});
}

Expr Expressions::term(Sort sort, int depth) {
  if (sort == kBoolean) return condition(depth);
  if (depth == 0 || dice_.percent(25)) return leaf(sort);
  if (sort == kSymbol || dice_.percent(25))
    return make(Op::cases, {condition(depth - 1), term(sort, depth - 1), truth(true), term(sort, depth - 1)});
  return sort == kInteger ? arithmetic(depth - 1) : word_operation(sort, depth - 1);
}

Expr Expressions::leaf(Sort sort) {
  std::vector<Expr> fitting;
  for (const Leaf& each : leaves_) {
    if (each.expr.sort == sort) fitting.push_back(each.expr);
    if (each.expr.sort == kBoolean && sort == kInteger) fitting.push_back(make(Op::to_int, {each.expr}));
  }
  if (!fitting.empty() && dice_.percent(75)) return one_of(dice_, fitting);
  return constant(sort, sort == kSymbol ? dice_.below(kSymbols) : wrap(sort, dice_.between(-1, 4)));
}

Expr Expressions::arithmetic(int depth) {
  const Op op =
      dice_.pick({Op::plus, Op::plus, Op::minus, Op::times, Op::divide, Op::modulo, Op::least, Op::most});
  if (op == Op::divide || op == Op::modulo)
    return make(op, {term(kInteger, depth), number(dice_.pick({2, 3, -2}))});
  return make(op, {term(kInteger, depth), term(kInteger, op == Op::times ? 0 : depth)});
}

Expr Expressions::word_operation(Sort sort, int depth) {
  const Op op = dice_.pick({Op::plus, Op::plus, Op::minus, Op::times, Op::both, Op::either, Op::differ,
                            Op::negation, Op::shift_left});
  if (op == Op::negation) return make(op, {term(sort, depth)});
  return make(op, {term(sort, depth), op == Op::shift_left ? number(1) : term(sort, depth)});
}

Expr Expressions::value_of(const Variable& variable) {
  return constant(variable.sort, one_of(dice_, variable.values));
}

Expr Expressions::function_for(const Variable& variable) { return fitted(term(variable.sort, 2), variable); }

Expr Expressions::choice_for(const Variable& variable) {
  std::vector<Expr> branches;
  for (int left = dice_.between(1, 3); left-- > 0;) {
    branches.push_back(left == 0 ? truth(true) : condition(1));
    if (dice_.percent(25)) {
      branches.push_back(make(Op::set, {value_of(variable), fitted(term(variable.sort, 0), variable)}));
    } else {
      branches.push_back(dice_.percent(30) ? value_of(variable) : function_for(variable));
    }
  }
  return branches.size() == 2 ? branches[1] : make(Op::cases, branches);
}

Expr Expressions::fitted(const Expr& expr, const Variable& variable) {
  if (variable.sort != kInteger && variable.sort != kSymbol) return expr;
  const std::vector<int>& values = variable.values;
  const int size = static_cast<int>(values.size());
  const bool is_range = variable.sort == kInteger && values.back() - values.front() + 1 == size;
  if (is_range && dice_.percent(60))
    return make(Op::plus,
                {number(values.front()), make(Op::modulo, {make(Op::magnitude, {expr}), number(size)})});
  const Expr type = is_range ? make(Op::range, {number(values.front()), number(values.back())})
                             : set_of(variable.sort, values);
  return if_else(make(Op::in, {expr, type}), expr, value_of(variable));
}

Expr set_of(Sort sort, const std::vector<int>& values) {
  Expr set{Op::set, sort};
  for (const int value : values) set.operands.push_back(constant(sort, value));
  return set;
}

Expr if_else(const Expr& condition, const Expr& then, const Expr& otherwise) {
  return make(Op::cases, {condition, then, truth(true), otherwise});
}

Expr joined(Op op, const std::vector<Expr>& parts) {
  Expr all = parts.front();
  for (std::size_t i = 1; i < parts.size(); ++i) all = make(op, {all, parts[i]});
  return all;
}

}  // namespace naive::smv
