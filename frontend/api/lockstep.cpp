// Translates between the public types and the engine's.
#include "frontend/api/lockstep/lockstep.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "engine/verify.hpp"
#include "frontend/api/supplied.hpp"
#include "frontend/host/resources.hpp"
#include "frontend/load/load.hpp"
#include "frontend/report/report.hpp"
#include "frontend/source/source.hpp"

namespace lockstep::api {
namespace {

// The public enumerations repeat the engine's, value for value.
template <class Public, class Own>
constexpr bool same_value(Public a, Own b) {
  return static_cast<int>(a) == static_cast<int>(b);
}
static_assert(same_value(Verdict::holds, lockstep::Verdict::holds) &&
              same_value(Verdict::fails, lockstep::Verdict::fails) &&
              same_value(Reduce::none, lockstep::Reduce::none) &&
              same_value(Reduce::paper, lockstep::Reduce::paper) &&
              same_value(Reduce::paper_offline, lockstep::Reduce::paper_offline) &&
              same_value(Engine::bdd, EngineChoice::bdd) && same_value(Engine::sat, EngineChoice::sat) &&
              same_value(Fairness::strong, lockstep::Fairness::strong) &&
              same_value(Ears::keep, lockstep::Ears::keep));

auto with_public_errors(const auto& work) {
  try {
    return work();
  } catch (const InputError& error) {
    throw Error(error.what());
  } catch (const ModelFault& fault) {
    throw Error(fault.what());
  } catch (const Halted& halted) {  // only a reader lets one out
    throw Error(halted.what());
  }
}

lockstep::Options engine_options(const Options& given, bool has_gates) {
  using Clock = std::chrono::steady_clock;
  lockstep::Options options = host::default_options();
  options.reduce = static_cast<lockstep::Reduce>(given.reduce);
  const Engine engine =
      given.engine.value_or(given.reduce == Reduce::automatic ? Engine::automatic : Engine::explicit_states);
  options.engine = has_gates ? static_cast<EngineChoice>(engine) : EngineChoice::explicit_states;
  options.cross_check = given.cross_check;
  options.fairness = static_cast<lockstep::Fairness>(given.fairness);
  if (given.ears) options.ears = static_cast<lockstep::Ears>(*given.ears);
  options.threads = std::max(1U, given.threads.value_or(options.threads));
  options.memory = given.memory.value_or(options.memory);
  if (!given.spill_dir.empty()) options.spill_dir = given.spill_dir;
  if (given.timeout) options.deadline = host::deadline_after(Clock::now(), *given.timeout);
  options.interrupt = given.cancel;
  if (given.progress) {
    options.progress = [&given](const lockstep::Progress& now) {
      given.progress(
          {now.task, now.phase, now.states_stored, now.states_expanded, now.resident_bytes, now.rivals});
    };
  }
  return options;
}

std::optional<Trace> public_trace(const SharedTrace& own) {
  if (!own) return std::nullopt;
  Trace trace{{}, own->loop};
  for (const lockstep::Trace::Step& own_step : own->steps) {
    Step& step = trace.steps.emplace_back();
    for (std::size_t i = 0; i < own_step.values().size(); ++i)
      step.state[own->variables[i]] = (*own)[own_step.values()[i]];
    for (const Text signal : own_step.signals()) step.signals.emplace_back((*own)[signal]);
    for (const Text input : own_step.inputs()) step.inputs.emplace_back((*own)[input]);
    for (std::size_t i = 0; i < own->defines.size(); ++i) {
      const std::string_view value = (*own)[own_step.defines()[i]];
      if (!value.empty()) step.defines[own->defines[i]] = value;
    }
  }
  return trace;
}

}  // namespace

std::map<std::string, std::string> System::describe(State state) const {
  std::string number = fmt::format("{:#x}", state.back());
  for (auto word = state.rbegin() + 1; word != state.rend(); ++word) number += fmt::format("{:016x}", *word);
  return {{"state", number}};
}

struct Model::Parts {
  std::string name;
  std::shared_ptr<const lockstep::Model> model;
  bool has_gates = true;
};

Model::Model(std::shared_ptr<const Parts> parts) : parts_(std::move(parts)) {}

Model Model::load(const std::filesystem::path& file, const LoadOptions& options) {
  return parse(with_public_errors([&] { return read_bytes(file); }), file, options);
}

Model Model::parse(std::string_view bytes, const std::string& name, const LoadOptions& options) {
  return with_public_errors([&] {
    const ReadOptions read{.constants = options.constants,
                           .formulas = options.formulas,
                           .encoding = options.encoding,
                           .top = options.top,
                           .further_files = options.further_files,
                           .preprocess = options.preprocess};
    return Model(std::make_shared<Parts>(
        Parts{name, lockstep::load(name, bytes, format_of(name, options.format), read)}));
  });
}

Model Model::from_system(std::shared_ptr<const System> system, const std::vector<Property>& properties,
                         const std::vector<std::string>& fair) {
  return with_public_errors([&] {
    return Model(std::make_shared<Parts>(
        Parts{"<system>", supplied_model(std::move(system), properties, fair), false}));
  });
}

std::vector<Property> Model::properties() const {
  std::vector<Property> list;
  for (const lockstep::Property& property : parts_->model->properties)
    list.push_back({property.name, property.text});
  return list;
}

Result Model::check(const Options& options) const {
  report::CheckReport own;
  own.result = with_public_errors([&] {
    const lockstep::Model& model = *parts_->model;
    return lockstep::check(model, select_properties(model, parts_->name, options.properties),
                           engine_options(options, parts_->has_gates));
  });
  if (own.result.fault) throw Error(own.result.fault->message);

  Result result{static_cast<Verdict>(report::overall(own)), {}, {}};
  for (const lockstep::PropertyResult& p : own.result.properties) {
    result.properties.push_back({p.name, p.formula, static_cast<Verdict>(p.verdict), p.reduction, p.reason,
                                 p.cost.states_stored, public_trace(p.trace), std::string(name_of(p.engine)),
                                 p.value});
  }
  for (const lockstep::Warning& w : own.result.warnings)
    result.warnings.push_back({w.kind, w.message, public_trace(w.trace)});
  return result;
}

Counts Model::explore(const Options& options) const {
  if (options.engine == Engine::sat) throw Error("the SAT engines cannot count states");
  const ExploreResult own = with_public_errors(
      [&] { return lockstep::explore(*parts_->model, engine_options(options, parts_->has_gates)); });
  return {own.graph_size.complete,        own.reason,
          own.graph_size.states,          own.graph_size.arcs,
          own.graph_size.depth,           own.exact_size().states.decimal(),
          own.exact_size().arcs.decimal()};
}

}  // namespace lockstep::api
