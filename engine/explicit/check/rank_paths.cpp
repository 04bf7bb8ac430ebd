#include "engine/explicit/check/rank_paths.hpp"

#include "engine/explicit/graph/backward.hpp"
#include "engine/explicit/graph/fixpoint.hpp"
#include "engine/explicit/graph/pathfinder.hpp"
#include "storage/numbers.hpp"

namespace lockstep {
namespace {

// For some states of this rank, one successor on any.
class Pointers {
 public:
  explicit Pointers(GraphView& graph)
      : graph_(graph),
        ranks_(graph.cluster()->size()),
        set_(graph.none()),
        targets_(graph.bound(), graph.bound() * ranks_, graph.meter()) {}

  // Returns whether `source` had none. Safe from any thread.
  bool offer(StateId source, StateId target) {
    if (set_.has_shared(source) || !set_.add_shared(source)) return false;
    targets_.set(source, number_of(target) * ranks_ + rank_of(target));
    return true;
  }

  [[nodiscard]] bool has(StateId state) const { return graph_.owns(state) && set_.has(number_of(state)); }

  // On all ranks: the successor of `state`. It is kNoState if there is none, or if the owner says that the
  // way `ends` there.
  StateId follow(StateId state, const std::function<bool(StateId number)>& ends) {
    StateId own = kNoState;
    if (has(state) && !ends(number_of(state)))
      own = on_rank(targets_[number_of(state)] % ranks_, targets_[number_of(state)] / ranks_);
    return graph_.cluster()->gather(own, graph_.workspace().halt)[rank_of(state)];
  }

 private:
  GraphView& graph_;
  std::uint64_t ranks_;
  BitSet set_;
  Numbers targets_;
};

}  // namespace

RankPaths::Way RankPaths::step_to(StateId from, const BitSet& through, const BitSet& goal) {
  Pointers pointers(graph_);
  const StateId start = graph_.owns(from) ? number_of(from) : kNoState;
  const auto arrive = [&](StateId source, StateId target) {
    return (source == start || through.has(source)) && pointers.offer(source, target) && !goal.has(source);
  };
  for (BackwardSearch search(graph_, goal, arrive, true); search.step(pointers.has(from));) {
  }
  Way way;
  const auto ends = [&](StateId number) { return !way.empty() && goal.has(number); };
  for (StateId state = from; (state = pointers.follow(state, ends)) != kNoState;) way.push_back(state);
  return way;
}

RankPaths::Way RankPaths::go_to(StateId from, const BitSet& through, const BitSet& goal) {
  return graph_.has(goal, from) ? Way() : Pathfinder::required(step_to(from, through, goal));
}

// Each state of `core` has a successor there, so to go on from one to the next comes round.
StateId RankPaths::state_on_cycle(StateId from, const BitSet& core) {
  Pointers pointers(graph_);
  const auto arrive = [&](StateId source, StateId target) {
    pointers.offer(source, target);
    return false;
  };
  BackwardSearch(graph_, core, arrive, true).step();
  BitSet passed = graph_.none();
  const auto again = [&](StateId number) { return !passed.add_shared(number); };
  for (StateId next = from; next != kNoState; next = pointers.follow(from, again)) from = next;
  return from;
}

// What the anchor reaches among the states that lead back to it is its component. If a condition can be met
// only outside, the next try starts there, in a lower component. In `core` each request has a way to its
// response. So where there is no such way, no request lies ahead either.
RankPaths::Way RankPaths::fair_cycle(const FairnessConstraints<BitSet>& constraints, const BitSet& core,
                                     StateId anchor) {
  std::vector<const BitSet*> goals;
  for (const BitSet& condition : constraints.justice) goals.push_back(&condition);
  for (const auto& pair : constraints.compassion) goals.push_back(&pair.response);
  while (true) {
    Way cycle{anchor = state_on_cycle(anchor, core)};
    const BitSet back = reach(graph_, core, graph_.only(anchor));
    const auto passes = [&](const BitSet* goal) {
      const auto meets = [&](StateId id) { return graph_.owns(id) && goal->has(number_of(id)); };
      if (graph_.on_any_rank(std::ranges::any_of(cycle, meets))) return true;
      const Way inside = step_to(cycle.back(), back, *goal & back);
      cycle.insert(cycle.end(), inside.begin(), inside.end());
      const Way outside = inside.empty() ? step_to(cycle.back(), core, *goal & core) : Way();
      if (!outside.empty()) anchor = outside.back();
      return outside.empty();
    };
    if (!std::ranges::all_of(goals, passes)) {
      graph_.workspace().tuning.took("lower component");
      continue;
    }
    const Way home = Pathfinder::required(step_to(cycle.back(), back, graph_.only(anchor)));
    cycle.insert(cycle.end(), home.begin(), home.end() - 1);
    return cycle;
  }
}

Lasso RankPaths::fair_lasso(const FairnessConstraints<BitSet>& constraints, const BitSet& core,
                            const BitSet& through, StateId from) {
  const Way entry = go_to(from, through, core);
  const Way cycle = fair_cycle(constraints, core, entry.empty() ? from : entry.back());
  BitSet on_cycle = graph_.none();
  for (const StateId id : cycle) {
    if (graph_.owns(id)) on_cycle.add(number_of(id));
  }
  return {go_to(from, through, on_cycle), cycle};
}

StateId RankPaths::bottom_state(StateId from, const BitSet& closed) {
  while (true) {
    from = state_on_cycle(from, closed);
    const Way out = step_to(from, closed, closed - reach(graph_, closed, graph_.only(from)));
    if (out.empty()) return from;
    from = out.back();
  }
}

}  // namespace lockstep
