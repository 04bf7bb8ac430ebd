// Decides an LTL formula on a stored graph: it fails if the product with an automaton for its negation has a
// fair, accepted path.
#pragma once

#include "engine/evidence/evidence.hpp"
#include "engine/explicit/check/fair_paths.hpp"
#include "engine/explicit/check/labelling.hpp"
#include "engine/explicit/graph/product.hpp"

namespace lockstep {

class LtlChecker {
 public:
  // `fair` says which paths of the graph count, and whether ears are put back.
  LtlChecker(const Formula& formula, Labelling& labelling, const FairPaths& fair);

  [[nodiscard]] bool holds() const { return product_.is_empty(refuting_); }

  // A lasso of the graph. Under strong fairness its loop may be too long, and is then left open.
  Evidence counterexample();

 private:
  struct Negation {
    std::vector<BitSet> labels;
    std::optional<ltl::NormalForm> form;
  };

  static Negation negation_of(const Formula& formula, Labelling& labelling);
  LtlChecker(const Negation& negation, const FairPaths& fair);
  [[nodiscard]] FairnessConstraints<BitSet> constraints_of(const FairPaths& fair) const;
  BitSet refuting_starts();
  BitSet strongly_fair_component();
  bool covers_its_bases(std::span<const StateId> states, const BitSet& members);

  GraphView& graph_;
  bool strong_;
  Alphabet alphabet_;
  ltl::BuchiAutomaton automaton_;
  ProductGraph product_;
  FairnessConstraints<BitSet> constraints_;  // of the graph, and those of acceptance
  BitSet core_;                              // has their cycles
  BitSet refuting_;  // the initial states of counterexamples; under strong fairness, where one of them ends
};

}  // namespace lockstep
