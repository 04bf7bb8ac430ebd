// One-off satisfiability questions about an and-inverter graph.
//
// Few variables are settled by a truth table, 64 rows to a word; more go to a Solver.
#pragma once

#include <optional>
#include <span>
#include <vector>

#include "engine/logic/aig.hpp"
#include "storage/halt.hpp"

namespace lockstep {

// A valuation under which all `goals` are true: one literal for each variable that they depend on, in
// variable order, negated where the variable is false. Variables are false where that is easy to arrange.
std::optional<std::vector<Literal>> satisfy(const Aig& logic, std::span<const Literal> goals,
                                            const Halt* halt = nullptr);

}  // namespace lockstep
