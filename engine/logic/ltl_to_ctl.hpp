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
// A formula is left alone if it speaks of the past, or if its negation needs G or U over anything else, as
// `F G p` does.
#pragma once

#include "engine/logic/aig.hpp"
#include "engine/logic/formula.hpp"

namespace lockstep::ltl {

// The atoms are literals of `logic`. Both results are null if the rules give none, or one that is too large.
// They are right only at states that start a fair path.

// True where all fair paths satisfy `f`. It keeps the spellings of the conjuncts, and of the `p` in `G p`.
Formula on_all_paths(const Formula& f, Aig& logic);

// True where some fair path satisfies `f`.
Formula on_some_path(const Formula& f, Aig& logic);

}  // namespace lockstep::ltl
