#include "engine/explicit/search/search.hpp"

#include "engine/tuning.hpp"

namespace lockstep {
namespace {

using Level = Worklist::Level;

// Thrown to start again with plain keys.
struct StartUncompressed {};

}  // namespace

bool recomputes_arcs(const SearchStatistics& statistics, const TransitionSystem& system,
                     const Tuning& tuning) {
  return tuning.recompute_arcs && system.cheap_steps() &&
         statistics.arcs >= tuning.long_list * statistics.roots;
}

// The paper's rule looks up states that it then skips, which would fill the dictionary.
Search::Search(Workspace& workspace, const SearchConfig& config)
    : workspace_(workspace), cluster_(workspace.cluster), config_(config) {
  start(config.system->bits() > std::max<std::size_t>(64, workspace.tuning.compress_above_bits) &&
        (config.rule == Rule::none || config.rule == Rule::chains));
}

void Search::start(bool compressed) {
  const Labels seen_before = seen() & reported_;
  workers_.clear();
  pipeline_.emplace(workspace_, config_, compressed);
  pipeline_->seen = seen_before;
  workers_.resize(workspace_.pool.size());
  guard_.emplace(pipeline_->reduction.joins, config_.keep == Keep::arcs, workspace_.tuning.guard_window);
  total_ = unshared_ = {};
  depth_ = stored_before_level_ = stored_here_ = 0;
  seeded_ = false;
  next_compression_check_ = 4 * workspace_.tuning.guard_window;
  workspace_.supervisor.states_finished = workspace_.supervisor.states_stored =
      workspace_.supervisor.states_expanded = 0;
}

Worker& Search::worker(unsigned number) {
  if (!workers_[number]) workers_[number] = std::make_unique<Worker>(*pipeline_, number);
  return *workers_[number];
}

void Search::gather(unsigned workers) {
  for (unsigned number = 0; number < std::min<std::size_t>(workers, workers_.size()); ++number) {
    if (!workers_[number]) continue;
    workers_[number]->reducer().end_level();
    take_statistics(*workers_[number]);
    workers_[number]->begin_level();
  }
}

void Search::take_statistics(Worker& from) {
  const SearchStatistics more = std::exchange(from.reducer().statistics, {});
  total_ += more;
  stored_here_ += more.stored;
  if (cluster_ != nullptr) unshared_ += more;
}

const SearchStatistics& Search::statistics() {
  for (const std::unique_ptr<Worker>& each : workers_) {
    if (each) take_statistics(*each);
  }
  return total_;
}

Search::Outcome Search::run(std::uint64_t most_work) {
  workspace_.supervisor.begin_phase("exploring");
  try {
    return advance(most_work);
  } catch (const StartUncompressed&) {
    // Start again below.
  } catch (const Halted& halted) {
    // The dictionary cannot go to disk, but plain keys can. One rank cannot start again alone.
    const bool crowded = halted.limit() == Limit::memory || halted.limit() == Limit::capacity;
    if (!pipeline_->store.dictionary || !crowded || cluster_ != nullptr ||
        workspace_.halt.raised() != Limit::none)
      throw;
  }
  start(false);
  return advance(most_work);
}

// No worker runs while this loop decides, so it sees all that they found. A goal is reported before anything
// else, and a checkpoint is offered only once the pending keys are settled and have shown no goal. The search
// is complete when a level ends, settled, with nothing for the next.
Search::Outcome Search::advance(std::uint64_t most_work) {
  Pipeline& pipeline = *pipeline_;
  Worklist& worklist = pipeline.worklist;
  if (!std::exchange(seeded_, true)) {
    pipeline.watched = (config_.premise_labels | config_.goals) & ~seen();
    run_round([&] { worker(0).seed(); });
    gather(1);
  } else if (std::exchange(restored_, false)) {
    run_round([] {});  // for the sizes of the worklists
  }
  while (true) {
    const bool special_found = cluster_ != nullptr ? shared_.special_found != 0 : !pipeline.special.empty();
    if ((seen() & config_.goals & ~reported_) != 0 || special_found) {
      reported_ = seen();
      return Outcome::goal;
    }
    if (work() > workspace_.context.most_work) throw Halted(Limit::capacity);
    if (pipeline.stop.at_least(StopRequest::Level::incomplete) || work() > most_work) return Outcome::stopped;
    if (pipeline.stop.withdraw() &&
        (cluster_ != nullptr ? shared_.checkpoint_wanted != 0 : workspace_.supervisor.checkpoint_wanted())) {
      settle();
      if ((seen() & config_.goals & ~reported_) == 0) return Outcome::checkpoint;
      continue;
    }
    if (waiting(Level::current) == 0) {
      settle();
      if (pipeline.stop.raised()) continue;
      if (waiting(Level::next) == 0) return complete();
      const bool narrow = is_narrow(waiting(Level::next));
      begin_level();
      if (!narrow) pace_.narrow_levels = 0;
      if (narrow && cluster_ != nullptr && look_ahead()) continue;
    }
    const unsigned workers = is_narrow(worklist.size(Level::current)) ? 1 : workspace_.pool.size();
    run_round([&] { workspace_.pool.run(workers, [&](unsigned number) { worker(number).work(); }); });
    gather(workers);
  }
}

std::uint64_t Search::waiting(Level level) const {
  if (cluster_ == nullptr) return pipeline_->worklist.size(level);
  return level == Level::current ? shared_.current : shared_.next;
}

// A few states can be much work, if each has many successors.
bool Search::is_narrow(std::uint64_t states) const {
  const std::uint64_t breadth = 1 + total_.arcs / (4 * total_.roots + 1);
  return states * breadth < workspace_.tuning.narrow_frontier;
}

bool Search::memory_short_here() const {
  return workspace_.budget.pressure() > threshold::kMemoryShort || pipeline_->store.set.has_cold_shards();
}

Search::Outcome Search::complete() const {
  workspace_.supervisor.states_finished = workspace_.supervisor.states_stored = total_.stored;
  if (total_.remembered_runs != 0) workspace_.tuning.took("remembered run");
  if (total_.spared_arcs != 0) workspace_.tuning.took("rhombus");
  if (pipeline_->chains && pipeline_->chains->census.ever_single.count() > 1)
    workspace_.tuning.took("census");
  return Outcome::complete;
}

// Keys that wait for a shard on disk are compared with it now. The new ones join the next level.
void Search::settle() {
  VisitedSet& set = pipeline_->store.set;
  if (!set.has_pending_keys()) return;
  workspace_.pool.for_each(set.shards(), [&](unsigned number, std::size_t shard) {
    workspace_.halt.poll();
    worker(number).settle(shard);
  });
  gather(workspace_.pool.size());
}

void Search::begin_level() {
  Pipeline& pipeline = *pipeline_;
  pipeline.worklist.turn();
  if (pipeline.history && !pipeline.history->whole()) {
    pipeline.history.reset();
    pipeline.store.set.drop_payload();
    for (const std::unique_ptr<Worker>& each : workers_) {
      if (each) each->connect();
    }
  }
  if (total_.roots != 0) ++depth_;
  workspace_.supervisor.depth.store(depth_, std::memory_order_relaxed);
  workspace_.supervisor.states_finished.store(std::exchange(stored_before_level_, total_.stored),
                                              std::memory_order_relaxed);

  const ReductionConfig before = pipeline.reduction;
  update_visibility();
  if (pipeline.store.dictionary && total_.stored >= next_compression_check_ && !compression_pays())
    throw StartUncompressed{};
  if (!pipeline.chains) return;
  consult_guard();
  // A state that is not stored may be expanded on any rank, where its record would not be looked for.
  if (cluster_ != nullptr && pipeline.history) pipeline.reduction.joins = false;
  provide_run_ends(before);
}

void Search::consult_guard() {
  Pipeline& pipeline = *pipeline_;
  const bool memory_short = cluster_ != nullptr ? shared_.memory_short != 0 : memory_short_here();
  const threshold::GuardTerms& terms =
      memory_short ? threshold::kShortOfMemoryTerms : threshold::kOrdinaryTerms;
  pipeline.chains->price = terms.probes_per_state;
  if (config_.bypass && total_.reduced_arcs > workspace_.tuning.dense_bypass_arcs &&
      recomputes_arcs(total_, *config_.system, workspace_.tuning))
    guard_->end_joins(pipeline.reduction);
  guard_->heed_census(total_, terms, pipeline.chains->census, pipeline.reduction);
  if (!guard_->due(total_)) return;
  Sketches sketches;
  for (const std::unique_ptr<Worker>& each : workers_) {
    if (each) sketches.merge(each->reducer().seen);
  }
  if (cluster_ != nullptr) add_up(sketches, *cluster_, workspace_.halt);
  guard_->decide(total_, sketches, terms, pipeline.chains->census, pipeline.reduction);
}

// Where a run ends depends on the configuration, so a change of that empties the table. It only saves time,
// and so takes a small part of the budget at most.
void Search::provide_run_ends(ReductionConfig before) {
  const ReductionConfig& reduction = pipeline_->reduction;
  RunEnds& ends = pipeline_->chains->ends;
  before.joins = reduction.joins;
  before.rhombi = reduction.rhombi;
  const std::uint64_t affordable =
      workspace_.budget.limit() / 32 / (sizeof(Word) * (1 + 2 * config_.system->words()));
  const std::uint64_t least =
      std::min<std::uint64_t>(threshold::kLeastRunEnds, 4 * pipeline_->chains->window);
  const std::uint64_t wanted =
      std::min(affordable, std::max(least, stored_here_ / threshold::kStatesPerRunEnd));
  const std::size_t slots = reduction.chains && reduction.remember
                                ? std::max<std::size_t>(std::bit_floor(wanted), ends.slots())
                                : 0;
  if (slots != ends.slots() || (slots != 0 && reduction != before)) ends.reset(slots);
}

// States with dropped ears are preserved for the sake of a warning, so only while that costs little. If they
// are many, the warning gets a search of its own.
void Search::update_visibility() {
  Pipeline& pipeline = *pipeline_;
  pipeline.watched = (config_.premise_labels | config_.goals) & ~seen();
  Visibility& visibility = pipeline.reduction.visibility;
  visibility.visible = config_.reduction.visibility.visible | pipeline.watched;
  visibility.pinned = config_.reduction.visibility.pinned | (pipeline.watched & config_.goals);
  const std::uint64_t affordable =
      workspace_.tuning.guard_window / 256 + total_.roots / threshold::kRootsPerPreservedEar;
  if (pipeline.reduction.chains && !config_.sought && total_.eared_forced_roots > affordable)
    visibility.ears = false;
}

bool Search::compression_pays() {
  next_compression_check_ = total_.stored + total_.stored / 4;
  const std::uint64_t dictionary = pipeline_->store.dictionary->bytes();
  const std::uint64_t saving = stored_here_ * (bytes_for(config_.system->bits()) - sizeof(Word));
  const bool pays = dictionary < saving && workspace_.budget.share(dictionary) < threshold::kDictionaryShare;
  return cluster_ != nullptr ? !cluster_->any(!pays, workspace_.halt) : pays;
}

Path Search::restore(const Path& reduced, std::vector<std::size_t>* places) {
  std::vector<std::size_t> unwanted;
  if (statistics().skipped == 0 && !bypassed()) {
    for (std::size_t i = 0; places != nullptr && i < reduced.states.size() / config_.system->words(); ++i)
      places->push_back(i);
    return reduced;
  }
  const std::unique_ptr<Stepper> stepper = config_.program->stepper(config_.ears, workspace_.halt);
  JoinKinds kinds;
  if (bypassed()) kinds = workspace_.tuning.bypass_joins ? ~kinds : pipeline_->chains->census.ever_single;
  return restore_skipped(reduced, *stepper, config_.rule, config_.reduction, kinds,
                         workspace_.meter(Purpose::scratch), workspace_.halt,
                         places != nullptr ? *places : unwanted);
}

Path Search::path_to_key(const State& key) {
  if (cluster_ != nullptr) return restore(Path{states_to_key_on_ranks(key), std::nullopt});
  const std::vector<Word> keys = pipeline_->history->path_to(key, workspace_.halt);
  Codec codec(pipeline_->store);
  const Words states = codec.states(keys);
  return restore(Path{{states.begin(), states.end()}, std::nullopt});
}

Path Search::path_to_special() { return path_to_key(pipeline_->special); }

Path Search::path_to(Labels goal) {
  Path path = path_to_key(pipeline_->found[std::countr_zero(goal)]);
  const std::unique_ptr<Stepper> stepper = config_.program->stepper(config_.ears, workspace_.halt);
  std::vector<Labels> labels(path.states.size() / stepper->words());
  stepper->label(path.states, labels.data());
  const auto first =
      std::find_if(labels.begin(), labels.end(), [&](Labels each) { return (each & goal) != 0; });
  if (first == labels.end()) throw std::logic_error("a trace does not reach its goal");
  path.states.resize(static_cast<std::size_t>(first - labels.begin() + 1) * stepper->words());
  return path;
}

SearchOutput Search::conclude() {
  const std::uint64_t arcs = statistics().reduced_arcs;
  for (const std::unique_ptr<Worker>& each : workers_) {
    if (each) each->seal_arcs();
  }
  workers_.clear();
  Pipeline& pipeline = *pipeline_;
  if (pipeline.chains) pipeline.chains->ends.reset(0);
  if (total_.roots > threshold::kSmallGraph)
    trim_heap();  // of the workers' buffers, before the checker's peak
  return {pipeline.store, pipeline.arcs.value(),
          arcs,           std::move(pipeline.initial),
          config_.ears,   [&pipeline] { return pipeline.make_expander(false); }};
}

void Search::save(ArchiveWriter& out) {
  Pipeline& pipeline = *pipeline_;
  for (const auto field : SearchStatistics::kFields) out.number(total_.*field);
  out.number(depth_);
  lockstep::save(out, pipeline.reduction);
  for (std::size_t kind = kNoJoin + 1; pipeline.chains && kind < kJoinKinds; ++kind) {
    if (pipeline.chains->census.ever_single[kind]) out.number(kind);
  }
  out.number(kNoJoin);
  out.number(pipeline.store.dictionary ? 1 : 0);
}

void Search::save_part(ArchiveWriter& out) {
  for (const std::unique_ptr<Worker>& each : workers_) {
    if (each) each->seal_arcs();
  }
  lockstep::save_part(*pipeline_, out);
}

// Labels are numbered afresh by each run, so what the saved search had seen is forgotten. That is no goal,
// since the search is not saved once it has met one.
void Search::restore(ArchiveReader& in, std::uint64_t format) {
  constexpr std::size_t kFieldsOfFormat1 = 11;
  SearchStatistics total;
  for (const auto field : std::span(SearchStatistics::kFields)
                              .first(format == 1 ? kFieldsOfFormat1 : SearchStatistics::kFields.size()))
    total.*field = in.number();
  const std::uint64_t depth = in.number();
  if (format == 1) in.number();  // the labels seen
  const ReductionConfig reduction = restore_reduction(in, format);
  JoinKinds learnt;
  for (std::size_t kind = 0; format > 1 && (kind = in.number_below(kJoinKinds)) != kNoJoin;) learnt.set(kind);
  start(format > 2 && in.number_below(2) != 0);

  Pipeline& pipeline = *pipeline_;
  seeded_ = resumed_ = restored_ = true;
  total_ = total;
  depth_ = depth;
  guard_->restart(total_);
  pipeline.reduction = reduction;
  in.require(pipeline.chains || learnt.none());
  if (pipeline.chains) pipeline.chains->census.ever_single |= learnt;
  update_visibility();
  workspace_.supervisor.states_stored = total_.stored;
  workspace_.supervisor.states_expanded = total_.roots + total_.skipped;
}

void Search::restore_part(ArchiveReader& in, std::uint64_t format, PartNumber part) {
  stored_here_ += lockstep::restore_part(*pipeline_, in, format, part);
}

}  // namespace lockstep
