// Reads a trace of the product back into the naive graph.
#pragma once

#include <stdexcept>

#include "engine/model/trace.hpp"
#include "tests/differential/naive_graph.hpp"

namespace naive {

// What is wrong with an answer of the product.
struct Objection : std::runtime_error {
  using std::runtime_error::runtime_error;
};

// Those that are supplied on leaving a step.
Bits inputs_at(const Model& model, const lockstep::Trace& trace, std::size_t step);

// The numbers of the trace's states. Objects unless it is a path from the initial state, under its inputs.
std::vector<int> states_on(const Model& model, const Graph& graph, const lockstep::Trace& trace);

}  // namespace naive
