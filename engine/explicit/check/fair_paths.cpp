#include "engine/explicit/check/fair_paths.hpp"

#include "engine/explicit/graph/components.hpp"
#include "engine/explicit/graph/fixpoint.hpp"

namespace lockstep {

FairPaths::FairPaths(Graph& graph, std::vector<BitSet> constraints, bool strong, bool total)
    : graph_(graph),
      constraints_(std::move(constraints)),
      strong_(strong),
      hopeful_(0, graph.meter()),
      starts_(graph.all()) {
  if (strong) {
    hopeful_ = total ? graph.all() : predecessors(graph, graph.all());
    for (const BitSet& constraint : constraints_) hopeful_ &= reach(graph, graph.all(), constraint);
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
  for (const BitSet& constraint : constraints_) waiting &= constraint;
  return waiting.empty() ? without : reach(graph_, stay, std::move(without |= waiting));
}

BitSet FairPaths::trapped(const BitSet& stay) const {
  return graph_.all() - reach(graph_, graph_.all(), graph_.all() - (stay & hopeful_));
}

// A strongly fair path ends in a bottom component and covers it. Otherwise this is Emerson and Lei's
// iteration, which is parallel and nearly always short; if it is not, components finish the job in linear
// time.
BitSet FairPaths::inside(const BitSet& stay) const {
  if (strong_) return reach(graph_, stay, trapped(stay));
  BitSet kept = remain(graph_, stay);
  for (std::size_t round = 0; !constraints_.empty() && !kept.empty(); ++round) {
    if (round == graph_.workspace().tuning.fairness_rounds) {
      try {
        return with_ears(stay, by_components(kept));
      } catch (const Halted& halted) {
        if (!short_of_memory(halted, graph_)) throw;
      }
    }
    BitSet fewer = kept;
    for (const BitSet& constraint : constraints_) fewer = reach(graph_, fewer, fewer & constraint);
    if (fewer == kept) break;
    kept = remain(graph_, fewer);
  }
  return with_ears(stay, std::move(kept));
}

BitSet FairPaths::by_components(const BitSet& stay) const {
  BitSet core = graph_.none();
  for_each_component(graph_, stay, stay, {}, [&](const Component& component) {
    const auto met = [&](const BitSet& constraint) {
      return std::any_of(component.states.begin(), component.states.end(),
                         [&](StateId s) { return constraint.has(s); });
    };
    if (component.cyclic && std::all_of(constraints_.begin(), constraints_.end(), met)) {
      for (const StateId state : component.states) core.add(state);
    }
    return false;
  });
  return reach(graph_, stay, std::move(core));
}

}  // namespace lockstep
