// Parses the part of PSL that is LTL or CTL in other words, and gives it the syntax tree of those.
//
// The precedence is NuSMV's, which is not that of its own LTL: `always`, `never`, `next` and `G` reach as far
// as they can, and the other temporal operators reach past `&` and `|`.
#pragma once

#include <deque>

#include "frontend/smv/syntax/syntax.hpp"
#include "frontend/smv/syntax/token_stream.hpp"

namespace lockstep::smv {

// Stops at the first token that cannot continue the property. Throws Mistake, also at a sequence.
const Expr* parse_psl(TokenStream& stream, std::deque<Expr>& nodes);

}  // namespace lockstep::smv
