// Evaluates QsCTL over a stored graph.
//
// CTL goes bottom-up, a set of states for each subformula. A quantifier is answered for all of its states at
// once where its body allows that, and otherwise top-down, one state after another until the answer is known.
#pragma once

#include <map>

#include "engine/explicit/check/fair_paths.hpp"
#include "engine/explicit/check/labelling.hpp"

namespace lockstep {

class Checker {
 public:
  using Set = std::shared_ptr<const BitSet>;

  Checker(Graph& graph, Labelling& labelling, const FairPaths& fair)
      : graph_(graph), labelling_(labelling), fair_(fair) {}

  // A checker for the same graph with ears, which takes over the results of `without_ears` that they do not
  // change.
  Checker(Checker& without_ears, const FairPaths& with_ears)
      : graph_(without_ears.graph_),
        labelling_(without_ears.labelling_),
        fair_(with_ears),
        without_ears_(&without_ears) {}

  // Where `f` holds. With `care`, the result is only right for those states.
  Set states(const Formula& f, const BitSet* care = nullptr);

  // States of its range that make the body of the quantifier `f` true at `state`: all of them if that is
  // cheap to know, and otherwise the first.
  BitSet choices(const Formula& f, StateId state);

  void bind(StateVariable variable, StateId state) { bindings_[variable] = state; }
  [[nodiscard]] StateId bound(StateVariable variable) const {
    return variable == kInitialState ? graph_.first(graph_.initial()) : bindings_.at(variable);
  }

  // For ctl::for_all_at_once.
  BitSet where(const Formula& f) { return *states(f); }
  [[nodiscard]] const BitSet& all() const { return graph_.all(); }
  [[nodiscard]] const BitSet& fair() const { return fair_.starts(); }
  const BitSet& on_cycles();

 private:
  struct Known {
    std::vector<StateId> bindings;  // of the formula's free variables
    Set states;
  };

  BitSet compute(const Formula& f, const BitSet* care);
  bool is_as_without_ears(const Formula& f);
  std::optional<BitSet> as_without_ears(const Formula& f);
  BitSet conjoin(const FormulaNode& f, const BitSet* care);
  std::optional<bool> value_throughout(const Formula& f, const BitSet& part);
  BitSet first_move(const FormulaNode& f);
  BitSet future(StateId state);
  BitSet quantify(const FormulaNode& f, const BitSet* care);
  [[nodiscard]] BitSet constant(bool value) const { return value ? graph_.all() : graph_.none(); }

  Graph& graph_;
  Labelling& labelling_;
  const FairPaths& fair_;
  Checker* without_ears_ = nullptr;
  std::map<StateVariable, StateId> bindings_;
  std::unordered_map<Formula, Known> known_;
  std::optional<BitSet> on_cycles_;
};

}  // namespace lockstep
