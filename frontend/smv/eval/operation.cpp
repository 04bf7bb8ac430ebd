#include "frontend/smv/eval/operation.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace lockstep::smv {
namespace {

constexpr std::int64_t kLongestRangeInSet = 1 << 16;

[[noreturn]] void wrong_type(const Value& value, const Expr& written, std::string_view wanted) {
  const bool convertible = value.type == Type::boolean && !value.is_set() && wanted == "an integer";
  throw Mistake(*written.first,
                fmt::format("expected {}, but {} is {}{}", wanted, quote(written.text()), value.describe(),
                            convertible ? "; convert it with `toint`" : ""));
}

bool is_integer(const Value& value) {
  return value.type == Type::scalar && !value.is_set() && !value.may_be_symbol();
}

}  // namespace

void Environment::accept_as_boolean(Value& value, const Token& at) {
  const auto is_bit = [](const Option& option) {
    const Number& number = option.term.number;
    return number.is_constant() && (number.lowest == 0 || number.lowest == 1);
  };
  if (value.type != Type::scalar || !std::all_of(value.options.begin(), value.options.end(), is_bit)) return;
  value.type = Type::boolean;
  compact(logic, value);
  if (integer_as_boolean == nullptr) integer_as_boolean = &at;
}

Literal Environment::truth(Value value, const Expr& written) {
  accept_as_boolean(value, *written.first);
  if (value.type != Type::boolean || value.is_set()) wrong_type(value, written, "a boolean");
  const Literal literal = to_literal(logic, value);
  if (transcript.covers(written)) transcript.truths.try_emplace(&written, Truth{literal, value.reads_step()});
  return literal;
}

std::int64_t Environment::constant(const Value& value, const Expr& written) {
  if (!is_integer(value)) wrong_type(value, written, "an integer constant");
  if (value.undefined != Undefined::none && undefined_sites.when(value.undefined) == kTrue) {
    const UndefinedSites::Site site = undefined_sites.unfold(value.undefined).front();
    throw Mistake(*site.at, site.message);
  }
  const Number number = to_number(logic, value);
  if (!number.is_constant() || value.undefined != Undefined::none) {
    throw Mistake(*written.first,
                  fmt::format("expected a constant, but {} depends on a variable", quote(written.text())));
  }
  return number.lowest;
}

Value Operation::run() {
  Value reads;
  for (const Value& operand : operands_) reads.inherit_reads(operand);
  if (expr_.form != Form::choice) {
    for (const Value& operand : operands_)
      undefined_ = env_.undefined_sites.join(undefined_, operand.undefined);
  }
  Value result = compute();
  result.inherit_reads(reads);
  result.undefined = undefined_;
  return result;
}

Value Operation::compute() {
  switch (expr_.form) {
    case Form::integer:
      return Value::integer(Number::constant(expr_.low));
    case Form::truth:
      return Value::boolean(Literal::constant(expr_.low == 1));
    case Form::word:
      return word_constant();
    case Form::bit_range:
      return bit_range();
    case Form::choice:
      return choice();
    case Form::range:
      return range();
    case Form::set:
      unify(operands_);
      return operands_.size() == 1 ? operands_[0] : unite(operands_);
    case Form::call:
      return call();
    case Form::negative:
    case Form::add:
    case Form::subtract:
    case Form::multiply:
    case Form::divide:
    case Form::remainder:
      return operands_[0].is_word() ? word_arithmetic() : arithmetic();
    case Form::shift_left:
    case Form::shift_right:
      return shift();
    case Form::concatenate:
      return concatenation();
    case Form::in:
      return noted(inclusion());
    case Form::equal:
    case Form::unequal:
    case Form::less:
    case Form::greater:
    case Form::at_most:
    case Form::at_least:
      return noted(comparison());
    case Form::negation:
    case Form::conjunction:
    case Form::disjunction:
    case Form::exclusive_or:
    case Form::equivalence:
    case Form::implication:
      return operands_[0].is_word() ? bitwise() : junction();
    default:
      throw Mistake(*expr_.token, fmt::format("{} cannot stand here", quote(expr_.token->text)));
  }
}

void Operation::mismatch(std::size_t operand, std::string_view wanted) const {
  wrong_type(operands_[operand], expr_[operand], wanted);
}

void Operation::expect_count(std::size_t count) const {
  if (operands_.size() == count) return;
  throw Mistake(*expr_.token, fmt::format("{} takes {} argument{}, not {}", quote(expr_.token->text), count,
                                          count == 1 ? "" : "s", operands_.size()));
}

void Operation::expect_single(std::size_t operand) const {
  if (operands_[operand].is_set()) mismatch(operand, "a single value (use `in` to test a set)");
}

