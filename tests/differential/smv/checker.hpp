// Textbook model checking on a graph: fixpoints for CTL, and steps counted one by one for COMPUTE.
//
// A path counts if it is infinite and meets every JUSTICE and COMPASSION constraint.
#pragma once

#include "tests/differential/smv/state_space.hpp"

namespace naive::smv {

using paths::Nodes;

// A formula of LTL as the shared judge takes it.
struct Linear {
  Linear(const StateSpace& space, Ears ears, const Expr& ltl)
      : formula(to_linear(ltl, atoms)), graph(space.graph(ears, atoms)) {}

  std::vector<Expr> atoms;
  paths::Formula formula;
  paths::System graph;
};

class Checker {
 public:
  Checker(const Module& module, const StateSpace& space, Ears ears);

  [[nodiscard]] const paths::System& graph() const { return graph_; }

  // The nodes that start a fair path.
  [[nodiscard]] const Nodes& fair() const { return fair_; }

  // A COMPUTE always holds.
  [[nodiscard]] bool holds(const Spec& spec) const;

  // Of a COMPUTE: a number, `infinity` or `undefined`.
  [[nodiscard]] std::string value(const Spec& spec) const;

  // Where a formula of CTL is true. For a temporal one, that has a meaning only at fair nodes.
  [[nodiscard]] Nodes where(const Expr& formula) const;

 private:
  [[nodiscard]] bool holds_always(const Expr& invariant) const;
  [[nodiscard]] Nodes quantified(const Expr& formula) const;
  [[nodiscard]] Nodes after(bool some, const Nodes& targets) const;
  [[nodiscard]] Nodes until(bool some, const Nodes& hold, const Nodes& goal,
                            std::optional<Bounds> bounds) const;

  const Module& module_;
  const StateSpace& space_;
  Ears ears_;
  paths::System graph_;
  Nodes fair_;
};

}  // namespace naive::smv
