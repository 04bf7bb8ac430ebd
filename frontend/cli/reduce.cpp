// `lockstep reduce`.
#include <algorithm>
#include <sstream>

#include "engine/verify.hpp"
#include "frontend/cli/commands.hpp"
#include "frontend/cli/picture.hpp"
#include "frontend/cli/progress.hpp"
#include "frontend/load/load.hpp"
#include "frontend/report/graph.hpp"
#include "frontend/source/unicode.hpp"

namespace lockstep::cli {
namespace {

std::string title_of(const std::string& model, const std::vector<Property>& properties) {
  std::string title = model;
  for (const Property& property : properties)
    title += (&property == properties.data() ? ": " : ", ") + property.name;
  return title;
}

}  // namespace

Status run_reduce(Session& session) {
  const Arguments& arguments = session.arguments();
  const std::unique_ptr<Model> model = session.load_model();
  session.show_warnings(*model);
  const std::vector<Property> properties =
      select_properties(*model, session.setup().model, arguments.properties);
  const Drawing drawing = draw(*model, properties, ProgressLine(session.options()).options(), arguments.draw);

  const std::string title = title_of(session.setup().model, properties);
  const std::string picture = arguments.graph_format == "svg" ? picture_of(session, drawing, title) : "";
  const auto write = [&](std::ostream& out) {
    if (arguments.graph_format == "dot") report::write_dot(out, drawing, title);
    if (arguments.graph_format == "aut") report::write_aut(out, drawing);
    out << picture;
  };
  session.write_file(arguments.graph, write);

  const auto preserved = [](const auto& parts) {
    return static_cast<std::size_t>(
        std::count_if(parts.begin(), parts.end(), [](auto& p) { return !p.skipped; }));
  };
  const std::size_t states = preserved(drawing.nodes);
  const std::size_t arcs = preserved(drawing.arcs);
  const auto members = [&](report::JsonWriter& json) {
    json.line().key("complete").boolean(true);
    json.key("states").number(states);
    json.key("arcs").number(arcs);
    if (arguments.draw.show_skipped) json.key("skipped_states").number(drawing.nodes.size() - states);
    json.key("reduction").text(drawing.reduction);
    json.key("reason").text(drawing.reason);
    if (!arguments.graph.empty()) return;
    std::ostringstream graph;
    write(graph);
    json.line().key("graph").text(graph.str());
  };
  session.print(members, [&](std::ostream& out) {
    out << report::show_count(states, "state") << " and " << report::show_count(arcs, "arc");
    if (arguments.draw.show_skipped)
      out << ", " << report::show_count(drawing.nodes.size() - states) << " skipped";
    out << "; rule: " << printable(drawing.reduction) << '\n' << printable(drawing.reason) << '\n';
  });
  return Status::success;
}

}  // namespace lockstep::cli
