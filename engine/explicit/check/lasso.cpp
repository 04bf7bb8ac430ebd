#include "engine/explicit/check/lasso.hpp"

#include <map>

#include "engine/tuning.hpp"

namespace lockstep {
namespace {

// Tries to pass all constraints and come back. If the way back is cut off, the farthest state met lies in a
// lower component, and the next try starts there. In `core` each request has a way to its response. So where
// there is no such way, no request lies ahead either.
PathSource::Way fair_cycle(Pathfinder& pathfinder, const FairnessConstraints<BitSet>& constraints,
                           const BitSet& core, StateId anchor) {
  const Pathfinder::Test in_core = Pathfinder::member_of(core);
  for (;; anchor = pathfinder.met().back()) {
    PathSource::Way cycle{anchor};
    const auto pass = [&](const BitSet& goal) {
      if (std::ranges::any_of(cycle, Pathfinder::member_of(goal))) return;
      const auto meets = [&](StateId id) { return core.has(id) && goal.has(id); };
      std::ranges::copy(pathfinder.step_to(cycle.back(), in_core, meets), std::back_inserter(cycle));
    };
    std::ranges::for_each(constraints.justice, pass);
    for (const auto& pair : constraints.compassion) pass(pair.response);
    const PathSource::Way back =
        pathfinder.step_to(cycle.back(), in_core, [&](StateId id) { return id == anchor; });
    if (back.empty() && pathfinder.met().back() == anchor)
      throw std::logic_error("the graph lacks a cycle that the checker found");
    if (back.empty()) continue;
    cycle.insert(cycle.end(), back.begin(), back.end() - 1);
    return cycle;
  }
}

}  // namespace

Lasso fair_lasso(GraphView& graph, Pathfinder& pathfinder, const FairnessConstraints<BitSet>& constraints,
                 const BitSet& core, const BitSet& through, StateId from) {
  const PathSource::Way entry = pathfinder.go_to(from, through, core);
  const PathSource::Way cycle =
      fair_cycle(pathfinder, constraints, core, entry.empty() ? from : entry.back());
  BitSet on_cycle = graph.none();
  for (const StateId id : cycle) on_cycle.add(id);
  return {pathfinder.go_to(from, through, on_cycle), cycle};
}

// It always goes to the nearest arc that is left.
PathSource::Way tour_of(GraphView& graph, Pathfinder& pathfinder, const BitSet& component, StateId start) {
  const std::unique_ptr<GraphView::Cursor> cursor = graph.cursor();
  std::multimap<StateId, StateId> untaken;
  for (StateId state = component.next(); state != kNoState; state = component.next(state + 1)) {
    for (const StateId target : cursor->successors(state)) {
      if (component.has(target)) untaken.emplace(state, target);
    }
    if (untaken.size() > threshold::kMostArcsInTour) return {};
  }
  PathSource::Way tour{start};
  const auto go_to = [&](const Pathfinder::Test& goal) {
    if (goal(tour.back())) return;
    std::ranges::copy(
        Pathfinder::required(pathfinder.step_to(tour.back(), Pathfinder::member_of(component), goal)),
        std::back_inserter(tour));
  };
  while (!untaken.empty()) {
    go_to([&](StateId state) { return untaken.contains(state); });
    tour.push_back(untaken.extract(tour.back()).mapped());
  }
  go_to([&](StateId state) { return state == start; });
  tour.pop_back();
  return tour;
}

}  // namespace lockstep
