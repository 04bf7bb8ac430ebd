// Integer operations on values that vary, as gates of the network's logic.
//
// It records each comparison, and each operand of an operation that is not affine, which is what lets the
// pipeline leap over timers (circuit::Arithmetic). So all gates that read a number are to be made here.
#pragma once

#include <span>
#include <unordered_set>

#include "engine/extended/data.hpp"
#include "frontend/csm/syntax.hpp"
#include "storage/halt.hpp"

namespace lockstep::csm {

// All throw Overflow if a result could pass kMaxInteger.
class Arithmetic {
 public:
  Arithmetic(Aig& logic, extended::Data& data, const Halt& halt) : logic_(logic), data_(data), halt_(halt) {}

  Literal less(const Number& a, const Number& b);
  Literal equal(const Number& a, const Number& b);
  Literal compare(Expr::Link link, const Number& a, const Number& b);
  Literal within(const Number& a, std::int64_t lowest, std::int64_t highest);

  // Division rounds down. Its result is arbitrary where `b` is zero.
  Number apply(Expr::Link link, const Number& a, const Number& b);
  Number extreme(bool greatest, const Number& a, const Number& b);

  // These are arbitrary where the exponent is negative, or the index is not in the table.
  Number power(const Number& base, const Number& exponent);
  Number element(std::span<const std::int64_t> table, const Number& index);

  // For a reader of single bits.
  void mark_nonlinear(std::span<const Literal> bits);

 private:
  Number multiply(const Number& a, const Number& b);
  Number divide(const Number& a, const Number& b, bool remainder);
  Number narrowed(const Number& a, std::int64_t lowest, std::int64_t highest);
  void note(Literal literal, Literals& list, std::unordered_set<std::uint32_t>& listed);

  Aig& logic_;
  extended::Data& data_;
  const Halt& halt_;
  std::unordered_set<std::uint32_t> comparisons_;  // nodes
  std::unordered_set<std::uint32_t> nonlinear_;
};

}  // namespace lockstep::csm
