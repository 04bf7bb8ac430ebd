// `lockstep check` and `lockstep explore`.
#include <utility>

#include "engine/verify.hpp"
#include "frontend/aiger/witness.hpp"
#include "frontend/cli/commands.hpp"
#include "frontend/cli/outputs.hpp"
#include "frontend/cli/progress.hpp"
#include "frontend/cli/verdict_printer.hpp"
#include "frontend/html/page.hpp"
#include "frontend/load/load.hpp"
#include "frontend/report/json.hpp"
#include "frontend/report/junit.hpp"
#include "frontend/report/vcd.hpp"
#include "frontend/source/source.hpp"

namespace lockstep::cli {
namespace {

// `model` is null if it could not be read in time.
Status deliver_check(Session& session, VerdictPrinter& printer, const Model* model, CheckResult result,
                     const std::string& stopped) {
  const Arguments& arguments = session.arguments();
  report::CheckReport outcome{session.setup(), std::move(result), stopped, session.usage()};
  session.write_file(arguments.vcd,
                     [&](auto& out) { report::write_vcd(out, report::traces_of(outcome.result)); });
  session.write_file(arguments.html, [&](auto& out) { html::write_page(out, outcome, {}, model); });
  session.write_file(arguments.witness, [&](auto& out) {
    if (model != nullptr) aiger::write_witness(out, *model, outcome.result);
  });
  session.write_file(arguments.junit,
                     [&](auto& out) { report::write_junit(out, outcome, arguments.traces); });
  outcome.usage = session.usage();
  session.print([&](auto& json) { report::add_check(json, outcome); },
                [&](auto&) { printer.finish(outcome); });
  if (outcome.result.fault) {
    printer.add(*outcome.result.fault);
    return Status::bad_input;
  }
  return status_of(report::overall(outcome));
}

Status deliver_explore(Session& session, const ExploreResult& result) {
  session.print([&](auto& json) { report::add_explore(json, result); },
                [&](auto& out) { report::write_explore(out, result, session.usage()); });
  return result.graph_size.complete ? Status::success : Status::undecided;
}

}  // namespace

Status run_check(Session& session) {
  const Arguments& arguments = session.arguments();
  if (!arguments.witness.empty() && format_of(arguments.model, arguments.format) != Format::aiger) {
    throw InputError(
        "lockstep: error: --witness is for AIGER models; --vcd and --json save the traces of any model");
  }
  const std::unique_ptr<Model> model = session.load_model();
  if (!arguments.traces.selection.rules().empty()) {
    const host::Watchdog watchdog = session.watch();
    vet_selection(arguments, *model->whole(watchdog.halt())->driver(watchdog.halt()));
  }
  std::vector<Property> chosen;
  if (!arguments.properties.empty())
    chosen = select_properties(*model, session.setup().model, arguments.properties);
  const std::span<const Property> properties = arguments.properties.empty() ? model->properties : chosen;
  VerdictPrinter printer(session);
  CheckResult result = check(*model, properties, printer.watch());
  std::uint64_t stored = 0;
  for (const PropertyResult& each : result.properties) stored = std::max(stored, each.cost.states_stored);
  session.await_other_ranks(stored);
  if (properties.empty()) {
    result.warnings.push_back(
        {"model", "the model has no properties, so nothing was checked; add one, or give --formula", {}});
  }
  return deliver_check(session, printer, model.get(), std::move(result), "");
}

Status stop_check(Session& session, const std::string& reason) {
  VerdictPrinter printer(session);
  return deliver_check(session, printer, nullptr, {}, reason);
}

Status run_explore(Session& session) {
  const std::unique_ptr<Model> model = session.load_model();
  if (session.arguments().side_of.empty()) session.show_warnings(*model);
  const ExploreResult result = explore(*model, ProgressLine(session.options()).options());
  session.await_other_ranks(result.graph_size.states);
  return deliver_explore(session, result);
}

Status stop_explore(Session& session, const std::string& reason) {
  return deliver_explore(session, {{}, reason, {}});
}

}  // namespace lockstep::cli
