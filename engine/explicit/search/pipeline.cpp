#include "engine/explicit/search/pipeline.hpp"

#include "engine/model/model.hpp"
#include "engine/tuning.hpp"

namespace lockstep {
namespace {

bool follows_paper(Rule rule) { return rule == Rule::paper_trace || rule == Rule::paper_branching; }

// Enough shards that workers seldom meet and that one shard is a small part of the memory, but none so small
// that the keys could not fill it.
VisitedSet::Config set_config(const Workspace& workspace, const SearchConfig& config) {
  const std::size_t bits = config.system->bits();
  const auto wanted = std::max<std::size_t>(8, std::bit_width(workspace.pool.size() * 16 - 1));
  VisitedSet::Config set;
  set.shard_bits = workspace.tuning.shard_bits.value_or(std::min(wanted, bits > 14 ? bits - 14 : 0));
  set.threads = workspace.pool.size();
  set.may_spill = config.keep != Keep::arcs;
  set.allowance = workspace.tuning.state_bytes;
  return set;
}

// A checkpoint holds no history.
bool starts_with_parents(const Workspace& workspace, const SearchConfig& config) {
  const bool saved = !workspace.options.checkpoint_dir.empty() || !workspace.options.resume_dir.empty();
  return config.keep == Keep::parents || (config.goals != 0 && !saved);
}

}  // namespace

Pipeline::Pipeline(Workspace& place, const SearchConfig& task, bool compressed)
    : workspace(place),
      config(task),
      store(place.budget, place.file, set_config(place, task), task.system->bits(), compressed,
            starts_with_parents(place, task)),
      worklist(place.block_store(Purpose::worklist, place.tuning.queue_bytes, threshold::kWorklistShare),
               store.key_bits, place.pool.size()),
      initial(place.meter(Purpose::states)),
      reduction(task.reduction) {
  const Tuning& tuning = place.tuning;
  if (starts_with_parents(place, task)) {
    const std::uint64_t allowance =
        std::min<std::uint64_t>(threshold::kHistoryBytes, place.budget.limit() / 8);
    history.emplace(
        BlockStore(place.budget, place.file, Purpose::scratch, tuning.queue_bytes.value_or(allowance)),
        store.key_bits, task.keep == Keep::parents ? UINT64_MAX : tuning.brief_history);
  }
  if (task.keep == Keep::arcs) {
    arcs.emplace(place.budget, place.block_store(Purpose::arcs, tuning.arc_bytes, threshold::kArcShare),
                 store.key_bits, tuning.long_list,
                 tuning.recompute_arcs && task.system->cheap_steps() && !follows_paper(task.rule) &&
                     place.cluster == nullptr);
  }
  reduction.visibility.ears = reduction.visibility.ears && !follows_paper(task.rule);
  reduction.chains = task.rule == Rule::chains;
  reduction.joins = reduction.chains && (task.keep != Keep::arcs || task.bypass);
  reduction.sample_bits = tuning.sample_bits;
  reduction.remember = reduction.chains && tuning.remember_runs;
  if (reduction.chains) chains.emplace(task.system->words(), place.meter(Purpose::scratch), tuning);
  if (chains && place.cluster != nullptr) chains->census.share_among_ranks();
}

void Pipeline::note_faults(const std::function<void()>& task) {
  try {
    task();
  } catch (const ModelFault& met) {
    const std::lock_guard hold(findings_lock);
    if (!fault) fault = met.what();
    stop.raise(StopRequest::Level::incomplete);
  }
}

Expander Pipeline::make_expander(bool for_search) {
  Expander expander{config.program->stepper(config.ears, workspace.halt), nullptr, Codec(store)};
  if (follows_paper(config.rule)) {
    PaperConfig paper{config.rule == Rule::paper_branching, workspace.tuning.paper_scratch,
                      [this](const Word* state) { return store.set.contains(state); }};
    expander.reducer = make_paper_reducer(*expander.stepper, std::move(paper),
                                          workspace.meter(Purpose::scratch), workspace.halt);
  } else {
    std::optional<BypassConfig> bypass;
    if (config.bypass)
      bypass = {config.program, workspace.tuning.bypass_arcs, workspace.tuning.bypass_joins,
                workspace.tuning.heeds("invisible rhombus")};
    expander.reducer = make_chain_reducer(*expander.stepper, workspace.halt,
                                          for_search && chains ? &*chains : nullptr, bypass);
  }
  return expander;
}

}  // namespace lockstep
