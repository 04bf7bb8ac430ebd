// The operators on signed and unsigned words. Arithmetic wraps around at the operands' width.
#include <fmt/core.h>

#include <algorithm>
#include <charconv>

#include "frontend/smv/eval/operation.hpp"
#include "frontend/smv/syntax/limits.hpp"
#include "frontend/source/nearest.hpp"

namespace lockstep::smv {
namespace {

constexpr std::string_view kFunctions[] = {"abs",     "bool",  "count",   "extend",   "floor",
                                           "max",     "min",   "resize",  "signed",   "sizeof",
                                           "swconst", "toint", "uwconst", "unsigned", "word1"};

// Multiplies the constant `value` by `base` and adds `digit`. Returns false if the result does not fit.
bool append_digit(Bits& value, unsigned base, unsigned digit) {
  unsigned carry = digit;
  for (Literal& literal : value) {
    carry += literal == kTrue ? base : 0;
    literal = Literal::constant((carry & 1) != 0);
    carry /= 2;
  }
  return carry == 0;
}

}  // namespace

std::size_t word_width(std::int64_t width, const Token& at) {
  if (width >= 1 && width <= kMaxWordWidth) return width;
  throw Mistake(at, fmt::format("a word must have from 1 to {} bits, not {}", kMaxWordWidth, width));
}

const Bits& Operation::word(std::size_t operand) const {
  if (!operands_[operand].is_word() || operands_[operand].is_set()) mismatch(operand, "a word");
  return operands_[operand].bits();
}

// 0, an optional u or s, the base, an optional width, an underscore and the digits.
Value Operation::word_constant() {
  const Token& token = *expr_.token;
  const auto malformed = [&](std::string_view why) {
    return Mistake(token, fmt::format("the word constant {} {}", quote(token.text), why));
  };
  std::string_view head = token.text.substr(1, token.text.find('_') - 1);
  std::string digits(token.text.substr(head.size() + 2));
  std::erase(digits, '_');
  const bool is_signed = head.starts_with('s');
  if (is_signed || head.starts_with('u')) head.remove_prefix(1);
  const std::size_t letter =
      head.empty() ? std::string_view::npos : std::string_view("bBoOhHdD").find(head[0]);
  if (letter == std::string_view::npos || digits.empty())
    throw malformed("should look like 0ub4_1010 or 0sd8_25");
  constexpr unsigned kBases[] = {2, 8, 16, 10};
  constexpr std::int64_t kDigitBits[] = {1, 3, 4, 0};
  const unsigned base = kBases[letter / 2];
  std::int64_t width = kDigitBits[letter / 2] * std::ssize(digits);
  if (head.size() > 1) {
    const char* end = head.data() + head.size();
    const auto parsed = std::from_chars(head.data() + 1, end, width);
    if (parsed.ptr != end || parsed.ec != std::errc{}) throw malformed("has a bad width");
  } else if (base == 10) {
    throw malformed("needs a width, as in 0ud8_25");
  }
  Bits value(word_width(width, token), kFalse);
  for (const char& c : digits) {
    unsigned digit = 0;
    if (std::from_chars(&c, &c + 1, digit, static_cast<int>(base)).ec != std::errc{}) {
      throw malformed(fmt::format("has a digit that is not of base {}", base));
    }
    if (!append_digit(value, base, digit)) throw malformed(fmt::format("does not fit in {} bits", width));
  }
  // A signed decimal may reach 2^(width - 1), so that its negation can be written.
  if (is_signed && base == 10 && value.back() == kTrue && std::count(value.begin(), value.end(), kTrue) > 1) {
    throw malformed(fmt::format("does not fit in {} bits with a sign", width));
  }
  return Value::word(is_signed ? Type::signed_word : Type::unsigned_word, std::move(value));
}

Value Operation::bitwise() {
  unify(operands_);
  const Form form = expr_.form;
  Bits result = form == Form::negation || form == Form::implication ? bits::inverted(word(0)) : word(0);
  for (std::size_t operand = 1; operand < operands_.size(); ++operand) {
    const Bits& other = word(operand);
    for (std::size_t i = 0; i < result.size(); ++i) {
      if (form == Form::conjunction) {
        result[i] = logic_.both(result[i], other[i]);
      } else if (form == Form::disjunction || form == Form::implication) {
        result[i] = logic_.either(result[i], other[i]);
      } else {
        result[i] = logic_.differ(result[i], other[i]) ^ (form == Form::equivalence);
      }
    }
  }
  return Value::word(operands_[0].type, std::move(result));
}

Value Operation::word_arithmetic() {
  unify(operands_);
  const Type type = operands_[0].type;
  const Bits& a = word(0);
  if (expr_.form == Form::negative) return Value::word(type, bits::negate_if(logic_, kTrue, a));
  const Bits& b = word(1);
  if (expr_.form == Form::add) return Value::word(type, bits::add(logic_, a, b, a.size()));
  if (expr_.form == Form::subtract) return Value::word(type, bits::subtract(logic_, a, b, a.size()));
  if (expr_.form == Form::multiply) return Value::word(type, bits::multiply(logic_, a, b, a.size()));
  add_hazard(!bits::any(logic_, b), "division by zero");
  const Literal a_negative = type == Type::signed_word ? a.back() : kFalse;
  const Literal b_negative = type == Type::signed_word ? b.back() : kFalse;
  const Bits dividend = bits::negate_if(logic_, a_negative, a);
  const bits::Division division = bits::divide(logic_, dividend, bits::negate_if(logic_, b_negative, b));
  return Value::word(type,
                     expr_.form == Form::divide
                         ? bits::negate_if(logic_, logic_.differ(a_negative, b_negative), division.quotient)
                         : bits::negate_if(logic_, a_negative, division.remainder));
}

Literal Operation::word_less(std::size_t a, std::size_t b) {
  unify(operands_);
  Bits left = word(a);
  Bits right = word(b);
  if (operands_[a].type == Type::signed_word) std::swap(left.back(), right.back());
  return bits::less(logic_, left, right);
}

Value Operation::shift() {
  Bits value = word(0);
  const auto width = std::ssize(value);
  Bits distance;
  Literal allowed;
  if (operands_[1].type == Type::unsigned_word) {
    distance = word(1);
    allowed = bits::at_most(logic_, distance, width);
  } else {
    const Number count = operands_[1].type == Type::boolean ? Number::of(truth(1)) : integer(1);
    distance = number::distance(logic_, count, 0, number::width_of(0, std::clamp(count.highest, {}, width)));
    allowed = number::within(logic_, count, 0, width);
  }
  add_hazard(!allowed, fmt::format("the distance of this shift is not in 0..{}", width), &operands_[1]);
  distance.resize(std::min(distance.size(), number::width_of(0, width)));
  const bool left = expr_.form == Form::shift_left;
  const Literal fill = !left && operands_[0].type == Type::signed_word ? value.back() : kFalse;
  if (left) std::reverse(value.begin(), value.end());
  value = bits::shift_down(logic_, std::move(value), distance, fill);
  if (left) std::reverse(value.begin(), value.end());
  return Value::word(operands_[0].type, std::move(value));
}

Value Operation::bit_range() {
  const Bits& value = word(0);
  const std::int64_t high = constant(1);
  const std::int64_t low = constant(2);
  if (low < 0 || low > high || high >= std::ssize(value)) {
    throw Mistake(*expr_.token,
                  fmt::format("[{}:{}] is not a part of the bits [{}:0]", high, low, value.size() - 1));
  }
  return Value::word(Type::unsigned_word, Bits(value.begin() + low, value.begin() + high + 1));
}

Value Operation::concatenation() {
  const Bits& high = word(0);
  Bits result = word(1);
  word_width(std::ssize(high) + std::ssize(result), *expr_.token);
  result.insert(result.end(), high.begin(), high.end());
  return Value::word(Type::unsigned_word, std::move(result));
}

Value Operation::word_call() {
  const Token& name = *expr_.token;
  if (std::find(std::begin(kFunctions), std::end(kFunctions), name.text) == std::end(kFunctions)) {
    NearestName nearest(name.text);
    for (const std::string_view known : kFunctions) nearest.consider(known);
    throw Mistake(name, fmt::format("there is no function {}{}", quote(name.text), nearest.hint()));
  }
  const bool makes_constant = name.is("uwconst") || name.is("swconst");
  const bool extreme = name.is("min") || name.is("max");
  expect_count(makes_constant || extreme || name.is("extend") || name.is("resize") ? 2 : 1);
  if (name.is("word1")) return Value::word(Type::unsigned_word, {truth(0)});
  if (makes_constant) {
    const std::int64_t value = constant(0);
    const std::size_t width = word_width(constant(1), name);
    const bool is_signed = name.is("swconst");
    if ((value < 0 && !is_signed) || number::width_of(0, value < 0 ? ~value : value) + is_signed > width) {
      throw Mistake(name, fmt::format("{} does not fit in this word of {} bits", value, width));
    }
    return Value::word(is_signed ? Type::signed_word : Type::unsigned_word,
                       bits::resized(bits::constant(value, 64), width, Literal::constant(value < 0)));
  }

  const Bits& value = word(0);
  const Type type = operands_[0].type;
  const Literal sign = type == Type::signed_word ? value.back() : kFalse;
  if (extreme) {
    const Literal first = word_less(0, 1) ^ name.is("max");
    return Value::word(type, bits::choose(logic_, first, value, word(1)));
  }
  if (name.is("abs")) return Value::word(type, bits::negate_if(logic_, sign, value));
  if (name.is("signed")) return Value::word(Type::signed_word, value);
  if (name.is("unsigned")) return Value::word(Type::unsigned_word, value);
  if (name.is("toint")) return Value::integer(number::of_word(value, type == Type::signed_word));
  if (name.is("sizeof")) return Value::integer(Number::constant(std::ssize(value)));
  if (name.is("floor")) mismatch(0, "an integer");
  if (name.is("bool")) {
    if (value.size() != 1) mismatch(0, "a word of one bit");
    return Value::boolean(value[0]);
  }
  const std::int64_t amount = constant(1);
  if (name.is("extend") && amount < 0) throw Mistake(name, "`extend` cannot remove bits; use `resize`");
  Bits result =
      bits::resized(value, word_width(amount + (name.is("extend") ? std::ssize(value) : 0), name), sign);
  if (type == Type::signed_word) result.back() = sign;
  return Value::word(type, std::move(result));
}

}  // namespace lockstep::smv
