#include "engine/search/pipeline.hpp"

namespace lockstep {
namespace {

constexpr double kWorklistShare = 0.2;
constexpr double kArcShare = 0.4;
constexpr std::size_t kHistoryBytes = 64 << 20;

bool follows_paper(Rule rule) { return rule == Rule::paper_trace || rule == Rule::paper_branching; }

// Enough shards that workers seldom meet and that one shard is a small part of the memory, but none so small
// that the keys could not fill it.
VisitedSet::Config set_config(const Workspace& workspace, const Mission& mission) {
  const std::size_t bits = mission.system->bits();
  const auto wanted = std::max<std::size_t>(8, std::bit_width(workspace.crew.size() * 16 - 1));
  VisitedSet::Config config;
  config.shard_bits = workspace.tuning.shard_bits.value_or(std::min(wanted, bits > 14 ? bits - 14 : 0));
  config.threads = workspace.crew.size();
  config.may_spill = mission.keep != Keep::arcs;
  config.allowance = workspace.tuning.state_bytes;
  return config;
}

// A checkpoint holds no history.
bool starts_with_parents(const Workspace& workspace, const Mission& mission) {
  const bool saved = !workspace.options.checkpoint_dir.empty() || !workspace.options.resume_dir.empty();
  return mission.keep == Keep::parents || (mission.goals != 0 && !saved);
}

}  // namespace

Pipeline::Pipeline(Workspace& place, const Mission& task, bool folded)
    : workspace(place),
      mission(task),
      store(place.budget, place.file, set_config(place, task), task.system->bits(), folded,
            starts_with_parents(place, task)),
      worklist(place.shelf(Purpose::worklist, place.tuning.queue_bytes, kWorklistShare), store.key_bits,
               place.crew.size()),
      initial(place.meter(Purpose::states)),
      setting(task.setting) {
  const Tuning& tuning = place.tuning;
  if (starts_with_parents(place, task)) {
    const std::uint64_t allowance = std::min<std::uint64_t>(kHistoryBytes, place.budget.limit() / 8);
    history.emplace(Shelf(place.budget, place.file, Purpose::scratch, tuning.queue_bytes.value_or(allowance)),
                    store.key_bits, task.keep == Keep::parents ? UINT64_MAX : tuning.brief_history);
  }
  if (task.keep == Keep::arcs) {
    arcs.emplace(place.budget, place.shelf(Purpose::arcs, tuning.arc_bytes, kArcShare), store.key_bits,
                 tuning.long_list,
                 tuning.recompute_arcs && task.system->cheap_steps() && !follows_paper(task.rule));
  }
  setting.visibility.ears = setting.visibility.ears && !follows_paper(task.rule);
  setting.chains = task.rule == Rule::chains;
  setting.joins = setting.chains && task.keep != Keep::arcs;
  setting.sample_bits = tuning.sample_bits;
}

Expander Pipeline::make_expander() {
  Expander expander{mission.program->stepper(mission.ears, workspace.halt), nullptr, Codec(store)};
  if (follows_paper(mission.rule)) {
    PaperConfig config{mission.rule == Rule::paper_branching, workspace.tuning.paper_scratch,
                       [this](const Word* state) { return store.set.contains(state); }};
    expander.reducer = make_paper_reducer(*expander.stepper, std::move(config),
                                          workspace.meter(Purpose::scratch), workspace.halt);
  } else {
    expander.reducer = make_chain_reducer(*expander.stepper, workspace.halt);
  }
  return expander;
}

}  // namespace lockstep
