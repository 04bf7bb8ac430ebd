// The temporal layer of a property: everything above its propositional parts.
#pragma once

#include <functional>
#include <stdexcept>

#include "engine/logic/aig.hpp"
#include "engine/logic/formula.hpp"
#include "frontend/smv/syntax/syntax.hpp"

namespace lockstep::smv {

// A property that is well formed but cannot be decided. The message is the reason.
class Unsupported : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

// Gives the literal of a propositional expression.
using AtomReader = std::function<Literal(const Expr&)>;

// That of one of its temporal operators, or LTL if it has none.
Form logic_of(const Expr& expr);

// Throws Mistake unless all temporal operators are of `logic`, with only connectives above them.
void check_shape(const Expr& expr, Form logic);

// Throws Unsupported if the engine could not take `formula`, or if it is null for being too deep.
void check_depth(const Formula& formula);

// The CTL operator of `expr` over `f` and, if it is an until, `g`. Bounded operators are written out step by
// step. Throws Unsupported.
Formula ctl_operator(const Expr& expr, const Formula& f, const Formula& g);

// Likewise.
Formula ltl_operator(const Expr& expr, const Formula& f, const Formula& g);

}  // namespace lockstep::smv
