#include "frontend/html/diagram.hpp"

#include <algorithm>
#include <map>
#include <span>
#include <utility>

namespace lockstep::html {
namespace {

constexpr std::size_t kMostUnfolded = 8;  // local states of an automaton that is drawn in full
constexpr std::size_t kMostDrawn = 1000;  // automata
constexpr std::size_t kMostGuards = 3;    // for one edge
constexpr int kMostGuardGates = 24;

// Spends one of `gates` for each gate that it writes, and leaves out the rest.
std::string guard_text(const csm::Network& network, Literal guard, int& gates, char within = ' ') {
  const Aig& logic = network.logic;
  if (guard.is_constant()) return guard == kTrue ? "true" : "false";
  if (logic.is_variable(guard.node())) {
    return (guard.negated() ? "!" : "") + network.wires[logic.number_of(guard.node())].name;
  }
  if (--gates < 0) return "...";
  const char sign = guard.negated() ? '|' : '&';
  std::string text = guard_text(network, logic.left(guard.node()) ^ guard.negated(), gates, sign);
  text += {' ', sign, ' '};
  text += guard_text(network, logic.right(guard.node()) ^ guard.negated(), gates, sign);
  return within == '&' && sign == '|' ? "(" + text + ")" : text;
}

struct DiagramNode {
  std::string name;
  std::uint32_t size;
};

void write_diagram(report::JsonWriter& json, const csm::Network& network, const csm::Automaton& automaton) {
  std::vector<DiagramNode> nodes;
  std::vector<std::uint32_t> node_of;
  for (const csm::Family& family : automaton.families) {
    const bool folded = family.size > 1 && automaton.states.size() > kMostUnfolded;
    if (folded) nodes.push_back({family.name, family.size});
    for (std::uint32_t state = family.first; state < family.first + family.size; ++state) {
      if (!folded) nodes.push_back({automaton.state_name(state), 1});
      node_of.push_back(static_cast<std::uint32_t>(nodes.size() - 1));
    }
  }

  std::map<std::pair<std::uint32_t, std::uint32_t>, std::vector<Literal>> edges;
  for (std::uint32_t state = 0; state < automaton.states.size(); ++state) {
    for (const csm::Arc& arc : automaton.arcs_of(state)) {
      std::vector<Literal>& guards = edges[{node_of[state], node_of[arc.target]}];
      if (guards.size() <= kMostGuards &&
          std::find(guards.begin(), guards.end(), arc.guard) == guards.end()) {
        guards.push_back(arc.guard);
      }
    }
  }

  json.key("name").text(automaton.name);
  json.key("initial").number(node_of[automaton.initial]);
  json.key("nodes").array(nodes, [&](const DiagramNode& node) {
    json.object([&] {
      json.key("name").text(node.name);
      json.key("size").number(node.size);
    });
  });
  json.key("edges").array(edges, [&](const auto& edge) {
    json.object([&] {
      json.key("from").number(edge.first.first);
      json.key("to").number(edge.first.second);
      json.key("guards").array(edge.second, [&](const Literal& guard) {
        int gates = kMostGuardGates;
        json.text(&guard == edge.second.data() + kMostGuards ? "..." : guard_text(network, guard, gates));
      });
    });
  });
}

}  // namespace

void write_diagrams(report::JsonWriter& json, const csm::Network& network) {
  json.array(std::span(network.automata).first(std::min(network.automata.size(), kMostDrawn)),
             [&](const csm::Automaton& automaton) {
               json.object([&] { write_diagram(json, network, automaton); });
             });
}

}  // namespace lockstep::html
