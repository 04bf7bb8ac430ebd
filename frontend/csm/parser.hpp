// Parses a .csm file. After a syntax error it goes on at the next state or declaration.
#pragma once

#include <vector>

#include "frontend/csm/syntax.hpp"
#include "frontend/source/diagnostics.hpp"

namespace lockstep::csm {

// Both throw InputError if the text has a syntax error. The results point into `source`. The text of a
// model begins with the names of so many `signals`, each followed by `;`.
std::vector<Declaration> parse_model(const Source& source, Diagnostics& diagnostics, std::size_t signals = 0);
Declaration parse_formula(const Source& source, Diagnostics& diagnostics);

}  // namespace lockstep::csm
