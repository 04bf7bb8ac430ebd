#include "engine/explicit/graph/minimal.hpp"

#include <set>

namespace lockstep {
namespace {

class Minimiser {
 public:
  Minimiser(Graph& graph, std::span<const BitSet> labels, const SearchConfig& config)
      : graph_(graph),
        config_(config),
        labels_(graph.bound()),
        after_(graph.bound()),
        before_(graph.bound()) {
    for (std::size_t i = 0; i < labels.size(); ++i)
      labels[i].for_each([&](StateId state) { labels_[state] |= Labels{1} << i; });
    Graph::Reader reader(graph);
    graph.all().for_each([&](StateId state) {
      for (const StateId target : reader.successors(state)) link(state, target);
    });
  }

  Adjacency solve() {
    for (bool changed = true; std::exchange(changed, false);) {
      graph_.all().for_each([&](StateId state) { changed = skip(state) || changed; });
    }
    Adjacency arcs;
    for (const std::set<StateId>& targets : after_) arcs.emplace_back(targets.begin(), targets.end());
    return arcs;
  }

 private:
  [[nodiscard]] bool invisible(StateId from, StateId to) const {
    return ((labels_[from] ^ labels_[to]) & config_.reduction.visibility.visible) == 0;
  }

  void link(StateId from, StateId to) {
    after_[from].insert(to);
    before_[to].insert(from);
  }

  // Bypasses `state` on all arcs that allow it, and returns whether there was one.
  bool skip(StateId state) {
    const std::set<StateId>& targets = after_[state];
    const auto returns = [&](StateId target) {
      return invisible(state, target) && after_[target].contains(state);
    };
    if (targets.empty() || (labels_[state] & config_.reduction.visibility.pinned) != 0 ||
        std::any_of(targets.begin(), targets.end(), returns))
      return false;

    bool bypassed = false;
    for (const StateId source : std::set(before_[state])) {
      graph_.workspace().halt.poll();
      if (!allowed(source, state)) continue;
      after_[source].erase(state);
      before_[state].erase(source);
      for (const StateId target : targets) link(source, target);
      bypassed = true;
    }
    if (before_[state].empty() && !graph_.initial().has(state)) {
      for (const StateId target : std::exchange(after_[state], {})) before_[target].erase(state);
    }
    return bypassed;
  }

  // The first two cases leave a state with no arc that they could bring back. Restriction v can go round a
  // cycle, so it takes each arc once (assumption a).
  bool allowed(StateId source, StateId state) {
    if (config_.rule == Rule::paper_trace) return invisible(source, state);
    const std::set<StateId>& targets = after_[state];
    const ReductionConfig& reduction = config_.reduction;
    if (targets.size() == 1 && invisible(state, *targets.begin()) && (labels_[state] & reduction.ranged) == 0)
      return true;
    const auto shared = [&](StateId sibling) { return sibling == state || targets.contains(sibling); };
    return reduction.absorb && invisible(source, state) &&
           std::all_of(after_[source].begin(), after_[source].end(), shared) &&
           absorbed_.emplace(source, state).second;
  }

  Graph& graph_;
  const SearchConfig& config_;
  std::vector<Labels> labels_;
  std::vector<std::set<StateId>> after_;
  std::vector<std::set<StateId>> before_;
  std::set<std::pair<StateId, StateId>> absorbed_;
};

}  // namespace

Adjacency minimise(Graph& graph, std::span<const BitSet> labels, const SearchConfig& config) {
  return Minimiser(graph, labels, config).solve();
}

}  // namespace lockstep
