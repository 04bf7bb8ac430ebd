// The full reachability graph of a model, found by trying every subset of the inputs in every state.
#pragma once

#include <map>
#include <optional>
#include <vector>

#include "tests/differential/naive_model.hpp"

namespace naive {

using Locals = std::vector<int>;  // one local state for each automaton
using Adjacency = std::vector<std::vector<int>>;

// State 0 is the initial state, and the numbering is breadth-first.
struct Graph {
  std::vector<Locals> states;
  std::map<Locals, int> numbers;
  std::vector<int> depth;
  Adjacency after;
  Adjacency before;

  [[nodiscard]] int size() const { return static_cast<int>(states.size()); }
};

// Nothing if it has more than `most` states.
std::optional<Graph> full_graph(const Model& model, int most);

Bits emitted(const Model& model, const Locals& state);

// Where one lock-step can lead while exactly `inputs` are supplied, ears included.
std::vector<Locals> steps(const Model& model, const Locals& state, Bits inputs);

}  // namespace naive
