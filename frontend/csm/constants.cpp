// The part of the Scope that evaluates what does not vary.
#include <fmt/core.h>

#include "frontend/csm/scope.hpp"

namespace lockstep::csm {
namespace {

constexpr const char* kOverflow = "integer overflow: the result does not fit in 64 bits";

// False on overflow. Division rounds down, and a divisor is not zero.
bool apply(Expr::Link link, std::int64_t& a, std::int64_t b) {
  if (link == Expr::Link::plus) return !__builtin_add_overflow(a, b, &a);
  if (link == Expr::Link::minus) return !__builtin_sub_overflow(a, b, &a);
  if (link == Expr::Link::times) return !__builtin_mul_overflow(a, b, &a);
  if (b == -1) return !__builtin_mul_overflow(a, link == Expr::Link::divide ? -1 : 0, &a);
  const std::int64_t rounded = a % b != 0 && (a < 0) != (b < 0) ? 1 : 0;
  a = link == Expr::Link::divide ? a / b - rounded : a % b + rounded * b;
  return true;
}

}  // namespace

std::int64_t Scope::compute(const Expr& expr) {
  steps_ += expr.operands.size();
  const std::size_t before = faults();
  switch (expr.kind) {
    case Expr::Kind::arithmetic:
      return arithmetic(expr);
    case Expr::Kind::call:
      return call(expr);
    case Expr::Kind::element:
      return element(expr);
    case Expr::Kind::choice: {
      const bool test = holds(expr.operands[0]);
      return faults() == before ? integer(expr.operands[test ? 1 : 2]) : 0;
    }
    case Expr::Kind::count: {
      std::int64_t sum = 0;
      for (Loop loop(*this, Binders(expr.operands).first(expr.operands.size() - 1), kRangeLimit);
           faults() == before && loop.next();)
        sum += holds(expr.operands.back()) ? 1 : 0;
      return sum;
    }
    default:
      fault_already_reported();
      return 0;
  }
}

std::int64_t Scope::arithmetic(const Expr& expr) {
  const std::size_t before = faults();
  std::int64_t result = integer(expr.operands[0]);
  for (const Expr& operand : std::span(expr.operands).subspan(1)) {
    const std::int64_t value = integer(operand);
    if (faults() != before) break;
    if (value == 0 && (operand.link == Expr::Link::divide || operand.link == Expr::Link::modulo)) {
      fault(operand, "division by zero");
    } else if (!apply(operand.link, result, value)) {
      fault(expr, kOverflow);
    }
  }
  return result;
}

std::int64_t Scope::call(const Expr& expr) {
  const std::size_t before = faults();
  std::int64_t a = integer(expr.operands[0]);
  std::int64_t b = integer(expr.operands[1]);
  if (expr.name != "pow" || faults() != before) return expr.name == "min" ? std::min(a, b) : std::max(a, b);
  if (b < 0) fault(expr.operands[1], kNegativeExponent);
  std::int64_t result = 1;
  for (; b > 0; b /= 2) {
    if ((b % 2 == 0 || apply(Expr::Link::times, result, a)) && (b == 1 || apply(Expr::Link::times, a, a)))
      continue;
    fault(expr, kOverflow);
    break;
  }
  return result;
}

std::int64_t Scope::element(const Expr& expr) {
  const std::size_t before = faults();
  const std::int64_t index = integer(expr.operands[0]);
  const Indices entries = table(expr);
  if (index >= 0 && index < std::ssize(entries)) return entries[index];
  if (faults() == before) {
    fault(expr, fmt::format("index out of range: there is no `{0}[{1}]`, only `{0}[0]` to `{0}[{2}]`",
                            expr.name, index, entries.size() - 1));
  }
  return 0;
}

bool Scope::compare(const Expr& comparison) {
  const std::int64_t a = integer(comparison.operands[0]);
  const std::int64_t b = integer(comparison.operands[1]);
  switch (comparison.operands[1].link) {
    case Expr::Link::equal:
      return a == b;
    case Expr::Link::unequal:
      return a != b;
    case Expr::Link::less:
      return a < b;
    case Expr::Link::at_most:
      return a <= b;
    case Expr::Link::greater:
      return a > b;
    default:
      return a >= b;
  }
}

bool Scope::holds(const Expr& condition) {
  using enum Expr::Kind;
  const std::vector<Expr>& operands = condition.operands;
  const std::size_t before = faults();
  steps_ += 1;
  switch (condition.kind) {
    case invalid:
      fault_already_reported();
      return false;
    case truth:
      return condition.value != 0;
    case comparison:
      return compare(condition);
    case negation:
      return !holds(operands[0]);
    case conditional: {
      const bool test = holds(operands[0]);
      return faults() == before && holds(operands[test ? 1 : 2]);
    }
    case equivalence:
      return std::ranges::count_if(operands, [&](const Expr& operand) { return !holds(operand); }) % 2 == 0;
    default:
      return decide(condition);
  }
}

// An operand that decides the result excuses the faults of the others.
bool Scope::decide(const Expr& junction) {
  using enum Expr::Kind;
  constexpr std::size_t kMostFaults = 1000;
  const bool decisive = junction.kind != conjunction && junction.kind != all;
  const std::size_t kept = faults();
  const auto decides = [&](const Expr& operand) {
    const std::size_t before = faults();
    const bool premise = junction.kind == implication && &operand != &junction.operands.back();
    if ((holds(operand) != premise) != decisive || faults() != before) return false;
    forgive(kept);
    return true;
  };
  if (junction.kind != any && junction.kind != all)
    return std::ranges::any_of(junction.operands, decides) == decisive;
  for (Loop loop(*this, Binders(junction.operands).first(junction.operands.size() - 1), kRangeLimit);
       faults() <= kMostFaults && loop.next();) {
    if (decides(junction.operands.back())) return decisive;
  }
  return !decisive;
}

}  // namespace lockstep::csm
