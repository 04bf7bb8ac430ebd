// Where the propositional parts of formulas hold in a graph.
#pragma once

#include <deque>

#include "engine/explicit/graph/graph.hpp"
#include "engine/explicit/reduce/label_set.hpp"

namespace lockstep {

class Labelling {
 public:
  // Labels the graph with all parts of `formulas`.
  Labelling(Graph& graph, const TransitionSystem& system, std::span<const Formula> formulas)
      : graph_(graph), system_(system) {
    add(formulas);
  }

  // Likewise, for the parts that are new. After an exception it is as it was.
  void add(std::span<const Formula> formulas) {
    LabelSet more = labels_;
    for (const Formula& formula : formulas) more.add_parts(formula);
    sets_.resize(labels_.size(), BitSet(0, graph_.meter()));
    for (BitSet& set : graph_.label(system_, std::span(more.formulas()).subspan(labels_.size())))
      sets_.push_back(std::move(set));
    labels_ = std::move(more);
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
  const TransitionSystem& system_;
  LabelSet labels_;
  std::deque<BitSet> sets_;
};

}  // namespace lockstep
