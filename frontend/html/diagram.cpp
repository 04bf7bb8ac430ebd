#include "frontend/html/diagram.hpp"

#include <algorithm>
#include <set>
#include <span>
#include <utility>

namespace lockstep::html {
namespace {

constexpr std::size_t kMostUnfolded = 8;    // local states of an automaton that is drawn in full
constexpr std::size_t kMostDrawn = 1000;    // automata
constexpr std::size_t kMostListed = 20000;  // local states whose arcs are spelt out
constexpr std::size_t kMostExits = 12;      // of one local state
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

struct Drawn {
  const csm::Network& network;
  const std::set<std::string_view>& visited;
  std::size_t listed = 0;
};

// The arcs of each visited state that has a choice. Where there is none, the trace itself shows the way.
void write_exits(report::JsonWriter& json, const csm::Automaton& automaton, Drawn& drawn) {
  for (std::uint32_t state = 0; state < automaton.states.size() && drawn.listed < kMostListed; ++state) {
    const std::span<const csm::Arc> arcs = automaton.arcs_of(state);
    if (arcs.size() < 2 || !drawn.visited.contains(automaton.state_name(state))) continue;
    ++drawn.listed;
    json.key(automaton.state_name(state))
        .array(arcs.first(std::min(arcs.size(), kMostExits)), [&](const csm::Arc& arc) {
          int gates = kMostGuardGates;
          json.object([&] {
            json.key("to").text(automaton.state_name(arc.target));
            json.key("guard").text(guard_text(drawn.network, arc.guard, gates));
          });
        });
  }
}

void write_diagram(report::JsonWriter& json, const csm::Automaton& automaton, Drawn& drawn) {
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

  std::set<std::pair<std::uint32_t, std::uint32_t>> edges;
  for (std::uint32_t state = 0; state < automaton.states.size(); ++state) {
    for (const csm::Arc& arc : automaton.arcs_of(state)) edges.emplace(node_of[state], node_of[arc.target]);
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
      json.key("from").number(edge.first);
      json.key("to").number(edge.second);
    });
  });
  json.key("exits").object([&] { write_exits(json, automaton, drawn); });
}

}  // namespace

void write_diagrams(report::JsonWriter& json, const csm::Network& network,
                    std::span<const report::NamedTrace> traces) {
  std::set<std::string_view> visited;
  for (const auto& [name, trace] : traces) visited.insert(trace->texts().begin(), trace->texts().end());
  Drawn drawn{network, visited};
  json.array(
      std::span(network.automata).first(std::min(network.automata.size(), kMostDrawn)),
      [&](const csm::Automaton& automaton) { json.object([&] { write_diagram(json, automaton, drawn); }); });
}

}  // namespace lockstep::html
