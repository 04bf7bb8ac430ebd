#include "tests/differential/paths/system.hpp"

#include <algorithm>
#include <map>
#include <unordered_map>
#include <utility>

namespace naive::paths {
namespace {

struct Edge {
  int from;
  int to;
  Mask conditions;
};

using Edges = std::vector<Edge>;
using Neighbours = std::vector<std::vector<int>>;

// Appends the unseen nodes that `root` leads to, in the order in which a depth-first search leaves them.
void search(const Neighbours& neighbours, int root, std::vector<char>& seen, std::vector<int>& left) {
  if (std::exchange(seen[root], 1) != 0) return;
  std::vector<std::pair<int, std::size_t>> stack{{root, 0}};
  while (!stack.empty()) {
    const int node = stack.back().first;
    const std::size_t place = stack.back().second++;
    if (place == neighbours[node].size()) {
      left.push_back(node);
      stack.pop_back();
    } else if (std::exchange(seen[neighbours[node][place]], 1) == 0) {
      stack.emplace_back(neighbours[node][place], 0);
    }
  }
}

// The edges within each strongly connected component that has any, after Kosaraju.
std::vector<Edges> components(const Edges& edges) {
  std::unordered_map<int, int> numbers;
  const auto number = [&](int node) { return numbers.try_emplace(node, numbers.size()).first->second; };
  std::vector<std::pair<int, int>> ends;
  for (const Edge& edge : edges) ends.push_back({number(edge.from), number(edge.to)});
  const int size = static_cast<int>(numbers.size());
  Neighbours after(size);
  Neighbours before(size);
  for (const auto& [from, to] : ends) {
    after[from].push_back(to);
    before[to].push_back(from);
  }

  std::vector<char> seen(size);
  std::vector<int> order;
  for (int node = 0; node < size; ++node) search(after, node, seen, order);
  std::reverse(order.begin(), order.end());
  seen.assign(size, 0);
  std::vector<int> root_of(size);
  for (const int root : order) {
    std::vector<int> members;
    search(before, root, seen, members);
    for (const int member : members) root_of[member] = root;
  }

  std::vector<Edges> found(size);
  for (std::size_t i = 0; i < edges.size(); ++i) {
    if (root_of[ends[i].first] == root_of[ends[i].second]) found[root_of[ends[i].first]].push_back(edges[i]);
  }
  std::erase_if(found, [](const Edges& within) { return within.empty(); });
  return found;
}

// If a component fails this, so does each part of it. A part that passes covers a bottom component of the
// states, which the whole cannot leave, and so the whole would cover it too.
bool takes_every_arc(const System& system, const Edges& component) {
  if (system.fairness.successors.empty()) return true;
  std::map<int, std::set<int>> taken;
  for (const Edge& edge : component) taken[system.state[edge.from]].insert(system.state[edge.to]);
  return std::ranges::all_of(
      taken, [&](const auto& entry) { return entry.second == system.fairness.successors[entry.first]; });
}

// A fair cycle avoids each request that its component has no response to, so what is left without those is
// split again.
void mark_fair_cycles(const System& system, const Edges& edges, Nodes& marked) {
  for (Edges& component : components(edges)) {
    Mask met = 0;
    for (const Edge& edge : component) met |= edge.conditions;
    if ((system.fairness.justice & ~met) != 0 || !takes_every_arc(system, component)) continue;
    Mask unanswered = 0;
    for (const auto& [request, response] : system.fairness.compassion) {
      if ((met & response) == 0) unanswered |= met & request;
    }
    if (unanswered == 0) {
      for (const Edge& edge : component) marked[edge.from] = true;
    } else {
      std::erase_if(component, [&](const Edge& edge) { return (edge.conditions & unanswered) != 0; });
      mark_fair_cycles(system, component, marked);
    }
  }
}

}  // namespace

Nodes reaching(const System& system, const Nodes& hold, Nodes goal) {
  Neighbours before(system.size());
  for (int node = 0; node < system.size(); ++node) {
    if (!hold[node]) continue;
    for (const Step& step : system.steps[node]) before[step.to].push_back(node);
  }
  std::vector<char> seen(system.size());
  std::vector<int> found;
  for (int node = 0; node < system.size(); ++node) {
    if (goal[node]) search(before, node, seen, found);
  }
  for (const int node : found) goal[node] = true;
  return goal;
}

Nodes staying(const System& system, const Nodes& hold) {
  Edges edges;
  for (int node = 0; node < system.size(); ++node) {
    for (const Step& step : system.steps[node]) {
      if (hold[node] && hold[step.to]) edges.push_back({node, step.to, step.conditions});
    }
  }
  Nodes on_fair_cycle(system.size());
  mark_fair_cycles(system, edges, on_fair_cycle);
  return reaching(system, hold, on_fair_cycle);
}

bool has_fair_path(const System& system) {
  const Nodes fair = staying(system, Nodes(system.size(), true));
  return std::ranges::any_of(system.initial, [&](int node) { return fair[node]; });
}

}  // namespace naive::paths
