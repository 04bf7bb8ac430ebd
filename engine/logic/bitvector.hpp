// Unsigned arithmetic on vectors of literals, lowest bit first.
//
// Operands may differ in length: the missing bits are zero. Constants fold in the graph, so adding or
// comparing with one costs only the gates that remain.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "engine/logic/aig.hpp"

namespace lockstep {

using Bits = std::vector<Literal>;

namespace bits {

// `value` modulo 2^width.
Bits constant(std::uint64_t value, std::size_t width);
Bits fresh(Aig& logic, std::size_t width);
Bits resized(Bits a, std::size_t width, Literal fill = kFalse);
Bits inverted(Bits a);

Literal all(Aig& logic, std::span<const Literal> a);
Literal any(Aig& logic, std::span<const Literal> a);
Literal equal(Aig& logic, const Bits& a, const Bits& b);
Literal less(Aig& logic, const Bits& a, const Bits& b);
Literal at_most(Aig& logic, const Bits& a, std::uint64_t bound);

Bits choose(Aig& logic, Literal test, const Bits& then, const Bits& otherwise);

// Sets in `sum` the bits of `a`, where `guard` holds: one leg of a selection among exclusive guards.
void include(Aig& logic, Bits& sum, Literal guard, const Bits& a);

// These work modulo 2^width.
Bits add(Aig& logic, const Bits& a, const Bits& b, std::size_t width, Literal carry = kFalse);
Bits subtract(Aig& logic, const Bits& a, const Bits& b, std::size_t width);
Bits multiply(Aig& logic, const Bits& a, const Bits& b, std::size_t width);
Bits negate_if(Aig& logic, Literal test, const Bits& a);

struct Division {
  Bits quotient;   // as long as the dividend
  Bits remainder;  // as long as the divisor
};

// The result is arbitrary where `b` is zero.
Division divide(Aig& logic, const Bits& a, const Bits& b);

// Towards the low end, with `fill` coming in at the top.
Bits shift_down(Aig& logic, Bits a, const Bits& distance, Literal fill);

}  // namespace bits
}  // namespace lockstep