void Operation::unify(std::span<Value> values) {
  if (std::any_of(values.begin(), values.end(), [](const Value& v) { return v.type == Type::boolean; })) {
    for (Value& value : values) env_.accept_as_boolean(value, *expr_.token);
  }
  for (const Value& value : values) {
    if (value.same_type(values[0])) continue;
    throw Mistake(*expr_.token, fmt::format("{} cannot combine {} with {}", quote(expr_.token->text),
                                            values[0].describe(), value.describe()));
  }
}

Undefined Operation::undefined(Literal when, const std::string& message, const Value* at_fault) {
  if (when == kFalse) return Undefined::none;
  const std::string where = instance_.empty() ? "" : fmt::format(" in {}", quote(instance_));
  return env_.undefined_sites.leaf(
      {expr_.token, message + where, when,
       at_fault != nullptr ? std::make_shared<const Value>(*at_fault) : nullptr});
}

// The operator's own undefined case counts only where its operands have values.
void Operation::add_hazard(Literal when, const std::string& message, const Value* at_fault) {
  undefined_ = env_.undefined_sites.join(
      undefined_, undefined(logic_.both(when, !env_.undefined_sites.when(undefined_)), message, at_fault));
}

Value Operation::noted(Value comparison) {
  env_.constants.note_comparison(expr_, operands_, to_literal(logic_, comparison),
                                 env_.transcript.covers(expr_));
  return comparison;
}

// A constant condition is a default or a switch, and what a switch or a parameter shuts off is meant to be.
// Generators write a `TRUE` before a nested `case`, which the parser has spliced in; that is a switch too.
void Operation::note_branches(std::span<const Literal> conditions, std::span<const Literal> guards) {
  bool configured = false;
  for (std::size_t i = 0; 2 * i + 1 < operands_.size(); ++i) {
    const Expr& written = expr_[2 * i];
    const bool is_literal = written.form == Form::truth || written.form == Form::integer;
    const bool is_default = is_literal && written.first > expr_.token;
    configured =
        configured || operands_[2 * i].reads_constant_parameter || (conditions[i] == kTrue && !is_default);
    if (i == 0 || configured || conditions[i].is_constant()) {
      env_.constants.suppress(*written.first);
    } else {
      env_.constants.note_branch(written, guards[i]);
    }
  }
}

Number Operation::integer(std::size_t operand) {
  if (!is_integer(operands_[operand])) mismatch(operand, "an integer");
  const Value& value = operands_[operand];
  const Book* book = value.options[0].term.book;
  if (book == nullptr || value.options.size() > 1) return to_number(logic_, value);
  const auto [known, added] = env_.decoded.try_emplace({book, value.bits()});
  if (added) known->second = to_number(logic_, value);
  return known->second;
}

Number Operation::subscript() {
  const Value& index = operands_[1];
  return index.is_word() ? number::of_word(word(1), index.type == Type::signed_word) : integer(1);
}

Value Operation::choice() {
  std::vector<Literal> conditions;
  std::vector<Literal> guards;
  std::vector<Value> values;
  Literal undecided = kTrue;
  Literal undecided_before = kTrue;
  for (std::size_t i = 0; i < operands_.size(); i += 2) {
    const bool bare = i + 1 == operands_.size();
    conditions.push_back(bare ? kTrue : truth(i));
    if (!bare)
      undefined_ = env_.undefined_sites.join(undefined_,
                                             env_.undefined_sites.guarded(undecided, operands_[i].undefined));
    guards.push_back(logic_.both(undecided, conditions.back()));
    values.push_back(std::move(operands_[bare ? i : i + 1]));
    Undefined& inner = values.back().undefined;
    undefined_ = env_.undefined_sites.join(undefined_, env_.undefined_sites.guarded(guards.back(), inner));
    inner = Undefined::none;
    undecided_before = undecided;
    undecided = logic_.both(undecided, !conditions.back());
  }
  note_branches(conditions, guards);
  // Where no condition holds any value will do, so the last one is not tested.
  guards.back() = undecided_before;
  add_hazard(undecided, "no condition of this `case` is true");
  unify(values);
  const auto is_set = [](const Value& value) { return value.is_set(); };
  if (values[0].type != Type::boolean || std::any_of(values.begin(), values.end(), is_set)) {
    return select(logic_, env_.undefined_sites, guards, values);
  }
  Literal result = to_literal(logic_, values.back());
  for (std::size_t i = values.size() - 1; i-- > 0;) {
    result = logic_.choose(conditions[i], to_literal(logic_, values[i]), result);
  }
  return Value::boolean(result);
}

