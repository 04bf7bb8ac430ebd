// The paths of evidence, drawn from a stored graph, with the skipped states put back.
#pragma once

#include "engine/evidence/evidence.hpp"
#include "engine/explicit/check/checker.hpp"
#include "engine/explicit/exploration.hpp"
#include "engine/explicit/graph/pathfinder.hpp"

namespace lockstep {

class StoredPaths final : public PathSource {
 public:
  StoredPaths(const Question& question, Exploration& exploration, Labelling& labelling, const FairPaths& fair,
              Checker& checker)
      : question_(question),
        exploration_(exploration),
        graph_(exploration.graph()),
        labelling_(labelling),
        fair_(fair),
        checker_(checker) {}

  bool holds(const Formula& f, StateId at) override;
  Way way_for(const Formula& f, StateId from) override;
  Lasso lasso_for(const Formula& f, StateId from) override;
  Way way_to(StateId from, StateId to) override;
  Choice choose(const Formula& f, StateId from) override;
  StateId bound(StateVariable variable) override { return checker_.bound(variable); }
  State state(StateId id) override { return graph_.states_of({&id, 1}); }
  Path full_path(const Evidence& evidence, std::vector<std::size_t>& places) override;

 private:
  Pathfinder& pathfinder() { return pathfinder_ ? *pathfinder_ : pathfinder_.emplace(graph_); }
  Way go_to(StateId from, const BitSet& through, const BitSet& goal);
  StateId successor_in(const BitSet& goal, StateId from);
  Way way_to_bottom(const Formula& f, StateId from);

  const Question& question_;
  Exploration& exploration_;
  Graph& graph_;
  Labelling& labelling_;
  const FairPaths& fair_;
  Checker& checker_;
  std::optional<Pathfinder> pathfinder_;
};

}  // namespace lockstep
