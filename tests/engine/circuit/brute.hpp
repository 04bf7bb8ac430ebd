// Random circuits, and what trying every valuation says of them.
#pragma once

#include <map>
#include <random>
#include <set>

#include "engine/circuit/netlist/circuit.hpp"

namespace lockstep::circuit::testing {

// A state graph, with the values of some formulas at each state.
struct Graph {
  std::vector<State> states;
  std::vector<std::size_t> initial;
  std::vector<std::vector<std::size_t>> successors;
  std::vector<std::size_t> parent;  // in a breadth-first tree; an initial state is its own

  [[nodiscard]] GraphSize graph_size() const;
  [[nodiscard]] Path path_to(std::size_t state) const;
};

using States = std::vector<bool>;

// The reachable graph, through the stepper. Throws std::logic_error if a successor is listed twice.
Graph walk(Stepper& stepper);

// The states at which a CTL formula holds, by the textbook's fixpoints. `label` decides propositional parts.
States holds_at(const Graph& graph, const Formula& formula, const std::vector<States>& fairness,
                const std::function<States(const Formula&)>& label);

class Generator {
 public:
  explicit Generator(unsigned seed) : random_(seed) {}

  std::size_t below(std::size_t bound) { return random_() % bound; }
  Literal function(Aig& logic, const std::vector<Literal>& variables, int depth);
  Formula formula(Aig& logic, const std::vector<Literal>& variables, int depth);

  // It has free, constant, copied, dependent and sticky latches, all resets, and constraints of every kind.
  Circuit circuit(std::size_t latches, std::size_t inputs);

 private:
  std::mt19937 random_;
};

std::vector<Literal> latches_of(const Circuit& circuit);

// Bit i of `state` is latch i, and bit i of `inputs` is input i.
class Brute {
 public:
  explicit Brute(const Circuit& circuit) : circuit_(circuit) {}

  void set(Word state, Word inputs);
  [[nodiscard]] bool operator()(Literal literal) const {
    return (values_[literal.node()] != 0) != literal.negated();
  }
  [[nodiscard]] bool all(const std::vector<Literal>& literals) const;

  // Whether some inputs meet `constraints` at `state`.
  bool possible(Word state, const std::vector<Literal>& constraints);

  // The values of `recorded` in the step that led to a state are the bits after its latches.
  Graph graph(Ears ears, const std::vector<Literal>& recorded = {});

 private:
  const Circuit& circuit_;
  std::vector<char> values_;
};

}  // namespace lockstep::circuit::testing
