// The part of the Lowerer that folds integers which vary, and names whose indices do.
#include <fmt/core.h>

#include <utility>

#include "frontend/csm/lower.hpp"

namespace lockstep::csm {

Number Lowerer::number(const Expr& expr) {
  scope_.spend(1);
  Outline* const outline = std::exchange(open_, nullptr);  // the conditions inside are no parts of a formula
  Number result;
  try {
    result = expr.varies ? varying(expr) : Number::constant(scope_.integer(expr));
    if (result.lowest < -kMaxInteger || result.highest > kMaxInteger) throw Overflow();
  } catch (const Overflow&) {
    scope_.fault(expr, "this could pass 2^60, the limit for integers that are computed while the model runs");
    result = {};
  }
  open_ = outline;
  enforce_gate_limit(expr);
  return result;
}

Number Lowerer::varying(const Expr& expr) {
  switch (expr.kind) {
    case Expr::Kind::arithmetic:
      return arithmetic(expr);
    case Expr::Kind::call:
      return call(expr);
    case Expr::Kind::count:
      return count(expr);
    case Expr::Kind::element:
      return element(expr);
    case Expr::Kind::choice:
      return choice(expr, [&](const Expr& branch) { return number(branch); });
    case Expr::Kind::quantity:
      return one_of(candidates(symbols_.meanings, expr), [&](const Meaning& meaning) {
        return may_read(expr, meaning) ? symbols_.details[meaning.details].number : Number{};
      });
    default:
      return variable(expr);
  }
}

Literal Lowerer::comparison(const Expr& expr) {
  const Number left = number(expr.operands[0]);
  const Literal result = arithmetic_.compare(expr.operands[1].link, left, number(expr.operands[1]));
  enforce_gate_limit(expr);
  return result;
}

Literal Lowerer::plain_condition(const Expr& expr) {
  Outline* const outline = std::exchange(open_, nullptr);
  const Term term = fold(expr);
  open_ = outline;
  if (term.temporal != 0) scope_.fault(expr, "a temporal formula cannot stand here");
  return term.literal;
}

// Only the branch that is chosen needs a value.
template <class Branch>
Number Lowerer::choice(const Expr& expr, Branch branch) {
  const std::size_t faults = scope_.faults();
  const Literal test = plain_condition(expr.operands[0]);
  if (scope_.faults() != faults) return {};
  const auto needed = [&](const Expr& operand, Literal when) {
    if (when == kFalse) return Number{};
    const std::size_t mark = checks_.mark();
    Number result = branch(operand);
    checks_.narrow(mark, when);
    return result;
  };
  const Number then = needed(expr.operands[1], test);
  return number::choose(symbols_.network.logic, test, then, needed(expr.operands[2], !test));
}

Literal Lowerer::conditional(const Expr& expr) {
  const Number result = choice(expr, [&](const Expr& branch) { return Number::of(plain_condition(branch)); });
  return result.is_constant() ? Literal::constant(result.lowest != 0) : result.bits[0];
}

Number Lowerer::arithmetic(const Expr& expr) {
  Number result = number(expr.operands[0]);
  for (const Expr& operand : std::span(expr.operands).subspan(1)) {
    const Number right = number(operand);
    if (operand.link == Expr::Link::divide || operand.link == Expr::Link::modulo)
      checks_.add(arithmetic_.equal(right, Number::constant(0)), operand, "division by zero");
    result = arithmetic_.apply(operand.link, result, right);
    enforce_gate_limit(operand);
  }
  return result;
}

Number Lowerer::call(const Expr& expr) {
  const Number a = number(expr.operands[0]);
  const Number b = number(expr.operands[1]);
  if (expr.name != "pow") return arithmetic_.extreme(expr.name == "max", a, b);
  checks_.add(arithmetic_.less(b, Number::constant(0)), expr.operands[1], kNegativeExponent, b);
  return arithmetic_.power(a, b);
}

// The terms are added in pairs, so that most adders are narrow.
Number Lowerer::count(const Expr& expr) {
  Aig& logic = symbols_.network.logic;
  std::vector<Number> sums;
  const auto add_last_two = [&] {
    const Number last = std::move(sums.back());
    sums.pop_back();
    sums.back() = number::add(logic, sums.back(), last);
    enforce_gate_limit(expr);
  };
  const std::size_t faults = scope_.faults();
  std::uint64_t terms = 0;
  for (Loop loop(scope_, Binders(expr.operands).first(expr.operands.size() - 1), kRangeLimit);
       scope_.faults() == faults && loop.next();) {
    sums.push_back(Number::of(plain_condition(expr.operands.back())));
    for (std::uint64_t done = ++terms; done % 2 == 0; done /= 2) add_last_two();
  }
  while (sums.size() > 1) add_last_two();
  return sums.empty() ? Number{} : sums[0];
}

Number Lowerer::element(const Expr& expr) {
  const std::span<const std::int64_t> table = scope_.table(expr);
  const Number index = number(expr.operands[0]);
  checks_.add(!arithmetic_.within(index, 0, std::ssize(table) - 1), expr,
              fmt::format("the index of {} is not in 0..{}", quote(expr.name), table.size() - 1), index);
  scope_.spend(std::min<std::uint64_t>(table.size(), index.highest - index.lowest) * index.bits.size());
  return arithmetic_.element(table, index);
}

template <class Entry>
std::vector<Lowerer::Candidate<Entry>> Lowerer::candidates(NameTable<Entry>& table, const Expr& name,
                                                           bool any_index) {
  const std::size_t faults = scope_.faults();
  std::vector<Number> indices;
  std::vector<std::int64_t> lowest;
  std::uint64_t combinations = 1;
  for (const Expr& index : name.operands) {
    const Number& value = indices.emplace_back(number(index));
    lowest.push_back(value.lowest);
    combinations = saturating_product(combinations, value.highest - value.lowest + 1);
  }
  if (name.kind == Expr::Kind::invalid) scope_.fault_already_reported();
  if (scope_.faults() != faults) return {};
  if (const Entry* const entry = combinations == 1 ? table.find(name, lowest) : nullptr)
    return {{kTrue, entry}};

  Aig& logic = symbols_.network.logic;
  std::vector<Candidate<Entry>> found;
  Literal some = kFalse;
  const std::vector<std::int64_t>* first = nullptr;
  const std::vector<std::int64_t>* last = nullptr;
  for (const auto& [member, entry] : table.members(name)) {
    scope_.check_steps(name);
    if (member.size() != indices.size()) continue;
    first = first == nullptr ? &member : first;
    last = &member;
    Literal when = kTrue;
    for (std::size_t i = 0; i < indices.size() && when != kFalse; ++i) {
      const bool possible = member[i] >= indices[i].lowest && member[i] <= indices[i].highest;
      when =
          logic.both(when, possible ? number::equal(logic, indices[i], Number::constant(member[i])) : kFalse);
    }
    if (when == kFalse) continue;
    found.push_back({when, &entry});
    some = logic.either(some, when);
    enforce_gate_limit(name);
  }
  if (first == nullptr || !(any_index || std::ranges::any_of(name.operands, &Expr::varies))) {
    scope_.fault(name, table.missing(name, lowest));
    return {};
  }
  for (const Number& index : indices) arithmetic_.mark_nonlinear(index.bits);
  checks_.add(
      found.size() == combinations ? kFalse : !some, name,
      indices.size() == 1
          ? fmt::format("the index of {} is not in {}..{}", quote(name.name), first->front(), last->front())
          : fmt::format("these indices select none of {} to {}", quote(indexed_name(name.name, *first)),
                        quote(indexed_name(name.name, *last))),
      indices.size() == 1 ? std::optional(indices[0]) : std::nullopt);
  return found;
}

template <class Entry, class Read>
Number Lowerer::one_of(const std::vector<Candidate<Entry>>& members, Read read) {
  std::vector<Number> values;
  for (const auto& [when, entry] : members) {
    const std::size_t mark = checks_.mark();
    values.push_back(read(*entry));
    checks_.narrow(mark, when);
  }
  if (values.empty()) return {};
  Number result = values.back();
  for (std::size_t i = values.size() - 1; i-- > 0;)
    result = number::choose(symbols_.network.logic, members[i].when, values[i], result);
  return result;
}

Literal Lowerer::selected(const Expr& name) {
  const Number result = one_of(candidates(symbols_.meanings, name), [&](const Meaning& meaning) {
    if (meaning.term.temporal != 0) scope_.fault(name, "the index of a temporal formula must be a constant");
    return may_read(name, meaning) ? Number::of(meaning.term.literal) : Number{};
  });
  return result.is_constant() ? Literal::constant(result.lowest != 0) : result.bits[0];
}

Number Lowerer::variable(const Expr& expr) {
  const auto in_automaton = [&](std::uint32_t automaton) {
    return one_of(
        candidates(symbols_.variables[automaton], expr.operands.back(), true),
        [&](std::uint32_t number) { return symbols_.data.automata.at(automaton).variables[number].value; });
  };
  return expr.operands.size() == 1 ? in_automaton(own_)
                                   : one_of(candidates(symbols_.automata, expr.operands[0]), in_automaton);
}

void Lowerer::assign(const AssignmentSyntax& assignment, std::map<std::uint32_t, Literal>& assigned,
                     std::vector<extended::Assignment>& result) {
  use_ = Use::guard;
  Aig& logic = symbols_.network.logic;
  const Expr& target = assignment.target;
  if (target.kind != Expr::Kind::field) return scope_.fault_already_reported();
  if (target.operands.size() == 2 && automaton(target.operands[0]).value_or(own_) != own_)
    return scope_.fault(target, kForeignAssignment);
  const std::vector<Candidate<std::uint32_t>> targets =
      candidates(symbols_.variables[own_], target.operands.back(), true);
  const Number value = number(assignment.value);
  for (const auto& [when, number] : targets) {
    const extended::Integer& variable = symbols_.data.automata.at(own_).variables[*number];
    const auto [lowest, highest] = std::pair(variable.value.lowest, variable.value.highest);
    if (const Literal outside = logic.both(when, !arithmetic_.within(value, lowest, highest));
        outside != kFalse) {
      checks_.add(outside, assignment.value,
                  fmt::format("the value for {} is not in {}..{}", quote(variable.name), lowest, highest),
                  value);
    }
    Literal& earlier = assigned[*number];
    if (const Literal twice = logic.both(earlier, when); twice != kFalse)
      checks_.add(twice, target, fmt::format("this arc assigns {} twice", quote(variable.name)));
    earlier = logic.either(earlier, when);
    scope_.enforce(kAssignmentLimit, ++assignments_, target);
    scope_.check_steps(target);
    result.push_back({*number, when, number::distance(logic, value, lowest, variable.value.bits.size())});
    enforce_gate_limit(target);
  }
}

}  // namespace lockstep::csm
