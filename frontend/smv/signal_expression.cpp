#include "frontend/smv/signal_expression.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "frontend/smv/eval/operation.hpp"

namespace lockstep::smv {
namespace {

constexpr std::size_t kWidestNumber = 4096;
constexpr std::size_t kWidestSubscript = 20;

// Numbers are in two's complement, with at least one bit.
Bits widened(const Bits& number, std::size_t width) { return bits::resized(number, width, number.back()); }

// The word for a number, with no more bits than it needs.
SignalWord narrowed(Bits number) {
  while (number.size() > 1 && number.back() == number[number.size() - 2]) number.pop_back();
  const bool is_signed = number.back() != kFalse;
  if (!is_signed && number.size() > 1) number.pop_back();
  return {std::move(number), is_signed};
}

Literal signed_less(Aig& logic, const Bits& left, const Bits& right) {
  const std::size_t width = std::max(left.size(), right.size());
  Bits a = widened(left, width);
  Bits b = widened(right, width);
  std::swap(a.back(), b.back());
  return bits::less(logic, a, b);
}

bool may_be_name(const Expr& expr) {
  return expr.form == Form::name || expr.form == Form::self || expr.form == Form::member ||
         expr.form == Form::index || expr.form == Form::bit_range;
}

std::string name_written(const Expr& expr) {
  std::string name;
  for (const Token* token = expr.first; token <= expr.last; ++token) {
    if (token->is("(") || token->is(")")) continue;
    name += token->text.starts_with('"') ? token->text.substr(1, token->text.size() - 2) : token->text;
  }
  return name;
}

std::optional<std::size_t> bit_at(const SignalWord& word, std::int64_t index) {
  if (index < word.offset || index - word.offset >= std::ssize(word.bits)) return std::nullopt;
  const auto distance = static_cast<std::size_t>(index - word.offset);
  return word.ascending ? word.bits.size() - 1 - distance : distance;
}

SignalWord word_constant(const Expr& expr) {
  Environment unused;
  const Value value = Operation(unused, expr, {}, {}).run();
  return {value.bits(), value.type == Type::signed_word};
}

}  // namespace

SignalWord SignalEvaluator::value(const Expr& root) {
  std::vector<std::pair<const Expr*, std::size_t>> open{{&root, 0}};  // with the operands that are done
  std::vector<Operand> values;
  while (!open.empty()) {
    const auto [expr, done] = open.back();
    Operand made{expr, done == 0 && may_be_name(*expr) ? signals_.find(name_written(*expr)) : std::nullopt};
    if (!made.word && expr->form != Form::member) {
      if (done < expr->operands.size()) {
        ++open.back().second;
        open.emplace_back(expr->operands[done], 0);
        continue;
      }
      made = apply(*expr, std::span(values).last(done));
    }
    values.resize(values.size() - done);
    values.push_back(std::move(made));
    open.pop_back();
  }
  return word_of(values.back());
}

Literal SignalEvaluator::truth(const Expr& root) { return truth_of({&root, value(root)}); }

SignalEvaluator::Operand SignalEvaluator::apply(const Expr& expr, std::span<const Operand> operands) {
  const auto flag = [&](Literal truth) { return Operand{&expr, SignalWord{{truth}}}; };
  switch (expr.form) {
    case Form::name:
    case Form::self:
      return {&expr, std::nullopt};
    case Form::truth:
    case Form::integer:
      return {&expr, narrowed(bits::constant(static_cast<std::uint64_t>(expr.low), 64))};
    case Form::word:
      return {&expr, word_constant(expr)};
    case Form::index:
      return {&expr, subscript(expr, operands)};
    case Form::bit_range:
      return {&expr, bit_range(expr, operands)};
    case Form::choice:
      return {&expr, choose(expr, operands)};
    case Form::range:
      return {&expr, std::nullopt, {{number_of(operands[0]), number_of(operands[1])}}};
    case Form::set: {
      Operand set{&expr, std::nullopt};
      for (const Operand& operand : operands)
        std::ranges::move(members_of(operand), std::back_inserter(set.members));
      return set;
    }
    case Form::negative:
    case Form::add:
    case Form::subtract:
    case Form::multiply:
      return {&expr, calculate(expr, operands)};
    default:
      if (expr.form >= Form::in && expr.form <= Form::at_least) return flag(compare(expr, operands));
      if (expr.form >= Form::negation && expr.form <= Form::implication) return flag(connect(expr, operands));
      throw Mistake(*expr.token, fmt::format("{} cannot be applied to signals", quote(expr.token->text)));
  }
}

Literal SignalEvaluator::connect(const Expr& expr, std::span<const Operand> operands) {
  Bits truths;
  for (const Operand& operand : operands) truths.push_back(truth_of(operand));
  if (expr.form == Form::negation) return !truths[0];
  if (expr.form == Form::conjunction) return bits::all(logic_, truths);
  if (expr.form == Form::disjunction) return bits::any(logic_, truths);
  if (expr.form == Form::implication) return logic_.either(!truths[0], truths[1]);
  return logic_.differ(truths[0], truths[1]) ^ (expr.form == Form::equivalence);
}

Literal SignalEvaluator::compare(const Expr& expr, std::span<const Operand> operands) {
  const Bits a = number_of(operands[0]);
  if (expr.form == Form::in) {
    Literal found = kFalse;
    for (const auto& [least, greatest] : members_of(operands[1]))
      found = logic_.either(found,
                            logic_.both(!signed_less(logic_, a, least), !signed_less(logic_, greatest, a)));
    return found;
  }
  const Bits b = number_of(operands[1]);
  if (expr.form == Form::less || expr.form == Form::at_least)
    return signed_less(logic_, a, b) ^ (expr.form == Form::at_least);
  if (expr.form == Form::greater || expr.form == Form::at_most)
    return signed_less(logic_, b, a) ^ (expr.form == Form::at_most);
  const std::size_t width = std::max(a.size(), b.size());
  return bits::equal(logic_, widened(a, width), widened(b, width)) ^ (expr.form == Form::unequal);
}

SignalWord SignalEvaluator::calculate(const Expr& expr, std::span<const Operand> operands) {
  const Bits a = expr.form == Form::negative ? Bits{kFalse} : number_of(operands[0]);
  const Bits b = number_of(operands.back());
  const std::size_t width =
      expr.form == Form::multiply ? a.size() + b.size() : std::max(a.size(), b.size()) + 1;
  if (width > kWidestNumber)
    throw Mistake(*expr.token, fmt::format("this value could need more than {} bits", kWidestNumber));
  if (expr.form == Form::multiply)
    return narrowed(bits::multiply(logic_, widened(a, width), widened(b, width), width));
  if (expr.form == Form::add) return narrowed(bits::add(logic_, widened(a, width), widened(b, width), width));
  return narrowed(bits::subtract(logic_, widened(a, width), widened(b, width), width));
}

// Conditions and values alternate. A last value may stand alone.
SignalWord SignalEvaluator::choose(const Expr& expr, std::span<const Operand> operands) {
  const bool is_case = operands.size() % 2 == 0;
  if (is_case && truth_of(operands[operands.size() - 2]) != kTrue)
    throw Mistake(*expr.token, "this `case` needs a last branch whose condition is `TRUE`");
  Bits chosen = number_of(operands.back());
  for (std::size_t end = operands.size() - (is_case ? 2 : 1); end != 0; end -= 2) {
    const Bits then = number_of(operands[end - 1]);
    const std::size_t width = std::max(then.size(), chosen.size());
    chosen = bits::choose(logic_, truth_of(operands[end - 2]), widened(then, width), widened(chosen, width));
  }
  return narrowed(std::move(chosen));
}

// A bit of a word, or a word of a memory. There has to be one for every value that the subscript's bits
// allow.
std::optional<SignalWord> SignalEvaluator::subscript(const Expr& expr, std::span<const Operand> operands) {
  const std::optional<SignalWord>& base = operands[0].word;
  const auto element = [&](std::int64_t index) -> std::optional<SignalWord> {
    if (!base) return signals_.find(fmt::format("{}[{}]", name_written(expr[0]), index));
    const std::optional<std::size_t> bit = bit_at(*base, index);
    return bit ? std::optional(SignalWord{{base->bits[*bit]}}) : std::nullopt;
  };
  const SignalWord index = narrowed(number_of(operands[1]));
  if (std::ranges::all_of(index.bits, &Literal::is_constant)) return element(constant_of(operands[1]));
  std::optional<SignalWord> chosen = element(0);
  const bool is_small = !index.is_signed && index.bits.size() <= kWidestSubscript;
  for (std::int64_t value = 1; chosen && (!is_small || value >> index.bits.size() == 0); ++value) {
    const std::optional<SignalWord> other = is_small ? element(value) : std::nullopt;
    if (!other)
      throw Mistake(*expr[1].first, fmt::format("{} may be out of range here", quote(expr[1].text())));
    const Literal here =
        bits::equal(logic_, index.bits, bits::constant(static_cast<std::uint64_t>(value), kWidestSubscript));
    chosen->bits = bits::choose(logic_, here, other->bits, chosen->bits);
  }
  return chosen;
}

SignalWord SignalEvaluator::bit_range(const Expr& expr, std::span<const Operand> operands) const {
  const SignalWord& word = word_of(operands[0]);
  const std::optional<std::size_t> highest = bit_at(word, constant_of(operands[1]));
  const std::optional<std::size_t> lowest = bit_at(word, constant_of(operands[2]));
  if (!highest || !lowest || *highest < *lowest) {
    throw Mistake(*expr[1].first, fmt::format("{} has the bits [{}:{}]", quote(expr[0].text()),
                                              word.index_of(word.bits.size() - 1), word.index_of(0)));
  }
  const std::span<const Literal> part = std::span(word.bits).subspan(*lowest, *highest - *lowest + 1);
  return {Bits(part.begin(), part.end())};
}

const SignalWord& SignalEvaluator::word_of(const Operand& operand) const {
  if (operand.word) return *operand.word;
  const Expr& expr = *operand.expr;
  if (!may_be_name(expr)) throw Mistake(*expr.first, "a set can only stand after `in`");
  const std::string name = name_written(expr);
  throw Mistake(*expr.first, fmt::format("there is no signal {}{}", quote(name),
                                         signals_.why_not ? signals_.why_not(name) : ""));
}

Bits SignalEvaluator::number_of(const Operand& operand) const {
  const SignalWord& word = word_of(operand);
  return word.is_signed ? word.bits : bits::resized(word.bits, word.bits.size() + 1);
}

std::vector<std::pair<Bits, Bits>> SignalEvaluator::members_of(const Operand& operand) const {
  if (!operand.members.empty()) return operand.members;
  return {{number_of(operand), number_of(operand)}};
}

std::int64_t SignalEvaluator::constant_of(const Operand& operand) const {
  const SignalWord word = narrowed(number_of(operand));
  if (word.bits.size() > 32 || !std::ranges::all_of(word.bits, &Literal::is_constant))
    throw Mistake(*operand.expr->first,
                  fmt::format("expected a constant index, not {}", quote(operand.expr->text())));
  std::int64_t value = word.is_signed ? -1 : 0;
  for (auto bit = word.bits.rbegin(); bit != word.bits.rend(); ++bit)
    value = 2 * value + (*bit == kTrue ? 1 : 0);
  return value;
}

Literal SignalEvaluator::truth_of(const Operand& operand) {
  const Bits& word = word_of(operand).bits;
  if (word.size() != 1) {
    throw Mistake(*operand.expr->first,
                  fmt::format("expected a single bit, but {} has {}; compare it with a number",
                              quote(operand.expr->text()), word.size()));
  }
  return truths_[operand.expr] = word[0];
}

}  // namespace lockstep::smv
