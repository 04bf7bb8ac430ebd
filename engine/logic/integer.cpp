#include "engine/logic/integer.hpp"

#include <algorithm>
#include <bit>

namespace lockstep {

Number Number::of(Literal truth) {
  return truth.is_constant() ? constant(truth == kTrue ? 1 : 0) : Number{0, 1, {truth}};
}

namespace number {
namespace {

std::int64_t checked(std::int64_t value) {
  if (value < -kMaxInteger || value > kMaxInteger) throw Overflow();
  return value;
}

std::int64_t product_of(std::int64_t a, std::int64_t b) {
  std::int64_t product = 0;
  if (__builtin_mul_overflow(a, b, &product)) throw Overflow();
  return checked(product);
}

// `a`, which is known to lie in the given interval.
Number narrowed(Aig& logic, const Number& a, std::int64_t lowest, std::int64_t highest) {
  return {lowest, highest, distance(logic, a, lowest, width_of(lowest, highest))};
}

// The number in the given interval whose low bits are `residue`.
Number from_residue(Aig& logic, Bits residue, std::int64_t lowest, std::int64_t highest) {
  return narrowed(logic, {0, highest, std::move(residue)}, lowest, highest);
}

Literal is_negative(Aig& logic, const Number& a) { return within(logic, a, a.lowest, -1); }

Number with_sign(Aig& logic, Literal negative, const Number& magnitude) {
  return negative == kFalse ? magnitude : choose(logic, negative, negate(logic, magnitude), magnitude);
}

struct Magnitudes {
  Number quotient;
  Number remainder;
};

Magnitudes divide_magnitudes(Aig& logic, const Number& signed_a, const Number& signed_b) {
  const Number a = absolute(logic, signed_a);
  const Number b = absolute(logic, signed_b);
  if (a.highest < b.lowest || b.highest == 0) return {Number::constant(0), a};
  if (a.is_constant() && b.is_constant()) {
    return {Number::constant(a.lowest / b.lowest), Number::constant(a.lowest % b.lowest)};
  }
  const auto plain = [&](const Number& n) { return distance(logic, n, 0, width_of(0, n.highest)); };
  bits::Division division = bits::divide(logic, plain(a), plain(b));
  return {from_residue(logic, std::move(division.quotient), a.lowest / b.highest,
                       a.highest / std::max<std::int64_t>(b.lowest, 1)),
          from_residue(logic, std::move(division.remainder), 0, std::min(a.highest, b.highest - 1))};
}

}  // namespace

std::size_t width_of(std::int64_t lowest, std::int64_t highest) {
  return std::bit_width(static_cast<std::uint64_t>(highest - lowest));
}

Bits distance(Aig& logic, const Number& a, std::int64_t base, std::size_t width) {
  if (a.lowest == base) return bits::resized(a.bits, width);
  return bits::add(logic, a.bits, bits::constant(a.lowest - base, width), width);
}

Number of_word(Bits word, bool is_signed) {
  // High bits that only repeat the sign add nothing.
  const Literal sign = is_signed ? word.back() : kFalse;
  while (!word.empty() && word.back() == sign) word.pop_back();
  if (word.size() >= std::bit_width(static_cast<std::uint64_t>(kMaxInteger))) throw Overflow();
  const std::int64_t weight = std::int64_t{1} << word.size();
  Number result{sign == kFalse ? 0 : -weight, sign == kTrue ? -1 : weight - 1, std::move(word)};
  if (!sign.is_constant()) result.bits.push_back(!sign);
  std::int64_t value = result.lowest;
  for (std::size_t i = 0; i < result.bits.size(); ++i) {
    if (!result.bits[i].is_constant()) return result;
    if (result.bits[i] == kTrue) value += std::int64_t{1} << i;
  }
  return Number::constant(value);
}

Literal within(Aig& logic, const Number& a, std::int64_t lowest, std::int64_t highest) {
  if (highest < a.lowest || lowest > a.highest) return kFalse;
  const Literal below = lowest <= a.lowest ? kFalse : bits::at_most(logic, a.bits, lowest - 1 - a.lowest);
  return logic.both(!below, highest >= a.highest ? kTrue : bits::at_most(logic, a.bits, highest - a.lowest));
}

Literal less(Aig& logic, const Number& a, const Number& b) {
  if (a.highest < b.lowest) return kTrue;
  if (a.lowest >= b.highest) return kFalse;
  const std::int64_t base = std::min(a.lowest, b.lowest);
  const Bits left = distance(logic, a, base, width_of(base, a.highest));
  return bits::less(logic, left, distance(logic, b, base, width_of(base, b.highest)));
}

Literal equal(Aig& logic, const Number& a, const Number& b) {
  if (a.is_constant() && !b.is_constant()) return equal(logic, b, a);
  const Literal possible = within(logic, b, a.lowest, a.highest);
  if (possible == kFalse) return kFalse;
  return logic.both(possible, bits::equal(logic, a.bits, distance(logic, b, a.lowest, a.bits.size())));
}

Number choose(Aig& logic, Literal test, const Number& then, const Number& otherwise) {
  if (test.is_constant()) return test == kTrue ? then : otherwise;
  const std::int64_t lowest = std::min(then.lowest, otherwise.lowest);
  const std::int64_t highest = std::max(then.highest, otherwise.highest);
  const Number first = narrowed(logic, then, lowest, highest);
  return {lowest, highest,
          bits::choose(logic, test, first.bits, narrowed(logic, otherwise, lowest, highest).bits)};
}

Number negate(Aig& logic, const Number& a) {
  const std::size_t width = a.bits.size();
  return {-a.highest, -a.lowest,
          bits::subtract(logic, bits::constant(a.highest - a.lowest, width), a.bits, width)};
}

Number absolute(Aig& logic, const Number& a) {
  const Number result = with_sign(logic, is_negative(logic, a), a);
  return narrowed(logic, result, std::max<std::int64_t>(result.lowest, 0), result.highest);
}

Number minimum(Aig& logic, const Number& a, const Number& b) {
  return narrowed(logic, choose(logic, less(logic, a, b), a, b), std::min(a.lowest, b.lowest),
                  std::min(a.highest, b.highest));
}

Number maximum(Aig& logic, const Number& a, const Number& b) {
  return narrowed(logic, choose(logic, less(logic, a, b), b, a), std::max(a.lowest, b.lowest),
                  std::max(a.highest, b.highest));
}

Number add(Aig& logic, const Number& a, const Number& b) {
  const std::int64_t lowest = checked(a.lowest + b.lowest);
  const std::int64_t highest = checked(a.highest + b.highest);
  return {lowest, highest, bits::add(logic, a.bits, b.bits, width_of(lowest, highest))};
}

Number multiply(Aig& logic, const Number& a, const Number& b) {
  if (a.is_constant() && !b.is_constant()) return multiply(logic, b, a);
  const auto [lowest, highest] =
      std::minmax({product_of(a.lowest, b.lowest), product_of(a.lowest, b.highest),
                   product_of(a.highest, b.lowest), product_of(a.highest, b.highest)});
  const std::size_t width = width_of(lowest, highest);
  if (b.is_constant()) {
    if (b.lowest < 0) return multiply(logic, negate(logic, a), Number::constant(-b.lowest));
    return {lowest, highest, bits::multiply(logic, a.bits, bits::constant(b.lowest, width), width)};
  }
  const auto residue = [&](const Number& n) {
    return distance(logic, n, 0, n.lowest < 0 ? width : std::min(width, width_of(0, n.highest)));
  };
  const Bits left = residue(a);
  return from_residue(logic, bits::multiply(logic, left, residue(b), width), lowest, highest);
}

Number quotient(Aig& logic, const Number& a, const Number& b) {
  const Literal negative = is_negative(logic, a);
  const Literal opposite = logic.differ(negative, is_negative(logic, b));
  return with_sign(logic, opposite, divide_magnitudes(logic, a, b).quotient);
}

Number remainder(Aig& logic, const Number& a, const Number& b) {
  const Literal negative = is_negative(logic, a);
  return with_sign(logic, negative, divide_magnitudes(logic, a, b).remainder);
}

}  // namespace number
}  // namespace lockstep
