// What some literals depend on, as a small program of its own.
//
// Nodes are numbered afresh: 0 is the constant, then come the variables, then the gates. So the cost of
// running the program does not depend on the size of the graph that it was cut from.
#pragma once

#include <array>
#include <span>
#include <vector>

#include "engine/logic/aig.hpp"
#include "storage/word.hpp"

namespace lockstep {

struct Cone {
  std::vector<Literal> variables;  // of the graph, in order
  std::vector<std::array<Literal, 2>> gates;
  std::vector<Literal> roots;

  Cone(const Aig& logic, std::span<const Literal> literals);

  // Evaluates 64 valuations at once. `input(v)` gives those of `variables[v]`; read the results with `value`.
  template <class Input>
  void evaluate(std::vector<Word>& values, Input&& input) const {
    values.resize(1 + variables.size() + gates.size());
    std::size_t node = 1;
    for (std::size_t v = 0; v < variables.size(); ++v) values[node++] = input(v);
    for (const auto& [a, b] : gates) values[node++] = value(values, a) & value(values, b);
  }

  static Word value(const std::vector<Word>& values, Literal literal) {
    return literal.negated() ? ~values[literal.node()] : values[literal.node()];
  }
};

}  // namespace lockstep
