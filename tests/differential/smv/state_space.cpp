#include "tests/differential/smv/state_space.hpp"

namespace naive::smv {

StateSpace::StateSpace(const Module& module, std::int64_t allowance) {
  Interpreter interpreter(module, allowance);
  interpreter.initial_states([&](const Valuation& state, Mask /*observed*/) { number(state, 0); });
  for (int state = 0; state < graph_.size(); ++state) graph_.initial.push_back(state);
  graph_.conditions = static_cast<int>(module.fairness.size());

  for (int from = 0; from < graph_.size(); ++from) {
    successors.push_back(0);
    interpreter.steps(states[from], interpreter.open(), module.fairness,
                      [&](const Valuation& next, Mask fair) {
                        const int to = number(next, depths_[from] + 1);
                        std::vector<Graph::Arc>& arcs = graph_.into[to];
                        if (arcs.empty() || arcs.back().from != from) {
                          arcs.push_back({from, 0});
                          ++successors.back();
                        }
                        arcs.back().fair |= fair;
                      });
  }
}

int StateSpace::number(const Valuation& state, int depth) {
  const auto [entry, fresh] = numbers_.try_emplace(state, graph_.size());
  if (fresh) {
    states.push_back(state);
    depths_.push_back(depth);
    graph_.add_node(entry->second);
  }
  return entry->second;
}

Graph StateSpace::graph(Ears ears) const {
  Graph graph = graph_;
  for (int state = 0; ears == Ears::drop && state < graph.size(); ++state) {
    if (successors[state] == 1) continue;
    std::erase_if(graph.into[state], [&](const Graph::Arc& arc) { return arc.from == state; });
  }
  return graph;
}

Counts StateSpace::counts(Ears ears) const {
  Counts counts{.states = states.size(), .depth = depths_.empty() ? 0U : depths_.back()};
  for (int state = 0; state < graph_.size(); ++state) {
    counts.deadlocks += successors[state] == 0 ? 1 : 0;
    for (const Graph::Arc& arc : graph_.into[state]) {
      const bool terminal = arc.from == state && successors[state] == 1;
      counts.terminal_states += terminal ? 1 : 0;
      counts.arcs += arc.from != state || terminal || ears == Ears::keep ? 1 : 0;
    }
  }
  return counts;
}

std::optional<int> StateSpace::find(const Valuation& state) const {
  const auto entry = numbers_.find(state);
  return entry == numbers_.end() ? std::nullopt : std::optional(entry->second);
}

}  // namespace naive::smv
