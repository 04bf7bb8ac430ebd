// LTL on the full graph of a model: the verdict, and whether the product's answer and its trace are right.
#pragma once

#include <string>

#include "engine/results.hpp"
#include "tests/differential/naive_graph.hpp"
#include "tests/differential/paths/formula.hpp"
#include "tests/differential/paths/system.hpp"

namespace naive {

struct Ltl {
  std::vector<Expr> atoms;  // propositional; they may read inputs
  paths::Formula formula;

  [[nodiscard]] bool reads_inputs() const;
};

class LtlJudge {
 public:
  // The model and the graph must outlive it.
  LtlJudge(const Model& model, const Graph& graph, Ltl ltl);

  [[nodiscard]] const Ltl& ltl() const { return ltl_; }
  [[nodiscard]] bool holds() const { return holds_; }

  // What is wrong with `result`; empty if nothing is.
  [[nodiscard]] std::string objection(const lockstep::PropertyResult& result, bool needs_lasso) const;

 private:
  [[nodiscard]] paths::Step step(int from, Bits inputs, int to) const;
  [[nodiscard]] std::vector<paths::Step> steps_from(int from, Bits inputs) const;
  [[nodiscard]] std::string flaw_in(const lockstep::Trace& trace) const;

  const Model& model_;
  const Graph& graph_;
  Ltl ltl_;
  paths::System system_;
  bool holds_ = false;
};

}  // namespace naive