Value Operation::junction() {
  if (expr_.form == Form::negation) return Value::boolean(!truth(0));
  if (expr_.form == Form::exclusive_or || expr_.form == Form::equivalence) {
    const Literal left = truth(0);
    return Value::boolean(logic_.equal(left, truth(1)) ^ (expr_.form == Form::exclusive_or));
  }
  // An operand that settles the result shields the others, as in `i < 4 & a[i]`.
  const bool dual = expr_.form != Form::conjunction;
  Literal all = kTrue;
  Literal unsettled = kTrue;
  for (std::size_t i = 0; i < operands_.size(); ++i) {
    const Literal neutral = truth(i) ^ (dual && !(expr_.form == Form::implication && i == 0));
    all = logic_.both(all, neutral);
    unsettled =
        logic_.both(unsettled, logic_.either(neutral, env_.undefined_sites.when(operands_[i].undefined)));
  }
  undefined_ = env_.undefined_sites.guarded(unsettled, undefined_);
  return Value::boolean(all ^ dual);
}

Value Operation::comparison() {
  expect_single(0);
  expect_single(1);
  if (expr_.form == Form::equal || expr_.form == Form::unequal) {
    unify(operands_);
    return Value::boolean(equal(logic_, operands_[0], operands_[1]) ^ (expr_.form == Form::unequal));
  }
  const std::size_t small = expr_.form == Form::less || expr_.form == Form::at_least ? 0 : 1;
  const bool negated = expr_.form == Form::at_most || expr_.form == Form::at_least;
  if (operands_[0].is_word()) return Value::boolean(word_less(small, 1 - small) ^ negated);
  const Number sides[] = {integer(0), integer(1)};
  return Value::boolean(number::less(logic_, sides[small], sides[1 - small]) ^ negated);
}

Value Operation::inclusion() {
  unify(operands_);
  const Value& left = operands_[0];
  if (!left.is_set()) return Value::boolean(contains(logic_, operands_[1], left));
  Literal result = kTrue;
  for (const Option& option : left.options) {
    const auto require = [&](Term member) {
      const Literal found = contains(logic_, operands_[1], Value::of(left.type, std::move(member)));
      result = logic_.both(result, logic_.either(!option.guard, found));
    };
    if (!option.whole_range) {
      require(option.term);
      continue;
    }
    const Number& range = option.term.number;
    if (range.highest - range.lowest >= kLongestRangeInSet) {
      throw Mistake(*expr_.token, fmt::format("a range on the left of `in` may have at most {} members",
                                              kLongestRangeInSet));
    }
    for (std::int64_t i = range.lowest; i <= range.highest; ++i) require({Number::constant(i)});
  }
  return Value::boolean(result);
}

Value Operation::arithmetic() {
  const Number a = integer(0);
  if (expr_.form == Form::negative) return Value::integer(number::negate(logic_, a));
  const Number b = integer(1);
  if (expr_.form == Form::add) return Value::integer(number::add(logic_, a, b));
  if (expr_.form == Form::subtract) return Value::integer(number::add(logic_, a, number::negate(logic_, b)));
  if (expr_.form == Form::multiply) return Value::integer(number::multiply(logic_, a, b));
  add_hazard(number::equal(logic_, b, Number::constant(0)), "division by zero");
  return Value::integer(expr_.form == Form::divide ? number::quotient(logic_, a, b)
                                                   : number::remainder(logic_, a, b));
}

Value Operation::range() {
  const std::int64_t lowest = constant(0);
  const std::int64_t highest = constant(1);
  if (lowest > highest)
    throw Mistake(*expr_.first, fmt::format("the range {}..{} is empty", lowest, highest));
  Value set = Value::integer({lowest, highest, {}});
  set.options[0].whole_range = lowest < highest;
  set.lanes = highest - lowest + 1;
  return set;
}

Value Operation::call() {
  const Token& name = *expr_.token;
  if (name.is("count")) {
    // Adding in pairs keeps most of the adders narrow.
    std::vector<Number> sums;
    for (std::size_t i = 0; i < operands_.size(); ++i) sums.push_back(Number::of(truth(i)));
    for (std::size_t i = 0; i + 1 < sums.size(); i += 2)
      sums.push_back(number::add(logic_, sums[i], sums[i + 1]));
    return Value::integer(sums.back());
  }
  if (operands_[0].is_word()) return word_call();
  if (name.is("min") || name.is("max")) {
    expect_count(2);
    const Number a = integer(0);
    return Value::integer((name.is("min") ? number::minimum : number::maximum)(logic_, a, integer(1)));
  }
  if (!name.is("abs") && !name.is("floor") && !name.is("toint") && !name.is("bool")) return word_call();
  expect_count(1);
  if (name.is("abs")) return Value::integer(number::absolute(logic_, integer(0)));
  const bool from_boolean = operands_[0].type == Type::boolean && !name.is("floor");
  const Number number = from_boolean ? Number::of(truth(0)) : integer(0);
  if (name.is("bool")) return Value::boolean(!number::equal(logic_, number, Number::constant(0)));
  return Value::integer(number);
}

}  // namespace lockstep::smv
