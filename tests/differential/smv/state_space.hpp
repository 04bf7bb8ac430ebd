// The reachable states of a module, and graphs over them.
#pragma once

#include <map>

#include "tests/differential/smv/interpreter.hpp"

namespace naive::smv {

// Several nodes may stand for one state, as those of a trace do.
struct Graph {
  struct Arc {
    int from;
    Mask fair;  // the fairness conditions that some step along the arc meets
  };

  std::vector<int> state;              // by node
  std::vector<std::vector<Arc>> into;  // by node
  std::vector<int> initial;
  int conditions = 0;

  [[nodiscard]] int size() const { return static_cast<int>(state.size()); }

  int add_node(int of_state) {
    state.push_back(of_state);
    into.emplace_back();
    return size() - 1;
  }
};

struct Counts {
  std::uint64_t states = 0;
  std::uint64_t arcs = 0;
  std::uint64_t depth = 0;
  std::uint64_t terminal_states = 0;
  std::uint64_t deadlocks = 0;

  bool operator==(const Counts&) const = default;
};

enum class Ears { keep, drop };

class StateSpace {
 public:
  // Throws Interpreter::TooMuchWork if it takes more than `allowance`.
  StateSpace(const Module& module, std::int64_t allowance);

  // Its nodes are the states. Dropping ears leaves a state its loop only if it has no other arc.
  [[nodiscard]] Graph graph(Ears ears) const;
  [[nodiscard]] Counts counts(Ears ears) const;

  [[nodiscard]] std::optional<int> find(const Valuation& state) const;
  [[nodiscard]] bool is_initial(int state) const { return depths_[state] == 0; }

  std::vector<Valuation> states;  // breadth first
  std::vector<int> successors;    // by state: how many it has, with ears kept

 private:
  int number(const Valuation& state, int depth);

  std::map<Valuation, int> numbers_;
  std::vector<int> depths_;
  Graph graph_;
};

}  // namespace naive::smv
