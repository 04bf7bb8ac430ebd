#include "engine/portfolio/counting.hpp"

#include "engine/explicit/engine.hpp"
#include "engine/portfolio/scheduler.hpp"
#include "engine/symbolic/sets/engine.hpp"

namespace lockstep {
namespace {

void walk_graph(const Model& model, RunContext& context, Ledger& ledger, ExploreResult& result) {
  std::size_t walks = 0;
  const auto walk = [&](const TransitionSystem& system) {
    if (++walks <= ledger.walks.size()) return ledger.walks[walks - 1];
    result = count_explicitly(system, context);
    if (!result.graph_size.complete) return result.graph_size;
    ledger.walks.push_back(result.graph_size);
    ledger.bytes = result.bytes;
    within_limits([&] { context.checkpoint->write_ledger(); });  // the count stands without it
    return std::exchange(result.graph_size, {});
  };
  if (const auto halted = within_limits(context.options, [&] {
        const Halt& halt = context.supervisor.halt();
        result.graph_size = model.explicit_form(context.options.tuning.unfolding_work, halt)
                                .graph_size(walk, context.ears, halt);
      }))
    std::tie(result.reason, result.limit) = std::pair(halted->what(), halted->limit());
}

}  // namespace

void count_graph(const Model& model, RunContext& context, Ledger& ledger, ExploreResult& result) {
  if (context.options.engine == EngineChoice::explicit_states)
    return walk_graph(model, context, ledger, result);
  const std::shared_ptr<const TransitionSystem> system = model.whole(context.supervisor.halt());
  if (context.options.engine != EngineChoice::automatic)
    return void(result = symbolic::count_with_bdds(*system, context));

  ExploreResult by_sets;
  {
    Scheduler scheduler(context, EngineKind::explicit_states);
    scheduler.add(EngineKind::bdd, [&](RunContext& own) {
      by_sets = symbolic::count_with_bdds(*system, own);
      if (by_sets.graph_size.complete) context.supervisor.abandon_task();
    });
    scheduler.set_lead(Scheduler::Lead::racing);
    walk_graph(model, context, ledger, result);
    scheduler.set_lead(Scheduler::Lead::waiting);
    while (!result.graph_size.complete && !context.supervisor.stopping() && scheduler.wait()) {
    }
    scheduler.rethrow();
  }
  if (result.graph_size.complete) return;
  if (by_sets.graph_size.complete) return void(result = std::move(by_sets));

  // Each may do better with all of the memory.
  const auto tries_again = [&](const ExploreResult& first) {
    context.supervisor.begin_task({});
    return first.limit == Limit::memory && !context.supervisor.stopping();
  };
  if (tries_again(by_sets)) by_sets = symbolic::count_with_bdds(*system, context);
  if (by_sets.graph_size.complete) return void(result = std::move(by_sets));
  if (tries_again(result)) walk_graph(model, context, ledger, result);
}

}  // namespace lockstep
