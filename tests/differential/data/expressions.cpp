#include "tests/differential/data/expressions.hpp"

#include <algorithm>
#include <cmath>

namespace naive::data {
namespace {

Range hull(std::initializer_list<int> values) { return {std::min(values), std::max(values)}; }
int magnitude(Range range) { return std::max(-range.low, range.high); }

Range range_of(Op op, Range x, Range y) {
  switch (op) {
    case Op::add:
      return {x.low + y.low, x.high + y.high};
    case Op::subtract:
      return {x.low - y.high, x.high - y.low};
    case Op::multiply:
      return hull({x.low * y.low, x.low * y.high, x.high * y.low, x.high * y.high});
    case Op::divide:
      return x.low >= 0 && y.low > 0 ? Range{x.low / y.high, x.high / y.low}
                                     : Range{-magnitude(x), magnitude(x)};
    case Op::remainder:
      return {std::min(0, y.low + 1), std::max(0, y.high - 1)};
    case Op::min:
      return {std::min(x.low, y.low), std::min(x.high, y.high)};
    case Op::max:
      return {std::max(x.low, y.low), std::max(x.high, y.high)};
    default:
      const int most = static_cast<int>(std::pow(std::max(1, magnitude(x)), std::max(0, y.high)));
      return {x.low < 0 ? -most : 0, most};
  }
}

Op relation(Dice& dice) {
  return dice.pick({Op::equal, Op::equal, Op::unequal, Op::less, Op::at_most, Op::greater, Op::at_least});
}

}  // namespace

Term constant(int value) { return {number(value), {value, value}}; }

Term apply(Op op, const Term& x, const Term& y) {
  const bool is_sum = op == Op::add || op == Op::subtract;
  return {{op, {x.expr, y.expr}}, range_of(op, x.range, y.range), is_sum && (x.varies || y.varies)};
}

Expr lies_in(const Term& x, Range range) {
  const Expr above{Op::at_least, {x.expr, number(range.low)}};
  const Expr below{Op::at_most, {x.expr, number(range.high)}};
  return x.range.low >= range.low ? below : x.range.high <= range.high ? above : above & below;
}

Expressions Expressions::binding(const Family& more) const {
  Expressions inner = *this;
  inner.scope.indices.insert(inner.scope.indices.end(), more.begin(), more.end());
  return inner;
}

std::vector<Expressions::Name> Expressions::names() const {
  std::vector<Name> all;
  for (int a = 0; a < std::ssize(model_.automata); ++a) {
    const Automaton& automaton = model_.automata[a];
    for (int b = 0; const Variable& variable : automaton.variables) {
      if (a == scope.automaton)
        all.insert(all.end(), 2, {{Op::own, {}, a, b}, variable.family, variable.range});
      Family family = automaton.family;
      family.insert(family.end(), variable.family.begin(), variable.family.end());
      if (scope.others) all.push_back({{Op::variable, {}, a, b}, family, variable.range});
      ++b;
    }
  }
  for (int a = 0; scope.inputs && a < std::ssize(model_.inputs); ++a)
    all.push_back({{Op::input, {}, a}, model_.inputs[a].family, model_.inputs[a].range});
  for (int a = 0; scope.others && a < std::ssize(model_.signals); ++a)
    all.push_back({{Op::signal, {}, a}, model_.signals[a], {}});
  for (int a = 0; scope.others && a < std::ssize(model_.defines); ++a) {
    const Define& define = model_.defines[a];
    if (scope.inputs || !define.reads_inputs)
      all.push_back({{Op::define, {}, a}, define.family, define.range});
  }
  for (int a = 0; const std::vector<int>& table : model_.tables) {
    const auto [least, most] = std::ranges::minmax(table);
    all.push_back({{Op::table, {}, a++}, {{0, static_cast<int>(table.size()) - 1}}, Range{least, most}});
  }
  return all;
}

template <class Test>
std::optional<Expressions::Name> Expressions::pick_name(Test test) {
  std::vector<Name> all = names();
  std::erase_if(all, [&](const Name& name) { return !test(name); });
  if (all.empty()) return std::nullopt;
  return all[dice_.below(static_cast<int>(all.size()))];
}

Expr Expressions::condition(int depth) {
  if (depth <= 0 || dice_.percent(35)) return dice_.percent(55) ? comparison(depth) : flag(depth);
  switch (dice_.below(10)) {
    case 0:
      return !condition(depth - 1);
    case 1:
      return quantified(dice_.pick({Op::any, Op::all}), depth);
    case 2:
      return {Op::choice, {condition(depth - 1), condition(depth - 1), condition(depth - 1)}};
    case 3:
    case 4:
      if (const auto found = dice_.percent(scope.plain) ? std::nullopt : partial()) return excused(*found);
      [[fallthrough]];
    default:
      return {dice_.pick({Op::both, Op::both, Op::either, Op::either, Op::iff,
                          scope.formula ? Op::implies : Op::both}),
              {condition(depth - 1), condition(depth - 1)}};
  }
}

Expr Expressions::comparison(int depth) {
  const Term x = integer(depth + dice_.below(2));
  if (dice_.percent(70)) return compared(x);
  return {relation(dice_), {x.expr, integer(depth).expr}};
}

Expr Expressions::compared(const Term& x) {
  const Range near{std::max(x.range.low, -200), std::min(x.range.high, 300)};
  const Term y = fixed(near.size() > 0 ? near : x.range);
  return dice_.percent(85) ? Expr{relation(dice_), {x.expr, y.expr}}
                           : Expr{relation(dice_), {y.expr, x.expr}};
}

Expr Expressions::flag(int depth) {
  if (scope.formula && dice_.percent(45)) {
    if (dice_.percent(12)) return {Op::initial};
    const int a = dice_.below(static_cast<int>(model_.automata.size()));
    const Automaton& automaton = model_.automata[a];
    return {Op::in_state, fixed_indices(automaton.family), a,
            dice_.below(static_cast<int>(automaton.states.size()))};
  }
  std::optional<Name> name = pick_name([](const Name& each) { return !each.range; });
  if (!name) return comparison(depth);
  name->expr.operands = indices(name->family, depth);
  return dice_.percent(30) ? !name->expr : name->expr;
}

std::optional<Expr> Expressions::input_test() {
  std::optional<Name> name = pick_name([](const Name& each) { return each.expr.op == Op::input; });
  if (!name) return std::nullopt;
  name->expr.operands = indices(name->family, 1);
  if (name->range) return compared({name->expr, *name->range});
  return dice_.percent(30) ? !name->expr : name->expr;
}

std::optional<Expressions::Partial> Expressions::partial() {
  std::optional<Term> x = varying(0);
  if (!x) return std::nullopt;
  if (dice_.percent(60)) x = apply(Op::subtract, *x, fixed({x->range.low - 1, x->range.high}));
  std::optional<Name> name = pick_name([](const Name& each) { return !each.family.empty(); });
  if (name && dice_.percent(65)) {
    const int place = dice_.below(static_cast<int>(name->family.size()));
    name->expr.operands = fixed_indices(name->family);
    name->expr.operands[place] = x->expr;
    return {
        {lies_in(*x, name->family[place]), name->range ? compared({name->expr, *name->range}) : name->expr}};
  }
  if (x->range.high <= 5 && dice_.percent(30))
    return {{lies_in(*x, {0, 5}), compared(apply(Op::pow, fixed({-2, 3}), *x))}};
  const Op op = dice_.pick({Op::divide, Op::remainder});
  return {{{Op::unequal, {x->expr, number(0)}}, compared(apply(op, leaf(0), *x))}};
}

Expr Expressions::excused(const Partial& partial) {
  const auto& [defined, test] = partial;
  if (dice_.percent(scope.risk)) return {dice_.pick({Op::both, Op::either, Op::iff}), {test, condition(0)}};
  const Expr is_first{Op::equal, {{Op::index, {}, static_cast<int>(scope.indices.size())}, number(0)}};
  // clang-format off
  switch (dice_.below(scope.formula ? 9 : 7)) {
    case 0: return defined & test;
    case 1: return test & defined;
    case 2: return (!defined) | test;
    case 3: return test | !defined;
    case 4: return {Op::choice, {defined, test, condition(0)}};
    case 5: return {Op::any, {{Op::choice, {is_first, test, !defined}}}, 0, 0, Range{0, 1}};
    case 6: return {Op::all, {{Op::choice, {is_first, defined, test}}}, 0, 0, Range{-1, 0}};
    case 7: return {Op::implies, {defined, test}};
    default: return {Op::implies, {test, !defined}};
  }
  // clang-format on
}

Expr Expressions::quantified(Op op, int depth) {
  const Range range = dice_.pick<Range>({{0, 1}, {0, 1}, {0, 2}, {1, 2}, {-1, 1}});
  return {op, {binding({range}).condition(depth - 1)}, 0, 0, range};
}

Term Expressions::integer(int depth) {
  if (dice_.percent(scope.plain)) return sum(depth - 1);
  if (depth <= 0) return leaf(0);
  const Term x = integer(depth - 1 - dice_.below(2));
  switch (dice_.below(12)) {
    case 0:
      return {{Op::minus, {x.expr}}, {-x.range.high, -x.range.low}, x.varies};
    case 1:
      return apply(Op::multiply, fit(x, {-300, 300}), fit(leaf(0), {-20, 20}));
    case 2:
      return apply(Op::divide, x, divisor(depth - 1));
    case 3:
      return apply(Op::remainder, x, divisor(depth - 1));
    case 4: {
      // Only the lower end of an exponent is put at risk, lest the power overflow.
      const Term exponent = apply(Op::min, fit(leaf(0), {0, 3}), constant(4));
      return magnitude(x.range) <= 8 ? apply(Op::pow, x, exponent) : x;
    }
    case 5:
      return {quantified(Op::count, depth), {0, 3}};
    case 6:
      return chosen(depth, x, integer(depth - 1));
    case 7:
      return leaf(depth);
    default:
      const Op op = dice_.pick({Op::add, Op::add, Op::subtract, Op::subtract, Op::min, Op::max});
      return apply(op, x, integer(depth - 1));
  }
}

Term Expressions::sum(int depth) {
  Term x = varying(0).value_or(constant(0));
  if (depth < 0 || dice_.percent(50)) return x;
  const Term y = dice_.percent(50) ? sum(depth - 1) : fixed(x.range);
  if (dice_.percent(15)) return chosen(depth, x, y);
  if (dice_.percent(10)) return apply(Op::multiply, x, constant(dice_.pick({2, 3, -1, -2})));
  return apply(dice_.pick({Op::add, Op::subtract, Op::subtract, Op::min, Op::max}), x, y);
}

Term Expressions::chosen(int depth, const Term& x, const Term& y) {
  return {{Op::choice, {condition(depth - 1), x.expr, y.expr}},
          hull({x.range.low, x.range.high, y.range.low, y.range.high})};
}

Term Expressions::divisor(int depth) {
  const std::optional<Term> x = dice_.percent(50) ? varying(depth) : std::nullopt;
  if (!x) return constant(dice_.pick({1, 2, 2, 3, 4, 7, -1, -2, -3}));
  if (!x->range.has(0) || dice_.percent(scope.risk)) return *x;
  const int instead = dice_.pick({-2, 1, 3});
  return {{Op::choice, {{Op::equal, {x->expr, number(0)}}, number(instead), x->expr}},
          hull({x->range.low, x->range.high, instead})};
}

Term Expressions::leaf(int depth) {
  std::optional<Name> name =
      dice_.percent(80) ? pick_name([](const Name& each) { return each.range; }) : std::nullopt;
  if (!name) return fixed({-3, 4});
  const Op op = name->expr.op;
  name->expr.operands = indices(name->family, op == Op::table ? depth + dice_.below(2) : depth);
  return {name->expr, name->range.value(), op != Op::table && op != Op::define};
}

std::optional<Term> Expressions::varying(int depth) {
  std::optional<Name> name = pick_name(
      [](const Name& each) { return each.range && each.expr.op != Op::table && each.expr.op != Op::define; });
  if (!name) return std::nullopt;
  name->expr.operands = indices(name->family, depth);
  return Term{name->expr, name->range.value(), true};
}

Term Expressions::own(int variable) {
  const Variable& declared = model_.automata[scope.automaton].variables[variable];
  return {{Op::own, indices(declared.family, 1), scope.automaton, variable}, declared.range, true};
}

Term Expressions::fit(const Term& x, Range range) {
  if (range.covers(x.range) || (x.varies && dice_.percent(scope.risk))) return x;
  if (dice_.percent(25)) return {{Op::choice, {lies_in(x, range), x.expr, fixed(range).expr}}, range};
  if (dice_.percent(35) || dice_.percent(scope.plain)) {
    const Term raised = x.range.low < range.low ? apply(Op::max, x, constant(range.low)) : x;
    return raised.range.high > range.high ? apply(Op::min, constant(range.high), raised) : raised;
  }
  const bool scales = x.range.low >= 0 && x.range.high > 4 * range.size() && dice_.percent(50);
  const Term from_zero = scales ? apply(Op::divide, x, constant(x.range.high / range.size() + 1))
                                : apply(Op::remainder, x, constant(range.size()));
  return range.low == 0 ? from_zero : apply(Op::add, from_zero, constant(range.low));
}

Term Expressions::fixed(Range range) {
  for (int depth = static_cast<int>(scope.indices.size()) - 1; depth >= 0; --depth) {
    if (range.covers(scope.indices[depth]) && dice_.percent(range.size() < 10 ? 60 : 10))
      return {{Op::index, {}, depth}, scope.indices[depth]};
  }
  return constant(dice_.between(range.low, range.high));
}

std::vector<Expr> Expressions::indices(const Family& family, int depth) {
  std::vector<Expr> list;
  for (const Range range : family) {
    const bool moves = dice_.percent(depth > 0 ? 65 : 15);
    list.push_back((moves ? fit(integer(depth - 1), range) : fixed(range)).expr);
  }
  return list;
}

std::vector<Expr> Expressions::fixed_indices(const Family& family) {
  std::vector<Expr> list;
  for (const Range range : family) list.push_back(fixed(range).expr);
  return list;
}

}  // namespace naive::data
