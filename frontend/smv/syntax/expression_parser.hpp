// Parses expressions, temporal ones included, with NuSMV's precedence.
//
// Generated files nest thousands deep, so there is no recursion: operators wait on one stack, open
// brackets on a second and finished operands on a third.
#pragma once

#include <deque>

#include "frontend/smv/syntax/syntax.hpp"
#include "frontend/smv/syntax/token_stream.hpp"

namespace lockstep::smv {

// Stops at the first token that cannot continue the expression. Throws Mistake.
const Expr* parse_expression(TokenStream& stream, std::deque<Expr>& nodes);

// The indices of PSL's `forall` with their values, the innermost last.
using NameBindings = std::vector<std::pair<std::string_view, const Expr*>>;

// An operand of PSL's connectives: it stops at those, too, unless they stand in brackets.
const Expr* parse_value(TokenStream& stream, std::deque<Expr>& nodes, const NameBindings& bindings);

// Whether such an operand goes on with `token`.
bool continues_value(const Token& token);

}  // namespace lockstep::smv
