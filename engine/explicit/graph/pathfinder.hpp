// Shortest paths in a stored graph. A search costs as much as it visits, so many small ones are cheap.
#pragma once

#include "engine/explicit/graph/graph.hpp"

namespace lockstep {

class Pathfinder {
 public:
  using Test = std::function<bool(StateId)>;

  explicit Pathfinder(Graph& graph)
      : halt_(graph.workspace().halt),
        reader_(graph),
        parents_(graph.bound(), graph.bound(), graph.meter()),
        met_(graph.meter()) {}

  // A path of one step or more from `from` to a `goal`, whose other states satisfy `through`. `from` itself
  // is left out, so the result is empty if there is none.
  std::vector<StateId> step_to(StateId from, const Test& through, const Test& goal) {
    for (const StateId state : met_) parents_.set(state, 0);
    met_.assign(1, from);
    parents_.set(from, from + 1);
    for (std::size_t next = 0; next < met_.size(); ++next) {
      halt_.poll();
      const StateId state = met_[next];
      for (const StateId target : reader_.successors(state)) {
        if (goal(target)) return way_to(state, target);
        if (parents_[target] != 0 || !through(target)) continue;
        met_.push_back(target);
        parents_.set(target, state + 1);
      }
    }
    return {};
  }

  // The states that the last search passed through, its start first and the farthest last.
  [[nodiscard]] const Vector<StateId>& met() const { return met_; }

 private:
  [[nodiscard]] std::vector<StateId> way_to(StateId state, StateId last) const {
    std::vector<StateId> way{last};
    for (; state != met_.front(); state = parents_[state] - 1) way.push_back(state);
    std::reverse(way.begin(), way.end());
    return way;
  }

  const Halt& halt_;
  Graph::Reader reader_;
  Numbers parents_;  // plus one
  Vector<StateId> met_;
};

}  // namespace lockstep
