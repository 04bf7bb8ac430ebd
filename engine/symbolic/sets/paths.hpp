// The paths of evidence, drawn from sets. A state gets its number when it is first picked.
#pragma once

#include "engine/evidence/evidence.hpp"
#include "engine/symbolic/sets/checker.hpp"

namespace lockstep::symbolic {

class SetPaths final : public PathSource {
 public:
  SetPaths(StateGraph& graph, const FairSets& fair, SetChecker& checker)
      : graph_(graph), encoding_(graph.encoding()), fair_(fair), checker_(checker) {}

  StateId number_of(const State& state);
  Way numbered(std::span<const State> states);

  // A fair path that stays `inside`. Each state of that starts one. The fairness is not strong.
  Lasso lasso_in(const Bdd& inside, StateId from);

  bool holds(const Formula& f, StateId at) override;
  Way way_for(const Formula& f, StateId from) override;
  Lasso lasso_for(const Formula& f, StateId from) override;
  Way way_to(StateId from, StateId to) override;
  Choice choose(const Formula& f, StateId from) override;
  StateId bound(StateVariable variable) override { return number_of(checker_.bound(variable)); }
  State state(StateId id) override { return states_[id]; }
  Path full_path(const Evidence& evidence, std::vector<std::size_t>& places) override;

 private:
  Bdd only(StateId id) { return encoding_.only(states_[id]); }
  Bdd successors(StateId from);
  Way go_to(StateId from, const Bdd& through, const Bdd& goal);
  Way cycle_in(const Bdd& inside, StateId anchor);
  Bdd bottom_below(StateId from);

  StateGraph& graph_;
  Encoding& encoding_;
  const FairSets& fair_;
  SetChecker& checker_;
  States states_;
  std::map<State, StateId> numbers_;
};

}  // namespace lockstep::symbolic
