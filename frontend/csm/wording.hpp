// The text of a formula for reports: as written, on one line, without comments, and with `values` in the
// place of the indices that are bound outside it.
#pragma once

#include <string>

#include "frontend/csm/scope.hpp"

namespace lockstep::csm {

std::string text_of(const Expr& expr, const Source& source, Indices values);

// Cut short if it is long. The cost does not follow the size of `expr`.
std::string excerpt_of(const Expr& expr, const Source& source, Indices values);

// With the brackets that show how it was read. Empty if nobody would read it otherwise.
std::string reading_of(const Expr& expr, const Source& source, Indices values);

}  // namespace lockstep::csm
