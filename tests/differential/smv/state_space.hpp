// The reachable states of a module, and graphs over them.
#pragma once

#include <map>

#include "tests/differential/smv/interpreter.hpp"

namespace naive::smv {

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
  [[nodiscard]] paths::System graph(Ears ears, const std::vector<Expr>& atoms = {}) const;
  [[nodiscard]] Counts counts(Ears ears) const;

  // The steps from a state, with the inputs that `now` gives. A step is listed once for each labelling.
  [[nodiscard]] std::vector<paths::Step> steps(Interpreter& interpreter, const Valuation& now,
                                               const Valuation& next, const std::vector<Expr>& atoms) const;

  [[nodiscard]] std::optional<int> find(const Valuation& state) const;
  [[nodiscard]] bool is_initial(int state) const { return depths_[state] == 0; }

  std::vector<Valuation> states;  // breadth first
  std::vector<int> successors;    // by state: how many it has, with ears kept

 private:
  int number(const Valuation& state, int depth);

  Module module_;                 // as it was without properties
  std::vector<Expr> conditions_;  // of justice, and then the two of each compassion
  std::map<Valuation, int> numbers_;
  std::vector<int> depths_;
  paths::System graph_;
};

}  // namespace naive::smv
