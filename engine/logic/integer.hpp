// Exact integer arithmetic on gates.
//
// A number carries the interval that it lies in, and its bits hold only the distance from the low end.
// So a result is never wider than its interval needs, adding a constant is free, and a comparison that
// the intervals decide costs nothing. Bit patterns beyond the interval are taken not to occur.
#pragma once

#include <cstdint>
#include <stdexcept>

#include "engine/logic/bitvector.hpp"

namespace lockstep {

inline constexpr std::int64_t kMaxInteger = std::int64_t{1} << 60;  // in magnitude

struct Number {
  std::int64_t lowest = 0;
  std::int64_t highest = 0;
  Bits bits;  // width_of(lowest, highest) of them

  static Number constant(std::int64_t value) { return {value, value, {}}; }
  static Number of(Literal truth);

  [[nodiscard]] bool is_constant() const { return lowest == highest; }
};

// A result could pass kMaxInteger.
class Overflow : public std::runtime_error {
 public:
  Overflow() : std::runtime_error("this value could pass the limit of 2^60 for integers; use words") {}
};

namespace number {

std::size_t width_of(std::int64_t lowest, std::int64_t highest);

// (a - base) modulo 2^width.
Bits distance(Aig& logic, const Number& a, std::int64_t base, std::size_t width);

// The integer that a word stands for.
Number of_word(Bits word, bool is_signed);

Literal within(Aig& logic, const Number& a, std::int64_t lowest, std::int64_t highest);
Literal less(Aig& logic, const Number& a, const Number& b);

// Leaves the bits of `a` as they are, so that the result shows each of them as a function of `b`.
Literal equal(Aig& logic, const Number& a, const Number& b);

Number choose(Aig& logic, Literal test, const Number& then, const Number& otherwise);
Number negate(Aig& logic, const Number& a);
Number absolute(Aig& logic, const Number& a);
Number minimum(Aig& logic, const Number& a, const Number& b);
Number maximum(Aig& logic, const Number& a, const Number& b);
Number add(Aig& logic, const Number& a, const Number& b);
Number multiply(Aig& logic, const Number& a, const Number& b);

// As in C: the quotient is rounded towards zero, and the remainder has the sign of `a`. Both are
// arbitrary where `b` is zero.
Number quotient(Aig& logic, const Number& a, const Number& b);
Number remainder(Aig& logic, const Number& a, const Number& b);

}  // namespace number
}  // namespace lockstep
