#include "engine/logic/ltl.hpp"

#include <stdexcept>

namespace lockstep::ltl {

using ctl::negation;

Formula unary(char letter, const Formula& f) {
  switch (letter) {
    case 'X':
      return make_formula(Op::linear_next, {f});
    case 'Y':
      return make_formula(Op::previous, {f});
    case 'F':
      return binary('U', ctl::constant(true), f);
    case 'O':
      return binary('S', ctl::constant(true), f);
    case 'Z':
      return negation(unary('Y', negation(f)));
    case 'G':
      return negation(unary('F', negation(f)));
    case 'H':
      return negation(unary('O', negation(f)));
    default:
      throw std::logic_error("no such operator of LTL");
  }
}

Formula binary(char letter, const Formula& f, const Formula& g) {
  switch (letter) {
    case 'U':
      return make_formula(Op::linear_until, {f, g});
    case 'S':
      return make_formula(Op::since, {f, g});
    case 'V':
      return negation(binary('U', negation(f), negation(g)));
    case 'T':
      return negation(binary('S', negation(f), negation(g)));
    case 'W':
      return binary('V', g, ctl::any_of({f, g}));
    default:
      throw std::logic_error("no such operator of LTL");
  }
}

Formula bounded(char letter, Bounds bounds, const Formula& f) {
  const char step = letter == 'O' || letter == 'H' ? 'Y' : 'X';
  const bool some = letter == 'F' || letter == 'O';
  if (bounds.high > kMaxFormulaDepth) return nullptr;
  Formula result = f;
  for (std::int64_t time = bounds.high; time > 0; --time) {
    result = unary(step, result);
    if (time > bounds.low) result = some ? ctl::any_of({f, result}) : ctl::all_of({f, result});
    if (result->depth > kMaxFormulaDepth) return nullptr;
  }
  return result;
}

bool counts_steps(const Formula& f) {
  return ctl::contains(f, Op::linear_next) || ctl::contains(f, Op::previous);
}

}  // namespace lockstep::ltl
