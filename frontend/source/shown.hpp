// How many defines a trace shows.
#pragma once

#include <cstddef>

namespace lockstep {

// With more defines than this a file is a netlist, and its traces are clearer with only those that its
// properties name.
inline constexpr std::size_t kMostDefinesShown = 200;
inline constexpr std::size_t kMostNamedDefinesShown = 1000;

}  // namespace lockstep
