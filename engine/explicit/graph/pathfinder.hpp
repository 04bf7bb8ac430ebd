// Shortest paths in a graph. A search costs as much as it visits, so many small ones are cheap.
#pragma once

#include "engine/explicit/graph/view.hpp"
#include "storage/numbers.hpp"

namespace lockstep {

class Pathfinder {
 public:
  using Test = std::function<bool(StateId)>;
  using Way = std::vector<StateId>;

  static Test member_of(const BitSet& set) {
    return [&set](StateId state) { return set.has(state); };
  }

  explicit Pathfinder(GraphView& graph)
      : halt_(graph.workspace().halt),
        cursor_(graph.cursor()),
        parents_(graph.bound(), graph.bound(), graph.meter()),
        met_(graph.meter()) {}

  // A path of one step or more from `from` to a `goal`, whose other states satisfy `through`. `from` itself
  // is left out, so the result is empty if there is none.
  Way step_to(StateId from, const Test& through, const Test& goal) {
    forget();
    meet(from, from);
    Way way = search(through, goal);
    if (!way.empty()) way.erase(way.begin());
    return way;
  }

  // The same, for a way that is known to exist. It is empty if `from` is a goal.
  Way go_to(StateId from, const BitSet& through, const BitSet& goal) {
    return goal.has(from) ? Way() : required(step_to(from, member_of(through), member_of(goal)));
  }

  // A path with both its ends, which may be one state; empty if there is none.
  Way between(const BitSet& sources, const BitSet& through, const BitSet& goal) {
    if (const StateId both = (sources & goal).next(); both != kNoState) return {both};
    forget();
    sources.for_each([&](StateId source) { meet(source, source); });
    return search(member_of(through), member_of(goal));
  }

  static Way required(Way way) {
    if (way.empty()) throw std::logic_error("the graph lacks a path that the checker found");
    return way;
  }

  // The states that the last search passed through, its start first and the farthest last.
  [[nodiscard]] const Vector<StateId>& met() const { return met_; }

 private:
  void forget() {
    for (const StateId state : met_) parents_.set(state, 0);
    met_.clear();
  }

  void meet(StateId state, StateId parent) {
    met_.push_back(state);
    parents_.set(state, parent + 1);
  }

  Way search(const Test& through, const Test& goal) {
    for (std::size_t next = 0; next < met_.size(); ++next) {
      halt_.poll();
      const StateId state = met_[next];
      for (const StateId target : cursor_->successors(state)) {
        if (goal(target)) return way_to(state, target);
        if (parents_[target] == 0 && through(target)) meet(target, state);
      }
    }
    return {};
  }

  [[nodiscard]] Way way_to(StateId state, StateId last) const {
    Way way{last, state};
    while (parents_[way.back()] - 1 != way.back()) way.push_back(parents_[way.back()] - 1);
    std::reverse(way.begin(), way.end());
    return way;
  }

  const Halt& halt_;
  std::unique_ptr<GraphView::Cursor> cursor_;
  Numbers parents_;  // plus one; a source is its own
  Vector<StateId> met_;
};

}  // namespace lockstep
