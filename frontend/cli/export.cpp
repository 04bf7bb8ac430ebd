// `lockstep export`.
#include <iostream>
#include <sstream>

#include "frontend/cli/commands.hpp"
#include "frontend/export/write.hpp"
#include "frontend/load/load.hpp"

namespace lockstep::cli {

Status run_export(Session& session) {
  const Arguments& arguments = session.arguments();
  const std::unique_ptr<Model> model = session.load_model();
  session.show_warnings(*model);
  const std::vector<Property> properties =
      select_properties(*model, session.setup().model, arguments.properties);
  const bool smv = arguments.graph_format == "smv";
  ExportedCircuit circuit =
      (smv ? export_with_formulas : export_with_monitors)(*model, properties, session.options());
  exporting::omit_long_formulas(circuit);
  for (const std::string& omission : circuit.omissions)
    report::write_warning(std::cerr, {"model", "left out " + omission}, {});

  const auto write = [&](std::ostream& out) {
    smv ? exporting::write_smv(out, circuit)
        : exporting::write_aiger(out, circuit, arguments.graph_format == "aig");
  };
  session.write_file(arguments.graph, write);
  const auto members = [&](report::JsonWriter& json) {
    json.line().key("complete").boolean(true);
    json.key("latches").number(circuit.gates.latches.size());
    json.key("properties").array(circuit.claims, [&](const ExportedCircuit::Claim& claim) {
      json.text(claim.name);
    });
    json.key("left_out").array(circuit.omissions, [&](const std::string& omission) { json.text(omission); });
    if (!arguments.graph.empty()) return;
    std::ostringstream text;
    write(text);
    json.line().key("text").text(text.str());
  };
  session.print(members, [&](std::ostream& out) {
    out << report::show_count(circuit.gates.latches.size(), "bit")
        << " of state; properties written: " << circuit.claims.size()
        << ", left out: " << circuit.omissions.size() << '\n';
  });
  return Status::success;
}

}  // namespace lockstep::cli
