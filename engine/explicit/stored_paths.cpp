#include "engine/explicit/stored_paths.hpp"

#include "engine/explicit/check/bounded.hpp"
#include "engine/explicit/check/lasso.hpp"
#include "engine/explicit/check/rank_paths.hpp"
#include "engine/explicit/graph/components.hpp"

namespace lockstep {

bool StoredPaths::holds(const Formula& f, StateId at) {
  const BitSet care = graph_.only(at);
  return graph_.has(*checker_.states(f, &care), at);
}

StoredPaths::Way StoredPaths::go_to(StateId from, const BitSet& through, const BitSet& goal) {
  return graph_.cluster() != nullptr ? RankPaths(graph_).go_to(from, through, goal)
                                     : pathfinder().go_to(from, through, goal);
}

StateId StoredPaths::successor_in(const BitSet& goal, StateId from) {
  if (graph_.cluster() != nullptr)
    return Pathfinder::required(RankPaths(graph_).step_to(from, graph_.none(), goal))[0];
  Graph::Reader reader(graph_);
  const std::span<const StateId> successors = reader.successors(from);
  const auto found = std::ranges::find_if(successors, Pathfinder::member_of(goal));
  if (found == successors.end()) throw std::logic_error("the graph lacks an arc that the checker found");
  return *found;
}

StoredPaths::Way StoredPaths::way_for(const Formula& f, StateId from) {
  const BitSet goal = *checker_.states(f->operands.back()) & fair_.starts();
  if (f->op == Op::next) return {successor_in(goal, from)};
  if (f->op == Op::until || f->op == Op::within) return go_to(from, *checker_.states(f), goal);
  if (ctl::is_bounded(f->op))
    return bounded_way(graph_, *f, goal, from, std::bind_front(&StoredPaths::successor_in, this));
  const ArcFilter moves = labelling_.changes(f->watched);
  return Pathfinder::required(pathfinder().step_to(
      from, [&](StateId id) { return !moves(from, id); },
      [&](StateId id) { return goal.has(id) && moves(from, id); }));
}

StoredPaths::Way StoredPaths::way_to(StateId from, StateId to) {
  return pathfinder().step_to(from, Pathfinder::member_of(graph_.all()),
                              [&](StateId id) { return id == to; });
}

StoredPaths::Choice StoredPaths::choose(const Formula& f, StateId from) {
  const BitSet choices = checker_.choices(f, from);
  const Way way = choices.has(from) ? Way{from}
                                    : pathfinder().step_to(from, Pathfinder::member_of(graph_.all()),
                                                           Pathfinder::member_of(choices));
  const StateId picked = way.empty() ? choices.next() : way.back();
  checker_.bind(f->variable, picked);
  return {picked, !way.empty()};
}

StoredPaths::Way StoredPaths::way_to_bottom(const Formula& f, StateId from) {
  const BitSet trapped = fair_.trapped(*checker_.states(f->operands[0]));
  Way way = go_to(from, *checker_.states(f), trapped);
  const StateId entry = way.empty() ? from : way.back();
  BitSet bottom = graph_.none();
  if (graph_.cluster() != nullptr) {
    bottom = graph_.only(RankPaths(graph_).bottom_state(entry, trapped));
  } else {
    for_each_component(graph_, graph_.only(entry), trapped, {}, [&](const Component& first) {
      for (const StateId id : first.states) bottom.add(id);
      return true;
    });
  }
  std::ranges::copy(go_to(entry, trapped, bottom), std::back_inserter(way));
  return way;
}

Lasso StoredPaths::lasso_for(const Formula& f, StateId from) {
  if (fair_.strong()) return {way_to_bottom(f, from), {}};
  const Checker::Set inside = checker_.states(f);
  const FairnessConstraints<BitSet>& constraints = fair_.constraints();
  const BitSet core = constraints.compassion.empty() ? *inside : fair_core(graph_, constraints, *inside);
  if (graph_.cluster() != nullptr) return RankPaths(graph_).fair_lasso(constraints, core, *inside, from);
  return fair_lasso(graph_, pathfinder(), constraints, core, *inside, from);
}

// In a system that is not bisimilar to the model, a state stands for several, and only some of those may
// start a fair path. The step that follows tells which, so a finite path goes on a little, to be cut off
// again. It takes two steps, as the first may be half a step.
Path StoredPaths::full_path(const Evidence& evidence, std::vector<std::size_t>& places) {
  std::vector<StateId> ids = evidence.states;
  const bool finite = !evidence.loop && !evidence.ends_in_bottom;
  const bool ambiguous = !question_.simplifications.bisimilar() && !question_.fairness.empty();
  for (int more = finite && ambiguous ? 2 : 0; more > 0; --more)
    ids.push_back(successor_in(fair_.starts(), ids.back()));
  return exploration_.search().restore({graph_.states_of(ids), evidence.loop}, &places);
}

}  // namespace lockstep
