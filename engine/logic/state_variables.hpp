// Quantifiers over states whose answer is one set, whatever a set is made of.
#pragma once

#include <algorithm>
#include <optional>

#include "engine/logic/formula.hpp"

namespace lockstep::ctl {

inline bool is_boolean(const FormulaNode& f) {
  return f.op == Op::negation || f.op == Op::conjunction || f.op == Op::equivalence;
}

inline bool mentions(const Formula& f, StateVariable s) {
  return std::binary_search(f->free.begin(), f->free.end(), s);
}

// Whether `f` is built from `s: g` alone, and so is true everywhere or nowhere.
bool ignores_state(const Formula& f);

// EF in s
bool is_return(const FormulaNode& f, StateVariable s);

// A Boolean operator over the sets that `operand` gives; nothing if one of them is nothing.
template <class Set, class Operand>
std::optional<Set> combine(const FormulaNode& f, const Set& all, const Operand& operand) {
  std::optional<Set> result = operand(f.operands[0]);
  for (std::size_t i = 1; result && i < f.operands.size(); ++i) {
    if (f.op == Op::conjunction && result->empty()) break;
    const std::optional<Set> other = operand(f.operands[i]);
    if (!other) return std::nullopt;
    if (f.op == Op::conjunction) {
      *result &= *other;
    } else {
      *result ^= *other;
    }
  }
  if (result && f.op != Op::conjunction) *result ^= all;
  return result;
}

// The values of `s` for which `f` holds, if they can be had without trying each. With `at_s`, `f` is asked
// about the state `s` itself; without, it has to be true everywhere or nowhere. `sets` gives those of `all`
// states, of the states `where` a formula holds, of those that start `fair` paths, and of those `on_cycles`.
template <class Set, class Sets>
std::optional<Set> for_all_at_once(const Formula& f, StateVariable s, bool at_s, Sets& sets) {
  if (!mentions(f, s)) return at_s || ignores_state(f) ? std::optional<Set>(sets.where(f)) : std::nullopt;
  if (is_boolean(*f))
    return combine<Set>(*f, sets.all(),
                        [&](const Formula& part) { return for_all_at_once<Set>(part, s, at_s, sets); });
  if (f->op == Op::at && f->variable == s) return for_all_at_once<Set>(f->operands[0], s, true, sets);
  if (!at_s) return std::nullopt;
  if (f->op == Op::is) return sets.all();
  if (is_return(*f, s)) return sets.fair();
  if (f->op == Op::next && is_return(*f->operands[0], s)) return sets.on_cycles() & sets.fair();
  return std::nullopt;
}

}  // namespace lockstep::ctl
