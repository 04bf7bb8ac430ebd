// Formulas of linear time, with the past.
//
// They share their nodes, atoms and Boolean operators with CTL. Only X, U, Y and S are nodes of their own.
// A formula has the temporal operators of one logic or of the other, never of both.
#pragma once

#include "engine/logic/formula.hpp"

namespace lockstep::ltl {

struct Bounds {
  std::int64_t low = 0;
  std::int64_t high = 0;
};

// `letter` is one of X F G, or for the past Y Z O H.
Formula unary(char letter, const Formula& f);

// `letter` is one of U W V, or for the past S T.
Formula binary(char letter, const Formula& f, const Formula& g);

// F, G, O or H over the steps from `low` to `high` away, written out step by step. Null if that would be
// deeper than kMaxFormulaDepth. As in NuSMV, H is false where the path does not go back that far.
Formula bounded(char letter, Bounds bounds, const Formula& f);

// Whether `f` has X or Y. If not, it cannot tell how often a state's labels are repeated.
bool counts_steps(const Formula& f);

}  // namespace lockstep::ltl
