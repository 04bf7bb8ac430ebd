#include "engine/verify.hpp"

#include <map>

#include "engine/portfolio/counting.hpp"
#include "engine/portfolio/cross_check.hpp"
#include "engine/portfolio/faults.hpp"
#include "engine/portfolio/portfolio.hpp"
#include "engine/run/cluster.hpp"

namespace lockstep {
namespace {

Ledger ledger_for(const Model& model, std::span<const Property> properties, const Options& options) {
  // The results are the least that a run returns, so without room for them it cannot begin.
  Halt halt;
  halt.set_memory_cap(options.memory);
  halt.require_room(properties.size() * (sizeof(Ledger::Entry) + sizeof(PropertyResult) + 200));

  Ledger ledger;
  ledger.entries.reserve(properties.size());
  for (const Property& property : properties) {
    PropertyResult& result = ledger.entries.emplace_back().result;
    result.name = property.name;
    result.line = property.line;
    result.formula = property.text;
    result.reading = property.reading;
    result.reduction = "none";
  }
  for (const Warning& warning : model.warnings) ledger.warn(warning);
  return ledger;
}

// What has failed so far fails without the faulty steps too, so only the rest is asked again.
void check_without_faults(const FaultAnalysis& analysis, std::span<const Property> properties,
                          RunContext& context, Ledger& ledger) {
  const Model& remainder = analysis.remainder();
  std::map<std::string_view, const Property*> by_name;
  for (const Property& property : remainder.properties) by_name[property.name] = &property;
  std::vector<Property> restated;
  for (const Property& property : properties) restated.push_back(*by_name.at(property.name));

  context.checkpoint = nullptr;
  Portfolio portfolio(remainder, restated, context, ledger);
  portfolio.trust_only_failures();
  portfolio.run();
}

void check_into(const Model& model, std::span<const Property> properties, const Options& options,
                Ledger& ledger, std::optional<FaultReport>& fault) {
  const auto start = RunContext::Clock::now();
  RunContext context(options, model.default_ears);
  Checkpoint checkpoint(options, identity_of(model, properties, context.ears, options), ledger,
                        context.supervisor.halt());
  context.checkpoint = &checkpoint;

  std::unique_ptr<FaultAnalysis> analysis;
  try {
    Portfolio portfolio(model, properties, context, ledger);
    portfolio.run();
    if (portfolio.searched_all_states() || !model.may_fault(context.supervisor.halt())) return;
    analysis = model.analyse_faults();
    fault = seek_fault(*analysis, context,
                       std::chrono::duration<double>(RunContext::Clock::now() - start).count());
  } catch (const ModelFault& met) {
    fault = {met.what(), nullptr};
    if (!(analysis = model.analyse_faults())) throw;
    context.supervisor.forget_shortage();
    fault = trace_fault(*analysis, met, context);
  }
  if (!fault) return;
  if (options.on_fault) options.on_fault(*fault);
  check_without_faults(*analysis, properties, context, ledger);
}

// To the engines, the ledger and a checkpoint, a cover is the invariant that it is never reached.
PropertyResult as_reported(PropertyResult result, const Property& property) {
  if (!property.is_cover || result.verdict == Verdict::unknown) return result;
  const bool reached = result.verdict == Verdict::fails;
  result.verdict = reached ? Verdict::holds : Verdict::fails;
  if (!reached) result.remark = "no run reaches this cover";
  return result;
}

}  // namespace

CheckResult check(const Model& model, std::span<const Property> properties, const Options& options) {
  Options reporting = options;
  if (options.on_verdict) {
    reporting.on_verdict = [&](std::size_t index, const PropertyResult& own) {
      options.on_verdict(index, as_reported(own, properties[index]));
    };
  }
  Ledger ledger = ledger_for(model, properties, options);
  CheckResult result;
  result.properties.resize(properties.size());  // now, as a run that meets the cap leaves no room for them
  const std::optional<Halted> halted =
      within_limits(options, [&] { check_into(model, properties, reporting, ledger, result.fault); });

  const Halted cause = halted.value_or(Halted(Limit::memory));
  const bool rank_failed =
      options.cluster != nullptr && cause.limit() != Limit::time && cause.limit() != Limit::interrupt;
  const std::string untried =
      (rank_failed ? "not tried, as the job had ended; --property checks it alone. The cause was: " : "") +
      std::string(cause.what());
  result.warnings = ledger.warnings();
  result.bytes = ledger.bytes;
  for (std::size_t i = 0; i < properties.size(); ++i) {
    Ledger::Entry& entry = ledger.entries[i];
    if (entry.stage == Ledger::Stage::open) entry.result.reason = untried;
    result.properties[i] = std::move(entry.result);
    result.properties[i].counts_ticks = properties[i].counts_ticks;
  }
  if (options.cross_check && !result.fault && (options.cluster == nullptr || options.cluster->rank() == 0)) {
    Options alone = options;
    alone.cluster = nullptr;
    within_limits([&] { cross_check(model, properties, alone, result.properties); });
  }
  for (std::size_t i = 0; i < properties.size(); ++i)
    result.properties[i] = as_reported(std::move(result.properties[i]), properties[i]);
  return result;
}

void rethrow_with_trace(const Model& model, const ModelFault& met, const Options& options) {
  FaultReport report{met.what(), met.trace};
  within_limits([&] {
    const std::unique_ptr<FaultAnalysis> analysis = model.analyse_faults();
    if (analysis) report = trace_fault(*analysis, met, RunContext(options, model.default_ears));
  });
  throw ModelFault(report.message, report.trace);
}

ExploreResult explore(const Model& model, const Options& options) try {
  ExploreResult result;
  const std::optional<Halted> halted = within_limits(options, [&] {
    RunContext context(options, model.default_ears);
    Ledger ledger;
    Checkpoint checkpoint(options, identity_of(model, context.ears), ledger, context.supervisor.halt());
    context.checkpoint = &checkpoint;
    if (checkpoint.saved_search() == nullptr) checkpoint.write_ledger();
    result.bytes = ledger.bytes;

    count_graph(model, context, ledger, result);
  });
  if (halted) result.reason = halted->what();
  return result;
} catch (const ModelFault& met) {
  rethrow_with_trace(model, met, options);
}

}  // namespace lockstep
