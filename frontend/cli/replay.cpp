// `lockstep replay`.
#include <fmt/core.h>

#include <filesystem>
#include <iostream>
#include <set>

#include "frontend/cli/commands.hpp"
#include "frontend/report/saved.hpp"
#include "frontend/source/source.hpp"
#include "frontend/source/unicode.hpp"

namespace lockstep::cli {
namespace {

struct Replayed {
  std::string name;
  std::size_t steps;
  std::optional<std::string> objection;
};

std::vector<report::CheckReport> read_result(Session& session) {
  const std::string& path = session.arguments().result;
  const host::Watchdog watchdog = session.watch();
  return path == "-" ? report::read_saved(std::cin, "<stdin>") : report::read_saved_file(path);
}

// Of the properties that were decided with ears kept, whatever the run did with them.
std::set<std::string> names_with_ears(const CheckResult& result) {
  std::set<std::string> names;
  for (const PropertyResult& property : result.properties) {
    if (property.counts_ticks) names.insert(property.name);
  }
  return names;
}

std::optional<std::string> objection_to(const Trace& trace, const Model& model, Ears ears, const Halt& halt) {
  if (trace.steps.empty()) return "it has no steps";
  if (trace.loop && *trace.loop >= trace.steps.size()) return "its loop goes to a step that it does not have";
  return model.reject(trace, ears, halt);
}

}  // namespace

Status run_replay(Session& session) {
  std::vector<Replayed> replayed;
  for (const report::CheckReport& saved : read_result(session)) {
    // The command line overrides what the result records.
    std::map<std::string, std::int64_t> constants = session.setup().constants;
    constants.insert(saved.setup.constants.begin(), saved.setup.constants.end());
    const std::unique_ptr<Model> model = session.load_model(constants);
    const Ears ears = session.options().ears.value_or(saved.setup.ears.value_or(model->default_ears));
    const host::Watchdog watchdog = session.watch();
    const std::set<std::string> with_ears = names_with_ears(saved.result);
    for (const auto& [name, trace] : report::traces_of(saved.result)) {
      const Ears own = with_ears.contains(name.substr(0, name.find('.'))) ? Ears::keep : ears;
      replayed.push_back({name, trace->steps.size(), objection_to(*trace, *model, own, watchdog.halt())});
    }
  }

  const bool accepted =
      std::none_of(replayed.begin(), replayed.end(), [](auto& r) { return r.objection.has_value(); });
  const auto members = [&](report::JsonWriter& json) {
    json.line().key("accepted").boolean(accepted);
    json.key("traces").array(replayed, [&](const Replayed& trace) {
      json.line().object([&] {
        json.key("name").text(trace.name);
        json.key("length").number(trace.steps);
        json.key("accepted").boolean(!trace.objection);
        if (trace.objection) json.key("reason").text(*trace.objection);
      });
    });
  };
  session.print(members, [&](std::ostream& out) {
    if (replayed.empty()) out << "The result has no traces.\n";
    for (const auto& [name, steps, objection] : replayed) {
      out << printable(objection ? fmt::format("{}: rejected: {}", name, *objection)
                                 : fmt::format("{}: a path of the model, {}", name,
                                               report::show_count(steps, "step")))
          << '\n';
    }
  });
  return accepted ? Status::success : Status::failure;
}

}  // namespace lockstep::cli
