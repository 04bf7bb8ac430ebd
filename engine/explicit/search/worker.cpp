#include "engine/explicit/search/worker.hpp"

#include "engine/tuning.hpp"

namespace lockstep {
namespace {

using Stop = StopRequest::Level;

}  // namespace

Worker::Worker(Pipeline& pipeline, unsigned number)
    : pipeline_(pipeline),
      number_(number),
      words_(pipeline.store.key_words),
      largest_batch_(std::min(pipeline.workspace.tuning.batch_states, pipeline.worklist.page_keys())),
      expander_(pipeline.make_expander(true)),
      label_codec_(pipeline.store),
      sink_([this](const Reduced& reduced) { take(reduced); }) {
  connect();
  if (pipeline.arcs) arcs_.emplace(*pipeline.arcs, pipeline.workspace.budget);
}

void Worker::connect() {
  record_words_ = pipeline_.history ? 2 * words_ : words_;
  inserter_.emplace(pipeline_.store.set, [this](Words records) {
    const std::size_t count = record_words_ == 1 ? records.size() : records.size() / record_words_;
    reducer().statistics.stored += count;
    unreported_stored_ += count;
    collect(records);
  });
  if (pipeline_.workspace.cluster != nullptr) router_.emplace(pipeline_, *inserter_);
}

void Worker::seed() {
  std::size_t count = 0;
  any_successor(*expander_.stepper, nullptr, [&](const Word* state) {
    if (router_ && !router_->owns(state)) return false;
    const Words key = expander_.codec.keys({state, pipeline_.store.state_words});
    if (arcs_) pipeline_.initial.insert(pipeline_.initial.end(), key.begin(), key.end());
    to_store_.assign(key.begin(), key.end());
    if (pipeline_.history) to_store_.insert(to_store_.end(), key.begin(), key.end());
    inserter_->add(to_store_);
    if (++count % Successors::kCapacity == 0) pipeline_.workspace.context.yield();
    if (count % (Successors::kCapacity * 1024) != 0 || !pipeline_.stop.at_least(Stop::abandon_roots))
      return false;
    pipeline_.stop.raise(Stop::incomplete);
    return true;
  });
  finish();
}

// Roots that a stop leaves over go back into the current level, so the search can go on from there. An
// exception may have lost the successors of some roots, and so ends the search for good.
void Worker::work() {
  const Supervisor& supervisor = pipeline_.workspace.supervisor;
  const ThreadPool& pool = pipeline_.workspace.pool;
  const unsigned threads_left = pool.left();  // if that changes, the search hands out its threads anew
  buffers_since_stop_ = 0;
  try {
    while (!pipeline_.stop.raised() && pool.left() == threads_left &&
           pipeline_.worklist.take(number_, batch_)) {
      Words rest = batch_;
      while (!rest.empty() && !pipeline_.stop.raised()) {
        const std::size_t size = std::min(rest.size(), threshold::kRootsPerStopCheck * words_);
        expand(rest.first(size));
        rest = rest.subspan(size);
        if (supervisor.checkpoint_wanted()) pipeline_.stop.raise(Stop::finish_roots);
        if (router_) heed_other_ranks();
      }
      if (!rest.empty()) pipeline_.worklist.put(number_, Worklist::Level::current, rest);
    }
    finish();
  } catch (const RootsAbandoned&) {
    pipeline_.stop.raise(Stop::incomplete);
  } catch (...) {
    pipeline_.stop.raise(Stop::incomplete);
    throw;
  }
}

void Worker::heed_other_ranks() {
  router_->outboxes().poll();
  if (pipeline_.workspace.cluster->urged()) pipeline_.stop.raise(Stop::finish_roots);
}

// Other ranks count on the states of every level being stored, so a pause has to wait.
bool Worker::work_ahead(const Lookahead& lookahead, std::size_t level) {
  router_->set_lookahead(&lookahead);
  buffers_since_stop_ = 0;
  try {
    while (pipeline_.worklist.take(number_, batch_)) expand(batch_);
  } catch (const RootsAbandoned&) {
    pipeline_.stop.raise(Stop::incomplete);
    return false;
  }
  router_->add_own_states(level);
  finish();
  return true;
}

void Worker::settle(std::size_t shard) {
  inserter_->settle(shard);
  pass_on();
}

void Worker::finish() {
  if (router_) router_->outboxes().flush();
  inserter_->flush();
  pass_on();
}

void Worker::seal_arcs() {
  if (arcs_) arcs_->seal();
}

void Worker::expand(Words keys) {
  const SearchStatistics& statistics = reducer().statistics;
  const std::uint64_t before = statistics.roots + statistics.skipped;
  root_ = keys.data();
  reducer().reduce(expander_.codec.states(keys), pipeline_.reduction, sink_);
  unreported_expanded_ += statistics.roots + statistics.skipped - before;

  if (!pipeline_.config.sought) return;
  const State& special = first_special(reducer(), *pipeline_.config.sought);
  if (special.empty()) return;
  const std::lock_guard hold(pipeline_.findings_lock);
  const Words key = expander_.codec.keys(special);
  pipeline_.special.assign(key.begin(), key.end());
  pipeline_.stop.raise(Stop::abandon_roots);
}

void Worker::take(const Reduced& reduced) {
  heed_stop_request();
  const Words keys = expander_.codec.keys(reduced.targets);
  if (pipeline_.history) return with_parents(reduced, keys);
  arcs_ ? with_arcs(reduced, keys) : without_parents(reduced, keys);
}

void Worker::heed_stop_request() {
  pipeline_.workspace.halt.poll();
  pipeline_.workspace.context.yield();
  if (pipeline_.stop.at_least(Stop::abandon_roots) &&
      ++buffers_since_stop_ > threshold::kBuffersBeforeAbandoning)
    throw RootsAbandoned{};
}

// Each key is written to both lists, and only one list moves on. A branch here could not be predicted.
void Worker::without_parents(const Reduced& reduced, Words keys) {
  if (reduced.transient == nullptr) return offer(recent_.sift(keys, words_));
  to_store_.resize(std::max(to_store_.size(), keys.size()));
  transient_.resize(std::max(transient_.size(), keys.size()));
  std::size_t stored = 0;
  std::size_t passed = 0;
  with_width(words_, [&](auto words) {
    const std::uint8_t* transient = reduced.transient;
    for (std::size_t at = 0; at < keys.size(); at += words, ++transient) {
      copy_state(&to_store_[stored], &keys[at], words);
      copy_state(&transient_[passed], &keys[at], words);
      passed += *transient * words;
      stored = at + words - passed;
    }
  });
  offer(recent_.sift({to_store_.data(), stored}, words_));
  collect({transient_.data(), passed});
}

// A record is a key followed by that of its predecessor. An initial state is its own predecessor.
void Worker::with_parents(const Reduced& reduced, Words keys) {
  to_store_.clear();
  transient_.clear();
  std::size_t i = 0;
  for (const Successors::Piece& piece : reduced.pieces) {
    for (; i < piece.end; ++i) {
      const Word* const key = &keys[i * words_];
      if (same_state(key, root_, words_)) continue;  // that would read as an initial state
      std::vector<Word>& records =
          reduced.transient != nullptr && reduced.transient[i] != 0 ? transient_ : to_store_;
      for (std::size_t k = 0; k < words_; ++k) records.push_back(key[k]);
      for (std::size_t k = 0; k < words_; ++k) records.push_back(root_[k]);
    }
    if (piece.last) root_ += words_;
  }
  offer(to_store_);
  collect(transient_);
}

// A list that is already in the pool was offered to the store by whoever put it there, so its keys are left
// out.
void Worker::with_arcs(const Reduced& reduced, Words keys) {
  std::size_t begin = 0;
  std::size_t offered = 0;
  for (const Successors::Piece& piece : reduced.pieces) {
    const std::size_t end = piece.end * words_;
    const Words targets = keys.subspan(begin, end - begin);
    if (reduced.unrepeatable) arcs_->keep_targets();
    if (piece.last) {
      const ArcLog::Writer::Closed row =
          arcs_->close(root_, targets, reduced.may_repeat, pipeline_.reduction);
      reducer().statistics.reduced_arcs += row.arcs;
      root_ += words_;
      if (row.known) {
        if (offered != begin) offer(keys.subspan(offered, begin - offered));
        offered = end;
      }
    } else {
      arcs_->add(targets, reduced.may_repeat);
    }
    begin = end;
  }
  offer(keys.subspan(offered));
}

// Batches grow with the level, so that a small level still has some for every worker.
void Worker::collect(Words records) {
  while (!records.empty()) {
    const std::size_t batch =
        std::min<std::uint64_t>(std::max<std::uint64_t>(passed_on_ / 4, 32), largest_batch_);
    const std::size_t room = batch * record_words_ - std::min(batch * record_words_, found_.size());
    const Words taken = records.first(std::min(records.size(), room));
    found_.insert(found_.end(), taken.begin(), taken.end());
    records = records.subspan(taken.size());
    if (taken.size() == room) pass_on();
  }
}

void Worker::pass_on() {
  if (found_.empty()) return;
  if (pipeline_.history) {
    pipeline_.history->add(found_);
    for (std::size_t at = 0; at < found_.size() / 2; at += words_)
      copy_state(&found_[at], &found_[2 * at], words_);
    found_.resize(found_.size() / 2);
  }
  if (pipeline_.watched != 0) watch(found_);
  pipeline_.worklist.put(number_, Worklist::Level::next, found_);
  passed_on_ += found_.size() / words_;
  found_.clear();

  constexpr std::uint64_t kReportEvery = 1 << 14;
  if (unreported_stored_ + unreported_expanded_ < kReportEvery) return;
  Supervisor& supervisor = pipeline_.workspace.supervisor;
  supervisor.states_stored += std::exchange(unreported_stored_, 0);
  supervisor.states_expanded += std::exchange(unreported_expanded_, 0);
  supervisor.disk_bytes = pipeline_.workspace.file.peak_bytes();
}

// Nearly every batch has no new label, which is seen without the lock. The first state with each goal is
// kept.
void Worker::watch(Words keys) {
  if (!labeller_)
    labeller_ = pipeline_.config.program->stepper(pipeline_.config.ears, pipeline_.workspace.halt);
  labels_.resize(keys.size() / words_);
  labeller_->label(label_codec_.states(keys), labels_.data());
  Labels any = 0;
  for (const Labels labels : labels_) any |= labels;
  if ((any & pipeline_.watched & ~pipeline_.seen.load(std::memory_order_relaxed)) == 0) return;

  const std::lock_guard hold(pipeline_.findings_lock);
  for (std::size_t i = 0; i < labels_.size(); ++i) {
    const Labels fresh = labels_[i] & pipeline_.watched & ~pipeline_.seen;
    for (Labels goals = fresh & pipeline_.config.goals; goals != 0; goals &= goals - 1) {
      pipeline_.found[std::countr_zero(goals)].assign(&keys[i * words_], &keys[i * words_] + words_);
      pipeline_.stop.raise(Stop::abandon_roots);
    }
    pipeline_.seen |= fresh;
  }
}

}  // namespace lockstep
