#include "engine/explicit/check/bounded.hpp"

#include "engine/explicit/graph/fixpoint.hpp"
#include "engine/logic/bounded.hpp"

namespace lockstep {
namespace {

struct Passes {
  GraphView& graph;

  [[nodiscard]] BitSet predecessors(const BitSet& goal) const { return lockstep::predecessors(graph, goal); }
  [[nodiscard]] bool same(const BitSet& a, const BitSet& b) const { return graph.same(a, b); }
};

// Runs `search` if it is worth its memory. Returns whether it ran to its end.
bool by_levels(GraphView& graph, const FormulaNode& f, const std::function<void()>& search) {
  const Tuning& tuning = graph.workspace().tuning;
  if (f.op == Op::after || f.ticks <= tuning.sweep_allowance || graph.cluster() != nullptr) return false;
  try {
    search();
  } catch (const Halted& halted) {
    if (!short_of_memory(halted, graph)) throw;
    return false;
  }
  tuning.took("bounded search");
  return true;
}

}  // namespace

BitSet bounded_states(GraphView& graph, const FormulaNode& f, BitSet first) {
  const auto search = [&] {
    first =
        f.op == Op::within ? reach_within(graph, first, f.ticks) : remain_for(graph, first, f.ticks, nullptr);
  };
  if (by_levels(graph, f, search)) return first;
  return ctl::Layers(f, std::move(first), Passes{graph}).last();
}

std::vector<StateId> bounded_way(GraphView& graph, const FormulaNode& f, BitSet first, StateId from,
                                 const SuccessorIn& successor_in) {
  std::vector<StateId> way;
  const auto follow_the_longest = [&] {
    Numbers levels(graph.bound(), f.ticks, graph.meter());
    const BitSet lasting = remain_for(graph, first, f.ticks, &levels);
    const auto length = [&](StateId state) { return lasting.has(state) ? UINT64_MAX : levels[state]; };
    const std::unique_ptr<GraphView::Cursor> cursor = graph.cursor();
    while (way.size() < f.ticks)
      way.push_back(std::ranges::max(cursor->successors(way.empty() ? from : way.back()), {}, length));
  };
  if (by_levels(graph, f, follow_the_longest)) return way;
  way.clear();
  ctl::Layers(f, std::move(first), Passes{graph}).descend([&](const BitSet& layer) {
    way.push_back(successor_in(layer, way.empty() ? from : way.back()));
  });
  return way;
}

}  // namespace lockstep
