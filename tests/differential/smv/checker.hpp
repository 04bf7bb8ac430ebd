// Textbook model checking on a graph: fixpoints for CTL, and a tableau for all of future LTL.
//
// A path counts if it is infinite and meets every fairness condition infinitely often.
#pragma once

#include "tests/differential/smv/state_space.hpp"

namespace naive::smv {

using Nodes = std::vector<bool>;

class Checker {
 public:
  Checker(const Module& module, const StateSpace& space, Graph graph);

  [[nodiscard]] const Graph& graph() const { return graph_; }

  // The nodes that start a fair path.
  [[nodiscard]] const Nodes& fair() const { return fair_; }

  [[nodiscard]] bool holds(const Spec& spec) const;

  // Where a formula of CTL is true. For a temporal one, that has a meaning only at fair nodes.
  [[nodiscard]] Nodes where(const Expr& formula) const;

  // Where a formula of LTL is true on every fair path.
  [[nodiscard]] Nodes where_on_all_paths(const Expr& formula) const;

 private:
  [[nodiscard]] bool holds_always(const Expr& invariant) const;
  [[nodiscard]] Nodes quantified(const Expr& formula) const;
  [[nodiscard]] Nodes after(bool some, const Nodes& targets) const;
  [[nodiscard]] Nodes until(bool some, const Nodes& hold, const Nodes& goal,
                            std::optional<Bounds> bounds) const;

  const Module& module_;
  const StateSpace& space_;
  Graph graph_;
  Nodes fair_;
};

}  // namespace naive::smv
