#include "frontend/cli/simulation.hpp"

#include <fmt/format.h>

#include "frontend/load/load.hpp"
#include "frontend/report/saved.hpp"
#include "frontend/source/diagnostics.hpp"
#include "frontend/source/unicode.hpp"

namespace lockstep::cli {
namespace {

[[noreturn]] void refuse_file(const std::string& path, const std::string& complaint) {
  throw InputError(printable(fmt::format("{}: error: {}", path, complaint)));
}

struct SavedTrace {
  report::NamedTrace named;
  report::Setup setup;
  std::vector<std::string> others;
};

// The trace of that name, or else that of the first property that fails, or else the first.
SavedTrace saved_trace(const std::string& path, std::string name) {
  const std::vector<report::CheckReport> reports = report::read_saved_file(path);
  for (const report::CheckReport& report : reports) {
    for (const PropertyResult& property : report.result.properties) {
      if (name.empty() && property.trace && property.verdict == Verdict::fails) name = property.name;
    }
  }
  SavedTrace found;
  for (const report::CheckReport& report : reports) {
    for (const report::NamedTrace& each : report::traces_of(report.result)) {
      if (name.empty()) name = each.name;
      if (each.name != name) {
        found.others.push_back(each.name);
      } else if (!found.named.trace) {
        found.named = each;
        found.setup = report.setup;
      }
    }
  }
  if (found.named.trace) return found;
  if (found.others.empty()) refuse_file(path, "this result has no trace");
  const std::string hint = report::hint_for(name, found.others);
  refuse_file(path, fmt::format("this result has no trace {}{}", quote(name),
                                hint.empty() ? "; its first is " + quote(found.others[0]) : hint));
}

}  // namespace

std::vector<std::string> Expression::values(const Segment& segment) const {
  const Trace trace = segment.describe(*driver_);
  if (!trace.steps.empty() && (trace.defines.empty() || trace.defines.back() != text_))
    throw std::logic_error("the model was read without the expression to evaluate");
  std::vector<std::string> values;
  for (const Trace::Step& step : trace.steps) values.emplace_back(trace[step.defines().back()]);
  return values;
}

Simulation::Simulation(Session& session)
    : session_(session),
      constants_(session.arguments().read.constants),
      model_(session.load_model(constants_)),
      watchdog_(session.watch()),
      ears_(session.options().ears.value_or(model_->default_ears)) {
  session.show_warnings(*model_);
  walk_ = start_walk(*model_, ears_);
}

std::unique_ptr<Walk> Simulation::start_walk(const Model& model, Ears ears) const {
  if (const std::unique_ptr<FaultAnalysis> analysis = model.analyse_faults()) {
    if (const auto message = analysis->at_start(halt())) throw ModelFault(*message);
  }
  return std::make_unique<Walk>(model, ears, halt());
}

std::unique_ptr<Model> Simulation::read_again(const Constants& constants, std::vector<std::string> watches) {
  ReadOptions read = session_.arguments().read;
  read.constants = constants;
  read.watches = std::move(watches);
  read.halt = &halt();
  const std::string& name = session_.setup().model;
  return lockstep::load(name, session_.model_bytes(), format_of(name, session_.arguments().format), read);
}

Simulation::Loaded Simulation::load(const std::string& path, const std::string& name) {
  SavedTrace saved = saved_trace(path, name);
  const Trace& trace = *saved.named.trace;
  Constants constants = session_.arguments().read.constants;
  constants.insert(saved.setup.constants.begin(), saved.setup.constants.end());
  std::shared_ptr<const Model> model = constants == constants_ ? model_ : read_again(constants, {});

  // A property that counts ticks has ears in its trace even if the model drops them.
  if (const std::optional<std::string> objection = model->reject(trace, Ears::keep, halt()))
    refuse_file(path, fmt::format("{} is no path of this model: {}", quote(saved.named.name), *objection));
  const Ears ears = session_.options().ears.value_or(saved.setup.ears.value_or(model->default_ears));
  walk_ = start_walk(*model, ears);
  walk_->follow(trace);
  ears_ = ears;
  model_ = std::move(model);
  constants_ = std::move(constants);
  expression_.reset();
  return {saved.named.name, trace.steps.size(), trace.loop, std::move(saved.others)};
}

const Expression& Simulation::expression(const std::string& text) {
  if (expression_ && expression_->text() == text) return *expression_;
  expression_.reset();
  Expression fresh(text, read_again(constants_, {text}), halt());
  if (fresh.system().bits() != model_->whole(halt())->bits())
    refuse_file(session_.setup().model,
                "the model has changed since it was read; start again to evaluate expressions");
  return expression_.emplace(std::move(fresh));
}

std::optional<ModelFault> Simulation::fault() {
  if (!walk_->fault()) return std::nullopt;
  const std::unique_ptr<FaultAnalysis> analysis = model_->analyse_faults();
  if (!analysis) return walk_->fault();
  const SharedTrace walked = share(walk_->describe());
  return ModelFault(analysis->after(*walked, false, halt()), walked);
}

// Set inputs may leave nothing but an ear, and a loaded trace may have some.
SharedTrace Simulation::conclude() {
  SharedTrace trace = share(walk_->describe());
  const bool needs_ears =
      ears_ == Ears::drop && walk_->repeats_a_state() && model_->reject(*trace, Ears::drop, halt());
  session_.setup().constants = constants_;
  session_.setup().ears = needs_ears ? Ears::keep : ears_;
  return trace;
}

}  // namespace lockstep::cli
