#include "engine/explicit/check/fair_paths.hpp"

#include "engine/explicit/graph/components.hpp"
#include "engine/explicit/graph/fixpoint.hpp"

namespace lockstep {
namespace {

BitSet by_components(GraphView& graph, const FairnessConstraints<BitSet>& constraints, const BitSet& stay) {
  BitSet on_cycles = graph.none();
  for_each_component(graph, stay, stay, {}, [&](const Component& component) {
    if (component.cyclic && is_fair(constraints, component.states)) {
      for (const StateId state : component.states) on_cycles.add(state);
    }
    return false;
  });
  return reach(graph, stay, std::move(on_cycles));
}

}  // namespace

// Emerson and Lei's iteration, which is parallel and nearly always short. If it is not, and there is only
// justice, components finish the job in linear time, on one process.
BitSet fair_core(GraphView& graph, const FairnessConstraints<BitSet>& constraints, const BitSet& stay) {
  BitSet kept = remain(graph, stay);
  for (std::size_t round = 0; !constraints.empty() && !graph.is_empty(kept); ++round) {
    if (round == graph.workspace().tuning.fairness_rounds && constraints.compassion.empty() &&
        graph.cluster() == nullptr) {
      try {
        return by_components(graph, constraints, kept);
      } catch (const Halted& halted) {
        if (!short_of_memory(halted, graph)) throw;
      }
    }
    BitSet fewer = kept;
    for (const BitSet& constraint : constraints.justice) fewer = reach(graph, fewer, fewer & constraint);
    for (const auto& [request, response] : constraints.compassion)
      fewer -= request - reach(graph, fewer, fewer & response);
    if (graph.same(fewer, kept)) break;
    kept = remain(graph, fewer);
  }
  return kept;
}

bool is_fair(const FairnessConstraints<BitSet>& constraints, std::span<const StateId> states) {
  const auto met = [&](const BitSet& condition) {
    return std::ranges::any_of(states, [&](StateId state) { return condition.has(state); });
  };
  return std::ranges::all_of(constraints.justice, met) &&
         std::ranges::all_of(constraints.compassion,
                             [&](const auto& pair) { return !met(pair.request) || met(pair.response); });
}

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
  return graph_.is_empty(waiting) ? without : reach(graph_, stay, std::move(without |= waiting));
}

BitSet FairPaths::trapped(const BitSet& stay) const {
  return graph_.all() - reach(graph_, graph_.all(), graph_.all() - (stay & hopeful_));
}

// A strongly fair path ends in a bottom component and covers it. Any fair path may pass some requests on its
// way to the core.
BitSet FairPaths::inside(const BitSet& stay) const {
  if (strong_) return reach(graph_, stay, trapped(stay));
  BitSet core = fair_core(graph_, constraints_, stay);
  return with_ears(stay,
                   constraints_.compassion.empty() ? std::move(core) : reach(graph_, stay, std::move(core)));
}

}  // namespace lockstep
