#include "frontend/report/graph.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cctype>

#include "frontend/report/escape.hpp"
#include "frontend/report/legend.hpp"

namespace lockstep::report {
namespace {

bool is_invisible(const Drawing& drawing, const Drawing::Arc& arc) {
  return drawing.nodes[arc.from].labels == drawing.nodes[arc.to].labels;
}

std::string node_label(const Trace& states, std::size_t node) {
  const Trace::Step& step = states.steps[node];
  std::string label;
  // Graphviz refuses a quoted string of over 16 KiB, so each line is a string of its own.
  const auto add_line = [&](const std::string& line) {
    label += fmt::format("{}\"{}\\l\"", label.empty() ? "" : " + ", dot_text(line.substr(0, 2000)));
  };
  for (std::size_t i = 0; i < step.values().size(); ++i)
    add_line(fmt::format("{} = {}", states.variables[i], states[step.values()[i]]));
  for (const Text signal : step.signals()) add_line(fmt::format("+{}", states[signal]));
  return label.empty() ? "\"\"" : label;
}

std::string action_into(const Drawing::Node& node) {
  std::string action = "labels_";
  for (const bool label : node.labels) action += label ? '1' : '0';
  return action;
}

// Where no property gives labels, the state's signals take their place. mCRL2 wants an identifier.
std::string action_into_start(const Drawing& drawing, std::size_t start) {
  if (!drawing.nodes[start].labels.empty()) return action_into(drawing.nodes[start]);
  std::string action = "start";
  for (const Text signal : drawing.states.steps[start].signals())
    action.append("_").append(drawing.states[signal]);
  std::replace_if(
      action.begin(), action.end(), [](unsigned char c) { return std::isalnum(c) == 0; }, '_');
  return action.substr(0, 2000);
}

}  // namespace

void write_dot(std::ostream& out, const Drawing& drawing, const std::string& title) {
  const Legend legend(drawing);
  out << "digraph reduced {\n"
      << fmt::format("  graph [labelloc=t, fontname=Helvetica, label=<{}>];\n", legend.table(title))
      << "  node [shape=box, style=\"rounded,filled\", fontname=Helvetica, fontsize=10];\n";
  for (std::size_t i = 0; i < drawing.nodes.size(); ++i) {
    const Drawing::Node& node = drawing.nodes[i];
    out << fmt::format("  s{} [label={}, fillcolor=\"{}\"{}{}];\n", i, node_label(drawing.states, i),
                       legend.fill_of(node), node.skipped ? ", color=grey70, fontcolor=grey60" : "",
                       node.initial ? ", peripheries=2" : "");
  }
  for (const Drawing::Arc& arc : drawing.arcs) {
    out << fmt::format("  s{} -> s{} [style={}{}];\n", arc.from, arc.to,
                       is_invisible(drawing, arc) ? "dashed" : "solid", arc.skipped ? ", color=grey70" : "");
  }
  out << "}\n";
}

void write_aut(std::ostream& out, const Drawing& drawing) {
  std::vector<std::size_t> starts;
  for (std::size_t i = 0; i < drawing.nodes.size(); ++i) {
    if (drawing.nodes[i].initial) starts.push_back(i);
  }
  const std::size_t nodes = drawing.nodes.size();
  out << fmt::format("des (0, {}, {})\n", drawing.arcs.size() + starts.size(), nodes + 1);
  for (const std::size_t start : starts) {
    out << fmt::format("(0, \"{}\", {})\n", action_into_start(drawing, start), start + 1);
  }
  for (const Drawing::Arc& arc : drawing.arcs) {
    out << fmt::format("({}, \"{}\", {})\n", arc.from + 1,
                       is_invisible(drawing, arc) ? "tau" : action_into(drawing.nodes[arc.to]), arc.to + 1);
  }
}

}  // namespace lockstep::report
