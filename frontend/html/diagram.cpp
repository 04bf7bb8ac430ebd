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

struct DiagramNode {
  std::string name;
  std::uint32_t size;
};

struct Drawn {
  const std::set<std::string_view>& visited;
  std::size_t listed = 0;
};

// The arcs of a local state, as they were written.
void write_arcs(report::JsonWriter& json, const csm::Automaton& automaton, const csm::Family& family,
                std::uint32_t state) {
  const std::span<const csm::Arc> arcs = automaton.arcs_of(state);
  json.array(arcs.first(std::min(arcs.size(), kMostExits)), [&](const csm::Arc& arc) {
    const std::uint8_t origin = automaton.origins[&arc - automaton.arcs.data()];
    const csm::ArcText text = origin == UINT8_MAX ? csm::ArcText{false, "...", {}} : (*family.texts)[origin];
    json.object([&] {
      json.key("to").text(automaton.state_name(arc.target));
      json.key("guard").text(text.guard);
      if (text.after_else) json.key("after_else").boolean(true);
      if (!text.assignments.empty()) json.key("assignments").text(text.assignments);
    });
  });
}

void write_exits(report::JsonWriter& json, const csm::Automaton& automaton, Drawn& drawn) {
  for (const csm::Family& family : automaton.families) {
    for (std::uint32_t state = family.first; state < family.first + family.size; ++state) {
      if (drawn.listed == kMostListed) return;
      const std::string name = automaton.state_name(state);
      // The one arc of a state in a long family says no more than the trace does.
      if (!drawn.visited.contains(name) ||
          (automaton.arcs_of(state).size() < 2 && family.size > kMostUnfolded))
        continue;
      ++drawn.listed;
      write_arcs(json.key(name), automaton, family, state);
    }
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
  Drawn drawn{visited};
  json.array(
      std::span(network.automata).first(std::min(network.automata.size(), kMostDrawn)),
      [&](const csm::Automaton& automaton) { json.object([&] { write_diagram(json, automaton, drawn); }); });
}

}  // namespace lockstep::html
