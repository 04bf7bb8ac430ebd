#include "tests/differential/smv/state_space.hpp"

#include <algorithm>
#include <set>

namespace naive::smv {

StateSpace::StateSpace(const Module& module, std::int64_t allowance)
    : module_(module), conditions_(module.fairness) {
  graph_.fairness.justice = (Mask{1} << conditions_.size()) - 1;
  for (const auto& [request, response] : module.compassion) {
    graph_.fairness.compassion.push_back({Mask{1} << conditions_.size(), Mask{2} << conditions_.size()});
    conditions_.insert(conditions_.end(), {request, response});
  }

  Interpreter interpreter(module, allowance);
  interpreter.initial_states([&](const Valuation& state, Mask /*observed*/) { number(state, 0); });
  for (int state = 0; state < graph_.size(); ++state) graph_.initial.push_back(state);
  for (int from = 0; from < graph_.size(); ++from) {
    std::set<paths::Step> found;
    interpreter.steps(states[from], interpreter.open(), conditions_, [&](const Valuation& next, Mask met) {
      found.insert({number(next, depths_[from] + 1), 0, met});
    });
    graph_.steps[from].assign(found.begin(), found.end());
    std::set<int> targets;
    for (const paths::Step& step : found) targets.insert(step.to);
    successors.push_back(static_cast<int>(targets.size()));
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

paths::System StateSpace::graph(Ears ears, const std::vector<Expr>& atoms) const {
  paths::System graph = graph_;
  Interpreter interpreter(module_);
  for (int state = 0; state < graph.size(); ++state) {
    if (!atoms.empty()) graph.steps[state] = steps(interpreter, states[state], interpreter.open(), atoms);
    if (ears == Ears::drop && successors[state] > 1)
      std::erase_if(graph.steps[state], [&](const paths::Step& step) { return step.to == state; });
  }
  return graph;
}

std::vector<paths::Step> StateSpace::steps(Interpreter& interpreter, const Valuation& now,
                                           const Valuation& next, const std::vector<Expr>& atoms) const {
  std::vector<Expr> observed = conditions_;
  observed.insert(observed.end(), atoms.begin(), atoms.end());
  std::set<paths::Step> found;
  interpreter.steps(now, next, observed, [&](const Valuation& state, Mask met) {
    found.insert(
        {numbers_.at(state), met >> conditions_.size(), met & ((Mask{1} << conditions_.size()) - 1)});
  });
  return {found.begin(), found.end()};
}

Counts StateSpace::counts(Ears ears) const {
  Counts counts{.states = states.size(), .depth = depths_.empty() ? 0U : depths_.back()};
  for (int state = 0; state < graph_.size(); ++state) {
    const bool has_ear = std::ranges::count(graph_.steps[state], state, &paths::Step::to) != 0;
    const bool terminal = has_ear && successors[state] == 1;
    counts.deadlocks += successors[state] == 0 ? 1 : 0;
    counts.terminal_states += terminal ? 1 : 0;
    counts.arcs += successors[state] - (has_ear && !terminal && ears == Ears::drop ? 1 : 0);
  }
  return counts;
}

std::optional<int> StateSpace::find(const Valuation& state) const {
  const auto entry = numbers_.find(state);
  return entry == numbers_.end() ? std::nullopt : std::optional(entry->second);
}

}  // namespace naive::smv
