// Paths in a graph that is spread over ranks. Every rank gets the whole path, and nothing else of the others.
//
// A backward search leaves with each state the successor that it was reached from. The path then follows
// those from owner to owner.
#pragma once

#include "engine/evidence/evidence.hpp"
#include "engine/explicit/graph/view.hpp"
#include "engine/logic/fairness.hpp"

namespace lockstep {

class RankPaths {
 public:
  using Way = PathSource::Way;

  explicit RankPaths(GraphView& graph) : graph_(graph) {}

  // As in Pathfinder.
  Way step_to(StateId from, const BitSet& through, const BitSet& goal);
  Way go_to(StateId from, const BitSet& through, const BitSet& goal);

  // As in lasso.hpp.
  Lasso fair_lasso(const FairnessConstraints<BitSet>& constraints, const BitSet& core, const BitSet& through,
                   StateId from);

  // A state of a bottom component that `from` leads to. No arc leaves `closed`, and each state has one.
  StateId bottom_state(StateId from, const BitSet& closed);

 private:
  StateId state_on_cycle(StateId from, const BitSet& core);
  Way fair_cycle(const FairnessConstraints<BitSet>& constraints, const BitSet& core, StateId anchor);

  GraphView& graph_;
};

}  // namespace lockstep
