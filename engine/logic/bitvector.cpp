#include "engine/logic/bitvector.hpp"

#include <algorithm>
#include <bit>

namespace lockstep::bits {
namespace {

Literal bit(const Bits& a, std::size_t i) { return i < a.size() ? a[i] : kFalse; }

bool is_fixed(const Bits& a) {
  return std::all_of(a.begin(), a.end(), [](Literal literal) { return literal.is_constant(); });
}

// With a constant operand this is one gate.
Literal majority(Aig& logic, Literal a, Literal b, Literal c) {
  if (c.is_constant()) std::swap(a, c);
  if (b.is_constant()) std::swap(a, b);
  if (a.is_constant()) return a == kTrue ? logic.either(b, c) : logic.both(b, c);
  const Literal pair = logic.both(a, b);
  return logic.either(pair, logic.both(c, logic.either(a, b)));
}

// Exclusive or in the shape that shares its gates with `majority`.
Literal parity(Aig& logic, Literal a, Literal b) {
  const Literal pair = logic.both(a, b);
  return logic.both(!pair, logic.either(a, b));
}

}  // namespace

Bits constant(std::uint64_t value, std::size_t width) {
  Bits result(width, kFalse);
  for (std::size_t i = 0; i < std::min<std::size_t>(width, 64); ++i) {
    result[i] = Literal::constant((value >> i & 1) != 0);
  }
  return result;
}

Bits fresh(Aig& logic, std::size_t width) {
  Bits result(width);
  for (Literal& literal : result) literal = logic.add_variable();
  return result;
}

Bits resized(Bits a, std::size_t width, Literal fill) {
  a.resize(width, fill);
  return a;
}

Bits inverted(Bits a) {
  for (Literal& literal : a) literal = !literal;
  return a;
}

Literal all(Aig& logic, std::span<const Literal> a) {
  Literal result = kTrue;
  for (const Literal literal : a) result = logic.both(result, literal);
  return result;
}

Literal any(Aig& logic, std::span<const Literal> a) {
  Literal result = kFalse;
  for (const Literal literal : a) result = logic.either(result, literal);
  return result;
}

// From the top, so that tests against neighbouring constants share all but their last gates.
Literal equal(Aig& logic, const Bits& a, const Bits& b) {
  Literal result = kTrue;
  for (std::size_t i = std::max(a.size(), b.size()); i-- > 0;) {
    result = logic.both(result, logic.equal(bit(a, i), bit(b, i)));
  }
  return result;
}

Literal less(Aig& logic, const Bits& a, const Bits& b) {
  Literal result = kFalse;
  for (std::size_t i = 0; i < std::max(a.size(), b.size()); ++i) {
    result = majority(logic, !bit(a, i), bit(b, i), result);
  }
  return result;
}

Literal at_most(Aig& logic, const Bits& a, std::uint64_t bound) {
  return !less(logic, constant(bound, std::bit_width(bound)), a);
}

Bits choose(Aig& logic, Literal test, const Bits& then, const Bits& otherwise) {
  Bits result(std::max(then.size(), otherwise.size()));
  for (std::size_t i = 0; i < result.size(); ++i) {
    result[i] = logic.choose(test, bit(then, i), bit(otherwise, i));
  }
  return result;
}

void include(Aig& logic, Bits& sum, Literal guard, const Bits& a) {
  for (std::size_t i = 0; i < sum.size(); ++i) sum[i] = logic.either(sum[i], logic.both(guard, bit(a, i)));
}

Bits add(Aig& logic, const Bits& a, const Bits& b, std::size_t width, Literal carry) {
  Bits sum(width);
  for (std::size_t i = 0; i < width; ++i) {
    sum[i] = parity(logic, parity(logic, bit(a, i), bit(b, i)), carry);
    carry = majority(logic, bit(a, i), bit(b, i), carry);
  }
  return sum;
}

Bits subtract(Aig& logic, const Bits& a, const Bits& b, std::size_t width) {
  return add(logic, a, inverted(resized(b, width)), width, kTrue);
}

Bits multiply(Aig& logic, const Bits& a, const Bits& b, std::size_t width) {
  if (is_fixed(a) && !is_fixed(b)) return multiply(logic, b, a, width);
  Bits product(width, kFalse);
  for (std::size_t i = 0; i < std::min(width, b.size()); ++i) {
    if (b[i] == kFalse) continue;
    Bits row(width, kFalse);
    for (std::size_t j = i; j < width; ++j) row[j] = logic.both(b[i], bit(a, j - i));
    product = add(logic, product, row, width);
  }
  return product;
}

Bits negate_if(Aig& logic, Literal test, const Bits& a) {
  Bits flipped = a;
  for (Literal& literal : flipped) literal = parity(logic, literal, test);
  return add(logic, flipped, {}, a.size(), test);
}

Division divide(Aig& logic, const Bits& a, const Bits& b) {
  std::size_t used = b.size();
  while (used > 0 && b[used - 1] == kFalse) --used;
  Division result{Bits(a.size()), {}};
  Bits& rest = result.remainder;
  for (std::size_t i = a.size(); i-- > 0;) {
    rest.insert(rest.begin(), a[i]);
    result.quotient[i] = !less(logic, rest, b);
    const std::size_t width = std::min(rest.size(), used);
    rest = choose(logic, result.quotient[i], subtract(logic, rest, b, width), resized(rest, width));
  }
  rest.resize(b.size(), kFalse);
  return result;
}

Bits shift_down(Aig& logic, Bits a, const Bits& distance, Literal fill) {
  std::size_t stride = 1;
  for (const Literal test : distance) {
    const Bits moved(a.begin() + static_cast<std::ptrdiff_t>(std::min(stride, a.size())), a.end());
    a = choose(logic, test, resized(moved, a.size(), fill), a);
    stride = std::min(2 * stride, a.size());
  }
  return a;
}

}  // namespace lockstep::bits
