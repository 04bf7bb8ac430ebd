// Evaluates QsCTL by fixpoints over sets of reachable states.
#pragma once

#include <map>

#include "engine/logic/fairness.hpp"
#include "engine/symbolic/sets/state_graph.hpp"

namespace lockstep::symbolic {

// Which infinite paths count.
class FairSets {
 public:
  FairSets(StateGraph& graph, FairnessConstraints<Bdd> constraints, bool strong, Ears ears);

  const FairnessConstraints<Bdd> constraints;
  const bool strong;
  const Ears ears;

  // The states that start a fair path.
  [[nodiscard]] const Bdd& starts() const { return starts_; }

  // The states that start a fair path inside `stay`.
  [[nodiscard]] Bdd inside(const Bdd& stay) const;

  // The part of `stay` in which the fair cycles lie. Within it, each state has a successor and a way to each
  // condition of justice, and each request has a way to its response.
  [[nodiscard]] Bdd core(const Bdd& stay) const;

  // Under strong fairness: the states from which every path stays inside, and can be continued fairly.
  [[nodiscard]] Bdd trapped(const Bdd& stay) const;

 private:
  StateGraph& graph_;
  Bdd hopeful_;  // under strong fairness: the states that have a successor and reach every constraint
  Bdd starts_;
};

// For ctl::Layers.
struct Preimages {
  StateGraph& graph;
  Ears ears;

  [[nodiscard]] Bdd predecessors(const Bdd& goal) const {
    return graph.predecessors(goal, ears, graph.reached());
  }
  [[nodiscard]] static bool same(const Bdd& a, const Bdd& b) { return a == b; }
};

class SetChecker {
 public:
  // Throws Halted after `most_bindings` states that a quantifier had to try one by one.
  SetChecker(StateGraph& graph, const FairSets& fair, std::uint64_t most_bindings)
      : graph_(graph), fair_(fair), bindings_left_(most_bindings) {}

  // With `care`, the result is only right for those states.
  Bdd where(const Formula& f, const Bdd* care = nullptr);

  // States of its range that make the body of the quantifier `f` true at `state`: all of them if that is
  // cheap to know, and otherwise the first.
  Bdd choices(const Formula& f, const State& state);

  void bind(StateVariable variable, const State& state) { bindings_[variable] = state; }
  [[nodiscard]] State bound(StateVariable variable) const;

  // The arcs along which none of `watched` changes.
  Bdd still(const std::vector<Atom>& watched);

  [[nodiscard]] const Bdd& all() const { return graph_.reached(); }
  [[nodiscard]] const Bdd& fair() const { return fair_.starts(); }
  const Bdd& on_cycles();

 private:
  struct Known {
    States bindings;  // of the formula's free variables
    Bdd states;
  };

  Bdd compute(const Formula& f, const Bdd* care);
  Bdd quantify(const FormulaNode& f, const Bdd* care);
  State take_one(Bdd& states);
  [[nodiscard]] Bdd constant(bool value) const { return value ? all() : graph_.none(); }

  StateGraph& graph_;
  const FairSets& fair_;
  std::uint64_t bindings_left_;
  std::map<StateVariable, State> bindings_;
  std::unordered_map<Formula, Known> known_;
  std::optional<Bdd> on_cycles_;
};

}  // namespace lockstep::symbolic
