// The reachable states of a model, found by trying every choice of inputs in every state.
#pragma once

#include <map>

#include "tests/differential/data/interpreter.hpp"
#include "tests/differential/paths/system.hpp"

namespace naive::data {

class StateSpace {
 public:
  // What one choice of inputs does in one state.
  struct Choice {
    bool allowed = false;
    bool faulty = false;
    paths::Mask conditions = 0;  // of fairness
    std::vector<int> targets;
  };

  // It gives up once it has more than `most` states. The model must outlive it.
  StateSpace(const Model& of, int most);

  [[nodiscard]] int size() const { return static_cast<int>(states.size()); }
  [[nodiscard]] bool is_complete() const { return choices.size() == states.size(); }

  [[nodiscard]] bool is_faulty(int state) const;
  [[nodiscard]] bool has_fault() const;

  [[nodiscard]] bool has_arc(int from, int to, bool keep_ears) const;
  [[nodiscard]] paths::Mask observe(std::span<const Expr> atoms, int state, int choice) const;

  // Its nodes are the states. If there are faulty steps, they lead to one more node, which loops fairly.
  [[nodiscard]] paths::System system(bool keep_ears, bool strong_fairness, std::span<const Expr> atoms) const;

  // States, arcs, depth, terminal states and deadlocks.
  [[nodiscard]] std::vector<std::uint64_t> counts(bool keep_ears) const;

  const Model& model;
  Interpreter interpreter;
  std::vector<Inputs> inputs;                // by choice
  std::vector<Global> states;                // breadth first
  std::vector<std::vector<Choice>> choices;  // by state
  std::vector<std::set<int>> successors;     // by state, with ears

 private:
  std::vector<int> depths_;
};

}  // namespace naive::data
