// The text of an expression for reports, where that is not just as it was written.
#pragma once

#include <string>

#include "frontend/smv/syntax/syntax.hpp"

namespace lockstep::smv {

// Cut short if it is long. The cost does not follow the size of `expr`.
std::string excerpt_of(const Expr& expr);

// With the brackets that show how it was read. Empty if nobody would read it otherwise.
std::string reading_of(const Expr& expr);

}  // namespace lockstep::smv
