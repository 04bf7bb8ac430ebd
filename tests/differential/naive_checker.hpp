// QsCTL on the full graph, straight from its definition: sets of states and fixed points, and a
// quantifier's body evaluated again for each state of its range.
#pragma once

#include <map>
#include <vector>

#include "tests/differential/naive_graph.hpp"

namespace naive {

using Set = std::vector<char>;      // by state
using Bindings = std::vector<int>;  // the states that the variables stand for; the first is `init`

class Checker {
 public:
  Checker(const Model& model, const Graph& graph);

  // Closed formulas are remembered by address, so `f` must outlive the checker.
  Set where(const Expr& f, const Bindings& bound = {0});

  [[nodiscard]] const Model& model() const { return model_; }
  [[nodiscard]] const Graph& graph() const { return graph_; }
  [[nodiscard]] const Set& fair() const { return fair_; }  // the states that start a fair path

 private:
  template <class Test>
  [[nodiscard]] Set select(Test test) const;
  Set evaluate(const Expr& f, const Bindings& bound);
  Set quantified(const Expr& f, Bindings bound);
  [[nodiscard]] Set temporal(const Expr& f, const Set& p, const Set& q) const;
  [[nodiscard]] Set preceding(const Set& goal) const;
  [[nodiscard]] Set until(const Set& stay, const Set& goal) const;
  [[nodiscard]] Set forever(const Set& stay) const;
  [[nodiscard]] Set first_move(int automaton, const Set& goal) const;

  const Model& model_;
  const Graph& graph_;
  Set all_;
  std::vector<Set> constraints_;
  Set fair_;
  std::map<const Expr*, Set> closed_;
};

}  // namespace naive
