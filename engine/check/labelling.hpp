// Where the propositional parts of formulas hold in a graph.
#pragma once

#include "engine/graph/graph.hpp"
#include "engine/reduce/label_set.hpp"

namespace lockstep {

class Labelling {
 public:
  // Labels the graph with all parts of `formulas`.
  Labelling(Graph& graph, const TransitionSystem& system, std::span<const Formula> formulas) : graph_(graph) {
    for (const Formula& formula : formulas) labels_.add_parts(formula);
    sets_ = graph.label(system, labels_.formulas());
  }

  // `f` is a constant, or one of those parts.
  BitSet states(const Formula& f) {
    if (ctl::is_constant(f, true)) return graph_.all();
    if (ctl::is_constant(f, false)) return graph_.none();
    const LabelSet::Signed label = labels_.find(f).value();
    return label.negated ? graph_.all() - sets_[label.index] : sets_[label.index];
  }

  // Whether one of the `watched` atoms differs between the ends of an arc.
  ArcFilter changes(const std::vector<Atom>& watched) {
    std::vector<const BitSet*> sets;
    sets.reserve(watched.size());
    for (const Atom atom : watched) sets.push_back(&sets_[labels_.find(ctl::atom(atom)).value().index]);
    return [sets](StateId from, StateId to) {
      return std::any_of(sets.begin(), sets.end(),
                         [&](const BitSet* set) { return set->has(from) != set->has(to); });
    };
  }

 private:
  Graph& graph_;
  LabelSet labels_;
  std::vector<BitSet> sets_;
};

}  // namespace lockstep
