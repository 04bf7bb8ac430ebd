// Parses modules and their sections. After a mistake it picks up again at the next item.
#pragma once

#include <optional>

#include "frontend/smv/syntax/syntax.hpp"
#include "storage/halt.hpp"

namespace lockstep::smv {

// Adds the modules of `source` to `program`.
void parse_file(const Source& source, Program& program, Diagnostics& diagnostics, const Halt& halt);

// A property on its own: CTL, unless it starts with the keyword of another kind.
std::optional<Item> parse_property(const Source& source, Program& program, Diagnostics& diagnostics,
                                   const Halt& halt);

// An expression on its own; null after a mistake.
const Expr* parse_watch(const Source& source, Program& program, Diagnostics& diagnostics, const Halt& halt);

}  // namespace lockstep::smv
