#include "engine/explicit/graph/quotient.hpp"

#include <map>

#include "engine/explicit/graph/components.hpp"

namespace lockstep {
namespace {

using Signature = std::vector<std::uint32_t>;  // sorted
constexpr std::uint32_t kStaysForEver = UINT32_MAX;

// A component of the invisible arcs, as one node.
struct Condensed {
  bool cyclic = false;
  std::vector<std::uint32_t> after;  // other components
  std::uint32_t block = 0;
};

void normalise(std::vector<std::uint32_t>& numbers) {
  std::sort(numbers.begin(), numbers.end());
  numbers.erase(std::unique(numbers.begin(), numbers.end()), numbers.end());
}

// An invisible arc leads to an earlier component, so one pass in order has each signature ready when it is
// needed.
std::vector<bool> split(std::vector<Condensed>& components) {
  std::vector<Signature> signatures(components.size());
  for (std::size_t i = 0; i < components.size(); ++i) {
    Signature& signature = signatures[i];
    if (components[i].cyclic) signature.push_back(kStaysForEver);
    for (const std::uint32_t target : components[i].after) {
      if (components[target].block != components[i].block) {
        signature.push_back(components[target].block);
      } else {
        signature.insert(signature.end(), signatures[target].begin(), signatures[target].end());
      }
    }
    normalise(signature);
  }
  std::map<std::pair<std::uint32_t, Signature>, std::uint32_t> blocks;
  std::vector<bool> divergent;
  for (std::size_t i = 0; i < components.size(); ++i) {
    const bool stays = !signatures[i].empty() && signatures[i].back() == kStaysForEver;
    const auto [entry, fresh] =
        blocks.try_emplace({components[i].block, std::move(signatures[i])}, blocks.size());
    if (fresh) divergent.push_back(stays);
    components[i].block = entry->second;
  }
  return divergent;
}

}  // namespace

Quotient stuttering_quotient(Graph& graph, std::span<const BitSet> labels) {
  Quotient quotient{std::vector<std::uint32_t>(graph.bound()), {}};
  std::vector<std::uint32_t>& number = quotient.block_of;
  std::map<std::vector<bool>, std::uint32_t> labellings;
  std::vector<std::uint32_t> labelling(graph.bound());
  graph.all().for_each([&](StateId state) {
    std::vector<bool> own;
    for (const BitSet& label : labels) own.push_back(label.has(state));
    labelling[state] = labellings.try_emplace(own, labellings.size()).first->second;
  });

  std::vector<Condensed> components;
  const ArcFilter invisible = [&](StateId from, StateId to) { return labelling[from] == labelling[to]; };
  for_each_component(graph, graph.all(), graph.all(), invisible, [&](const Component& component) {
    for (const StateId state : component.states)
      number[state] = static_cast<std::uint32_t>(components.size());
    components.push_back({component.cyclic, {}, labelling[component.states.front()]});
    return false;
  });
  Graph::Reader reader(graph);
  graph.all().for_each([&](StateId state) {
    for (const StateId target : reader.successors(state)) {
      if (number[target] != number[state]) components[number[state]].after.push_back(number[target]);
    }
  });
  for (Condensed& each : components) normalise(each.after);

  for (std::size_t blocks = 0; quotient.divergent.size() != blocks || blocks == 0;) {
    graph.workspace().halt.poll();
    blocks = quotient.divergent.size();
    quotient.divergent = split(components);
    if (components.empty()) break;
  }
  graph.all().for_each([&](StateId state) { number[state] = components[number[state]].block; });
  return quotient;
}

}  // namespace lockstep
