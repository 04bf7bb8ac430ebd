#include "frontend/csm/arithmetic.hpp"

#include <algorithm>

#include "engine/logic/look_up.hpp"

namespace lockstep::csm {

void Arithmetic::note(Literal literal, Literals& list, std::unordered_set<std::uint32_t>& listed) {
  if (!literal.is_constant() && listed.insert(literal.node()).second) list.push_back(literal);
}

void Arithmetic::mark_nonlinear(std::span<const Literal> bits) {
  for (const Literal bit : bits) note(bit, data_.nonlinear, nonlinear_);
}

Literal Arithmetic::less(const Number& a, const Number& b) {
  const Literal result = number::less(logic_, a, b);
  note(result, data_.comparisons, comparisons_);
  return result;
}

// An equation is not monotone, but the two inequalities that settle it are.
Literal Arithmetic::equal(const Number& a, const Number& b) {
  less(a, b);
  less(b, a);
  return number::equal(logic_, a, b);
}

Literal Arithmetic::compare(Expr::Link link, const Number& a, const Number& b) {
  using enum Expr::Link;
  if (link == equal || link == unequal) return this->equal(a, b) ^ (link == unequal);
  if (link == less || link == at_least) return this->less(a, b) ^ (link == at_least);
  return this->less(b, a) ^ (link == at_most);
}

Literal Arithmetic::within(const Number& a, std::int64_t lowest, std::int64_t highest) {
  const Literal below = less(a, Number::constant(lowest));
  return logic_.both(!below, !less(Number::constant(highest), a));
}

Number Arithmetic::narrowed(const Number& a, std::int64_t lowest, std::int64_t highest) {
  return {lowest, highest, number::distance(logic_, a, lowest, number::width_of(lowest, highest))};
}

Number Arithmetic::apply(Expr::Link link, const Number& a, const Number& b) {
  if (link == Expr::Link::plus) return number::add(logic_, a, b);
  if (link == Expr::Link::minus) return number::add(logic_, a, number::negate(logic_, b));
  return link == Expr::Link::times ? multiply(a, b) : divide(a, b, link == Expr::Link::modulo);
}

Number Arithmetic::extreme(bool greatest, const Number& a, const Number& b) {
  less(a, b);
  return greatest ? number::maximum(logic_, a, b) : number::minimum(logic_, a, b);
}

Number Arithmetic::multiply(const Number& a, const Number& b) {
  if (!a.is_constant() && !b.is_constant()) mark_nonlinear(joined(a.bits, b.bits));
  return number::multiply(logic_, a, b);
}

Number Arithmetic::divide(const Number& a, const Number& b, bool remainder) {
  const Number zero = Number::constant(0);
  const auto unless = [&](Literal test, const Number& plain, const Number& change) {
    return test == kFalse ? plain : number::choose(logic_, test, number::add(logic_, plain, change), plain);
  };
  // A counter that wraps, as in `(t + 1) % N`, needs no divider and stays affine.
  const std::int64_t modulus = b.lowest;
  if (remainder && b.is_constant() && modulus > 0 && a.lowest >= -modulus && a.highest < 2 * modulus) {
    if (a.lowest >= 0 && a.highest < modulus) return a;
    const Number raised = unless(less(a, zero), a, b);
    return narrowed(unless(!less(a, b), raised, Number::constant(-modulus)), 0, modulus - 1);
  }

  mark_nonlinear(joined(a.bits, b.bits));
  const Number rest = number::remainder(logic_, a, b);
  const Literal rounded_up = logic_.choose(number::less(logic_, b, zero), number::less(logic_, zero, rest),
                                           number::less(logic_, rest, zero));
  if (!remainder) return unless(rounded_up, number::quotient(logic_, a, b), Number::constant(-1));
  if (rounded_up == kFalse) return rest;
  return narrowed(unless(rounded_up, rest, b), std::min<std::int64_t>(b.lowest + 1, 0),
                  std::max<std::int64_t>(b.highest - 1, 0));
}

// By squaring.
Number Arithmetic::power(const Number& base, const Number& exponent) {
  mark_nonlinear(joined(base.bits, exponent.bits));
  const Number one = Number::constant(1);
  if (exponent.highest <= 0) return one;
  const Bits digits = number::distance(logic_, exponent, 0, number::width_of(0, exponent.highest));
  const std::int64_t size = std::max(-base.lowest, base.highest);
  std::int64_t bound = std::min<std::int64_t>(size, 1);  // of the magnitude
  for (std::int64_t i = 0; size > 1 && i < exponent.highest; ++i) {
    if (__builtin_mul_overflow(bound, size, &bound) || bound > kMaxInteger) throw Overflow();
  }
  Number result{base.lowest < 0 ? -bound : 0, std::max<std::int64_t>(bound, 1), {}};
  const std::size_t width = number::width_of(result.lowest, result.highest);
  Bits square = number::distance(logic_, base, 0, width);
  Bits product = bits::constant(1, width);
  for (std::size_t i = 0; i < digits.size(); ++i) {
    halt_.poll();
    if (i != 0) square = bits::multiply(logic_, square, square, width);
    product = bits::choose(logic_, digits[i], bits::multiply(logic_, product, square, width), product);
  }
  result.bits = bits::add(logic_, product, bits::constant(-result.lowest, width), width);
  return result;
}

Number Arithmetic::element(std::span<const std::int64_t> table, const Number& index) {
  mark_nonlinear(index.bits);
  const std::int64_t first = std::max<std::int64_t>(index.lowest, 0);
  const std::int64_t last = std::min(index.highest, std::ssize(table) - 1);
  if (first > last) return Number::constant(0);
  table = table.subspan(first, last - first + 1);
  const auto [lowest, highest] = std::ranges::minmax(table);
  if (lowest < -kMaxInteger || highest > kMaxInteger) throw Overflow();
  const Bits place = narrowed(index, first, last).bits;
  Number result{lowest, highest, {}};
  for (std::size_t bit = 0; bit < number::width_of(lowest, highest); ++bit) {
    Literals column;
    for (const std::int64_t entry : table)
      column.push_back(Literal::constant(((entry - lowest) >> bit & 1) != 0));
    result.bits.push_back(look_up(logic_, place, std::move(column), halt_));
  }
  return result;
}

}  // namespace lockstep::csm
