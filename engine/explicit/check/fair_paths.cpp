#include "engine/explicit/check/fair_paths.hpp"

#include "engine/explicit/graph/components.hpp"
#include "engine/explicit/graph/fixpoint.hpp"

namespace lockstep {

FairPaths::FairPaths(GraphView& graph, FairnessConstraints<BitSet> constraints, bool strong, bool total)
    : graph_(graph),
      constraints_(std::move(constraints)),
      strong_(strong),
      hopeful_(0, graph.meter()),
      starts_(graph.all()) {
  if (strong) {
    hopeful_ = total ? graph.all() : predecessors(graph, graph.all());
    for (const BitSet& constraint : constraints_.justice) hopeful_ &= reach(graph, graph.all(), constraint);
    for (const auto& [request, response] : constraints_.compassion)
      hopeful_ -= request - reach(graph, graph.all(), response);
  }
  if (!total || !constraints_.empty()) starts_ = inside(graph.all());
}

FairPaths::FairPaths(const FairPaths& without_ears, const BitSet& ears) : FairPaths(without_ears) {
  ears_ = &ears;
  starts_ = with_ears(graph_.all(), std::move(starts_));
}

// A loop joins no two components, so the only new fair cycles are the loops that meet every constraint by
// themselves. A state with a dropped ear has another successor, so its loop is no bottom component.
BitSet FairPaths::with_ears(const BitSet& stay, BitSet without) const {
  if (ears_ == nullptr || strong_) return without;
  BitSet waiting = (*ears_ & stay) - without;
  for (const BitSet& constraint : constraints_.justice) waiting &= constraint;
  for (const auto& [request, response] : constraints_.compassion) waiting -= request - response;
  return waiting.empty() ? without : reach(graph_, stay, std::move(without |= waiting));
}

BitSet FairPaths::trapped(const BitSet& stay) const {
  return graph_.all() - reach(graph_, graph_.all(), graph_.all() - (stay & hopeful_));
}

// A strongly fair path ends in a bottom component and covers it. Any fair path may pass some requests on its
// way to the core.
BitSet FairPaths::inside(const BitSet& stay) const {
  if (strong_) return reach(graph_, stay, trapped(stay));
  return with_ears(stay, constraints_.compassion.empty() ? core(stay) : reach(graph_, stay, core(stay)));
}

// Emerson and Lei's iteration, which is parallel and nearly always short. If it is not, and there is only
// justice, components finish the job in linear time.
BitSet FairPaths::core(const BitSet& stay) const {
  BitSet kept = remain(graph_, stay);
  for (std::size_t round = 0; !constraints_.empty() && !kept.empty(); ++round) {
    if (round == graph_.workspace().tuning.fairness_rounds && constraints_.compassion.empty()) {
      try {
        return by_components(kept);
      } catch (const Halted& halted) {
        if (!short_of_memory(halted, graph_)) throw;
      }
    }
    BitSet fewer = kept;
    for (const BitSet& constraint : constraints_.justice) fewer = reach(graph_, fewer, fewer & constraint);
    for (const auto& [request, response] : constraints_.compassion)
      fewer -= request - reach(graph_, fewer, fewer & response);
    if (fewer == kept) break;
    kept = remain(graph_, fewer);
  }
  return kept;
}

bool FairPaths::met_by(std::span<const StateId> states) const {
  const auto met = [&](const BitSet& condition) {
    return std::ranges::any_of(states, [&](StateId state) { return condition.has(state); });
  };
  return std::ranges::all_of(constraints_.justice, met) &&
         std::ranges::all_of(constraints_.compassion,
                             [&](const auto& pair) { return !met(pair.request) || met(pair.response); });
}

BitSet FairPaths::by_components(const BitSet& stay) const {
  BitSet on_cycles = graph_.none();
  for_each_component(graph_, stay, stay, {}, [&](const Component& component) {
    if (component.cyclic && met_by(component.states)) {
      for (const StateId state : component.states) on_cycles.add(state);
    }
    return false;
  });
  return reach(graph_, stay, std::move(on_cycles));
}

}  // namespace lockstep
