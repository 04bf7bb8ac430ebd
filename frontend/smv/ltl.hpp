// Finds a CTL formula that means the same as an LTL formula.
//
// The formula holds if no path satisfies its negation, so the task is to say in CTL that some path meets
// a list of demands. With p and g propositional:
//   - a disjunction gives one list for each of its parts;
//   - a propositional demand is one on the present state, and all demands `G g` merge into one;
//   - with a demand `X f`, each `p U f` is unrolled once, and EX takes the step;
//   - of several demands `p U f` one is met first, so E[(g and every p) U (one is met, and the rest)];
//   - with nothing else left, EG g.
// Each rule is an equivalence, also over fair paths, since a path is fair exactly if its suffixes are.
// A formula is left alone if its negation needs G or U over anything else, as `F G p` does.
#pragma once

#include "frontend/smv/temporal.hpp"

namespace lockstep::smv {

// The atoms are literals of `logic`. Throws Unsupported.
Formula ltl_to_ctl(const Expr& formula, Aig& logic, const AtomReader& atom);

// True at the states from which some fair path satisfies `formula`. Throws Unsupported.
Formula some_path_satisfies(const Expr& formula, Aig& logic, const AtomReader& atom);

}  // namespace lockstep::smv
