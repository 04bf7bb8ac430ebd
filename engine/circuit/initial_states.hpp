// Counts the initial states of a machine, as a product over the latches that its start ties together.
#pragma once

#include "engine/circuit/netlist/machine.hpp"

namespace lockstep::circuit {

// Those in which the `known` latches have the values of one of `rows`, which are distinct. Nothing if some
// latches that are tied together have too many values to list in a moment, or if the count needs over 64
// bits.
std::optional<std::uint64_t> count_starts(const Aig& logic, const Machine& machine, const Literals& known,
                                          Words rows, const Halt& halt);

}  // namespace lockstep::circuit
