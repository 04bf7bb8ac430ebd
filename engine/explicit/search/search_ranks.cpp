// What a search does in addition when it is one of several ranks. docs/cluster.md has the protocol.
#include "engine/explicit/search/owner.hpp"
#include "engine/explicit/search/search.hpp"
#include "engine/model/model.hpp"

namespace lockstep {
namespace {

// What the lowest rank that has anything has.
State first_offered(Words own, Cluster& cluster, const Halt& halt) {
  for (State& each : cluster.gather(own, halt)) {
    if (!each.empty()) return std::move(each);
  }
  throw std::logic_error("no rank has what one has reported");
}

}  // namespace

// Two rounds: one for the states, which is over when every rank has stored what it was sent, and one for what
// came of that. A fault of the model must not keep this rank from either.
void Search::run_round(const std::function<void()>& task) {
  if (cluster_ == nullptr) return task();
  Pipeline& pipeline = *pipeline_;
  pipeline.note_faults(task);
  worker(0).end_round();
  pipeline.note_faults([&] {
    if (pipeline.fault) return;
    worker(0).finish();
    settle();
  });
  gather(workspace_.pool.size());

  LevelSummary own{std::exchange(unshared_, {}), pipeline.worklist.size(Worklist::Level::current),
                   pipeline.worklist.size(Worklist::Level::next), seen()};
  own.stop = static_cast<std::uint64_t>(pipeline.stop.level());
  own.levels_ahead = std::exchange(levels_ahead_, 0);
  own.checkpoint_wanted = workspace_.supervisor.checkpoint_wanted();
  own.history_lost = pipeline.history && !pipeline.history->whole();
  own.special_found = !pipeline.special.empty();
  own.memory_short = memory_short_here();
  own.disk_bytes = workspace_.file.peak_bytes();
  own.fault_met = pipeline.fault.has_value();
  shared_ = add_up(own, pipeline.chains ? &pipeline.chains->census : nullptr, *cluster_, workspace_.halt);

  total_ += shared_.work - own.work;
  depth_ += shared_.levels_ahead;
  pipeline.seen = shared_.seen;
  pipeline.stop.raise(static_cast<StopRequest::Level>(shared_.stop));
  if (shared_.checkpoint_wanted != 0) pipeline.stop.raise(StopRequest::Level::finish_roots);
  if (shared_.history_lost != 0 && pipeline.history) pipeline.history->forget();
  workspace_.supervisor.others_disk_bytes = shared_.disk_bytes;
  workspace_.supervisor.states_stored = total_.stored;
  workspace_.supervisor.states_expanded = total_.roots + total_.skipped;
  if (workspace_.context.checkpoint != nullptr) cluster_->note_stored(stored_here_, total_.stored);
  if (shared_.fault_met == 0) return;
  share_faults(cluster_, workspace_.halt, [&] {
    if (pipeline.fault) throw ModelFault(*pipeline.fault);
  });
}

// A lookahead starts small, and doubles while all its levels turn out to be new. If they do not, it has spent
// its time on states that were stored long ago, and the next one has to wait twice as long.
bool Search::look_ahead() {
  const Tuning& tuning = workspace_.tuning;
  Pipeline& pipeline = *pipeline_;
  const bool repeatable = config_.rule == Rule::none || config_.rule == Rule::chains;
  if (!repeatable || ++pace_.narrow_levels <= tuning.levels_before_lookahead << pace_.misses) return false;

  std::vector<Word> own;
  pipeline.worklist.copy_current(own);
  std::vector<Word> frontier;
  for (const State& each : cluster_->gather(Codec(pipeline.store).states(own), workspace_.halt))
    frontier.insert(frontier.end(), each.begin(), each.end());

  const bool joins = std::exchange(pipeline.reduction.joins, false);
  Expander expander = pipeline.make_expander(false);
  const Lookahead lookahead(expander, pipeline.reduction, frontier, pace_.states, pipeline.watched,
                            config_.sought, workspace_.meter(Purpose::scratch));
  cluster_->note(std::as_bytes(lookahead.all()));
  const std::uint64_t before = depth_;
  if (lookahead.levels() != 0) run_round([&] { follow(lookahead); });
  pipeline.reduction.joins = joins;

  if (lookahead.levels() > 1) tuning.took("lookahead");
  const bool all_new = lookahead.levels() != 0 && depth_ + 1 == before + lookahead.levels();
  const bool may_grow = pace_.states < threshold::kMostLookahead;
  if (all_new && (may_grow || lookahead.levels() > 2)) {
    pace_.states *= may_grow ? 2 : 1;
  } else {
    pace_ = {0, std::min(pace_.misses + 1, threshold::kMostLookaheadMisses)};
  }
  return lookahead.levels() != 0;
}

void Search::follow(const Lookahead& lookahead) {
  Worklist& worklist = pipeline_->worklist;
  for (std::size_t level = 1; level <= lookahead.levels(); ++level) {
    if (level > 1) worklist.turn();
    if (worklist.size(Worklist::Level::current) != 0) levels_ahead_ = level - 1;
    if (!worker(0).work_ahead(lookahead, level)) return;
    settle();
  }
  worker(0).end_lookahead();
}

// Each state's record lies with its owner.
std::vector<Word> Search::states_to_key_on_ranks(const State& key) {
  Codec codec(pipeline_->store);
  History::Reader history(*pipeline_->history, workspace_.halt);
  State state = first_offered(codec.states(key), *cluster_, workspace_.halt);
  std::vector<Word> backwards;
  while (true) {
    backwards.insert(backwards.end(), state.rbegin(), state.rend());
    const bool own = owner_of(state.data(), state.size(), cluster_->size()) == cluster_->rank();
    State parent = first_offered(own ? codec.states(history.parent_of(codec.keys(state))) : Words(),
                                 *cluster_, workspace_.halt);
    if (parent == state) return {backwards.rbegin(), backwards.rend()};
    state = std::move(parent);
  }
}

}  // namespace lockstep
