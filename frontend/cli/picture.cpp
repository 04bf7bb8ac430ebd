// Graphviz's layout in layers reads best, but it makes a node for each layer that an arc crosses, and its
// time grows steeply with those: a counter of 90 states that can be reset takes 6 s. So such graphs are laid
// out by forces instead, whose time follows the size. docs/limits.md has the measurements.
#include "frontend/cli/picture.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <csignal>
#include <sstream>

#include "frontend/host/process.hpp"
#include "frontend/report/graph.hpp"
#include "frontend/source/source.hpp"

namespace lockstep::cli {
namespace {

constexpr std::size_t kMostPicturedStates = 3000;
constexpr std::size_t kMostPicturedArcs = 10'000;
constexpr std::size_t kMostPicturedLines = 100'000;  // of text, in all states together
constexpr std::size_t kMostLayerCost = 1500;

void require_at_most(std::size_t most, std::size_t count, std::string_view noun) {
  if (count <= most) return;
  throw Halted(Limit::capacity,
               fmt::format("the graph has {}, over the limit of {} for SVG; make the model smaller with -D, "
                           "or write .dot or .aut",
                           report::show_count(count, noun), report::show_count(most)));
}

// The states in the reverse of the order in which a depth-first search finishes them. Graphviz turns round
// the arcs that lead backwards in it.
std::vector<std::size_t> depth_first_order(const Drawing& drawing) {
  std::vector<std::vector<std::size_t>> unvisited(drawing.nodes.size());  // successors, the first last
  for (auto arc = drawing.arcs.rbegin(); arc != drawing.arcs.rend(); ++arc)
    unvisited[arc->from].push_back(arc->to);
  std::vector<bool> seen(drawing.nodes.size());
  std::vector<std::size_t> order;
  std::vector<std::size_t> path;
  const auto enter = [&](std::size_t node) {
    if (!seen[node]) path.push_back(node);
    seen[node] = true;
  };
  for (std::size_t root = 0; root < seen.size(); ++root) {
    for (enter(root); !path.empty();) {
      std::vector<std::size_t>& successors = unvisited[path.back()];
      if (successors.empty()) {
        order.push_back(path.back());
        path.pop_back();
      } else {
        enter(successors.back());
        successors.pop_back();
      }
    }
  }
  std::ranges::reverse(order);
  return order;
}

// Whether the layers that the arcs span are at most kMostLayerCost more than in a tree.
bool suits_layers(const Drawing& drawing) {
  const std::vector<std::size_t> order = depth_first_order(drawing);
  std::vector<std::size_t> place(order.size());
  for (std::size_t i = 0; i < order.size(); ++i) place[order[i]] = i;
  std::vector<std::pair<std::size_t, std::size_t>> forward;
  for (const Drawing::Arc& arc : drawing.arcs) {
    if (arc.from != arc.to) forward.emplace_back(std::minmax(place[arc.from], place[arc.to]));
  }
  std::ranges::sort(forward);
  std::vector<std::size_t> layer(order.size());
  for (const auto& [from, to] : forward) layer[to] = std::max(layer[to], layer[from] + 1);
  std::size_t spanned = 0;
  for (const auto& [from, to] : forward) spanned += layer[to] - layer[from];
  return spanned <= order.size() + kMostLayerCost;
}

}  // namespace

std::string picture_of(Session& session, const Drawing& drawing, const std::string& title) {
  std::size_t lines = 0;
  for (const Trace::Step& state : drawing.states.steps)
    lines += state.values().size() + state.signals().size();
  require_at_most(kMostPicturedStates, drawing.nodes.size(), "state");
  require_at_most(kMostPicturedArcs, drawing.arcs.size(), "arc");
  require_at_most(kMostPicturedLines, lines, "text line");

  std::vector<std::string> command{"dot", "-Tsvg"};
  if (!suits_layers(drawing))
    command.insert(command.end(), {"-Ksfdp", "-Goverlap=prism", "-Gsep=+16", "-Goutputorder=edgesfirst"});
  std::ostringstream dot;
  report::write_dot(dot, drawing, title);
  const host::Watchdog watchdog = session.watch();
  const auto halted = [&] { return watchdog.halt().raised() != Limit::none; };
  const host::Ended ended = host::run({command, dot.str(), halted, SIGKILL});
  if (ended.signal == SIGINT) throw Halted(Limit::interrupt);
  watchdog.halt().poll();
  if (ended.status == host::Ended::kNotStarted) {
    throw InputError("lockstep: error: SVG needs Graphviz's `dot` on PATH; install graphviz, or write .dot");
  }
  if (ended.status != 0 || ended.signal != 0) {
    throw Halted(Limit::capacity, "Graphviz could not draw this graph; write .dot or .aut instead");
  }
  return ended.output;
}

}  // namespace lockstep::cli
