#include "engine/explicit/check/delay.hpp"

#include "engine/explicit/check/lasso.hpp"
#include "engine/explicit/graph/components.hpp"
#include "engine/explicit/graph/fixpoint.hpp"

namespace lockstep {
namespace {

PathSource::Way way_from_start(GraphView& graph, Pathfinder& pathfinder, const BitSet& goal) {
  return Pathfinder::required(pathfinder.between(graph.initial(), graph.all(), goal));
}

Delay finite_delay(GraphView& graph, Pathfinder& pathfinder, const PathSource::Way& path) {
  return Delay::finite(way_from_start(graph, pathfinder, graph.only(path.front())), path);
}

// The states of `waiting` that `from` leads to have no cycle, so each is a component, and comes after its
// successors. Each has a fair successor, and the last one of a path therefore leads out of `waiting`.
PathSource::Way longest_path(GraphView& graph, const BitSet& fair, const BitSet& waiting,
                             const BitSet& from) {
  Numbers steps(graph.bound(), graph.states(), graph.meter());
  const std::unique_ptr<GraphView::Cursor> cursor = graph.cursor();
  const auto slowest_after = [&](StateId state) {
    StateId slowest = kNoState;
    for (const StateId target : cursor->successors(state)) {
      if (fair.has(target) && (slowest == kNoState || steps[target] > steps[slowest])) slowest = target;
    }
    if (slowest == kNoState) throw std::logic_error("a fair state has no fair successor");
    return slowest;
  };
  StateId start = from.next();
  for_each_component(graph, from, waiting, {}, [&](const Component& component) {
    const StateId state = component.states[0];
    steps.set(state, steps[slowest_after(state)] + 1);
    if (from.has(state) && steps[state] > steps[start]) start = state;
    return false;
  });
  PathSource::Way path{start};
  while (waiting.has(path.back())) path.push_back(slowest_after(path.back()));
  return path;
}

}  // namespace

Delay shortest_delay(GraphView& graph, const BitSet& fair, const BitSet& from, const BitSet& to) {
  Pathfinder pathfinder(graph);
  const PathSource::Way path = pathfinder.between(from & fair, fair, to & fair);
  return path.empty() ? Delay::without_path() : finite_delay(graph, pathfinder, path);
}

Delay longest_delay(GraphView& graph, const BitSet& fair, const BitSet& from, const BitSet& to) {
  if (std::optional<Delay> delay = Delay::longest_without_path(fair, from, to)) return std::move(*delay);
  const BitSet waiting = fair - to;
  const BitSet endless = remain(graph, waiting);
  if (const BitSet stuck = from & endless; !stuck.empty()) {
    Pathfinder pathfinder(graph);
    PathSource::Way stem = way_from_start(graph, pathfinder, stuck);
    const Lasso lasso = fair_lasso(graph, pathfinder, {}, endless, endless, stem.back());
    return Delay::endless(std::move(stem), lasso);
  }
  const PathSource::Way path = longest_path(graph, fair, waiting, from & fair);
  Pathfinder pathfinder(graph);
  return finite_delay(graph, pathfinder, path);
}

}  // namespace lockstep
