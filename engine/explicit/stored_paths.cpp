#include "engine/explicit/stored_paths.hpp"

#include "engine/explicit/graph/components.hpp"

namespace lockstep {
namespace {

Pathfinder::Test member_of(const BitSet& set) {
  return [&set](StateId state) { return set.has(state); };
}

}  // namespace

bool StoredPaths::holds(const Formula& f, StateId at) {
  const BitSet care = graph_.only(at);
  return checker_.states(f, &care)->has(at);
}

StoredPaths::Way StoredPaths::step_to(StateId from, const Pathfinder::Test& through,
                                      const Pathfinder::Test& goal) {
  Way way = pathfinder().step_to(from, through, goal);
  if (way.empty()) throw std::logic_error("the graph lacks a path that the checker found");
  return way;
}

StoredPaths::Way StoredPaths::go_to(StateId from, const BitSet& through, const BitSet& goal) {
  return goal.has(from) ? Way() : step_to(from, member_of(through), member_of(goal));
}

StoredPaths::Way StoredPaths::way_for(const Formula& f, StateId from) {
  const BitSet goal = *checker_.states(f->operands.back()) & fair_.starts();
  if (f->op == Op::next)
    return step_to(
        from, [](StateId) { return false; }, member_of(goal));
  if (f->op == Op::until) return go_to(from, *checker_.states(f), goal);
  const ArcFilter moves = labelling_.changes(f->watched);
  return step_to(
      from, [&](StateId id) { return !moves(from, id); },
      [&](StateId id) { return goal.has(id) && moves(from, id); });
}

StoredPaths::Way StoredPaths::way_to(StateId from, StateId to) {
  return pathfinder().step_to(from, member_of(graph_.all()), [&](StateId id) { return id == to; });
}

StoredPaths::Choice StoredPaths::choose(const Formula& f, StateId from) {
  const BitSet choices = checker_.choices(f, from);
  const Way way =
      choices.has(from) ? Way{from} : pathfinder().step_to(from, member_of(graph_.all()), member_of(choices));
  const StateId picked = way.empty() ? choices.next() : way.back();
  checker_.bind(f->variable, picked);
  return {picked, !way.empty()};
}

// Every state of `inside` starts a fair path inside it. Tries to pass all constraints and come back; if the
// way back is cut off, the farthest state met lies in a lower component, and the next try starts there.
StoredPaths::Way StoredPaths::cycle_in(const BitSet& inside, StateId anchor) {
  for (;; anchor = pathfinder().met().back()) {
    Way cycle{anchor};
    for (const BitSet& constraint : fair_.constraints()) {
      if (std::ranges::any_of(cycle, member_of(constraint))) continue;
      const auto meets = [&](StateId id) { return inside.has(id) && constraint.has(id); };
      std::ranges::copy(step_to(cycle.back(), member_of(inside), meets), std::back_inserter(cycle));
    }
    const Way back =
        pathfinder().step_to(cycle.back(), member_of(inside), [&](StateId id) { return id == anchor; });
    if (back.empty()) continue;
    cycle.insert(cycle.end(), back.begin(), back.end() - 1);
    return cycle;
  }
}

StoredPaths::Way StoredPaths::way_to_bottom(const Formula& f, StateId from) {
  const BitSet trapped = fair_.trapped(*checker_.states(f->operands[0]));
  Way way = go_to(from, *checker_.states(f), trapped);
  const StateId entry = way.empty() ? from : way.back();
  BitSet bottom = graph_.none();
  for_each_component(graph_, graph_.only(entry), trapped, {}, [&](const Component& first) {
    for (const StateId id : first.states) bottom.add(id);
    return true;
  });
  std::ranges::copy(go_to(entry, trapped, bottom), std::back_inserter(way));
  return way;
}

// The cycle is entered at its nearest state.
StoredPaths::Lasso StoredPaths::lasso_for(const Formula& f, StateId from) {
  if (fair_.strong()) return {way_to_bottom(f, from), {}};
  const Checker::Set inside = checker_.states(f);
  const Way cycle = cycle_in(*inside, from);
  BitSet on_cycle = graph_.none();
  for (const StateId id : cycle) on_cycle.add(id);
  return {go_to(from, *inside, on_cycle), cycle};
}

// In a system that is not bisimilar to the model, a state stands for several, and only some of those may
// start a fair path. The step that follows tells which, so a finite path goes on a little, to be cut off
// again. It takes two steps, as the first may be half a step.
Path StoredPaths::full_path(const Evidence& evidence, std::vector<std::size_t>& places) {
  Graph::Reader reader(graph_);
  std::vector<StateId> ids = evidence.states;
  const bool finite = !evidence.loop && !evidence.ends_in_bottom;
  const bool ambiguous = !question_.simplifications.bisimilar() && !question_.fairness.empty();
  for (int more = finite && ambiguous ? 2 : 0; more > 0; --more) {
    const std::span<const StateId> successors = reader.successors(ids.back());
    const auto next = std::ranges::find_if(successors, member_of(fair_.starts()));
    if (next == successors.end()) throw std::logic_error("a trace ends where no fair path starts");
    ids.push_back(*next);
  }
  Path path{{}, evidence.loop};
  for (const StateId id : ids) std::ranges::copy(reader.state(id), std::back_inserter(path.states));
  return exploration_.search().restore(path, &places);
}

}  // namespace lockstep
