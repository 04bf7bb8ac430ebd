// One worker of the pipeline:
//
//   worklist -> successors and reduction -> outboxes -> store -> new states -> labels -> worklist
//                                        -> arc log
//
// On several ranks a router stands before the outboxes, and takes each state to those of its owner.
#pragma once

#include "engine/explicit/search/pipeline.hpp"
#include "engine/explicit/search/recent.hpp"
#include "engine/explicit/search/router.hpp"

namespace lockstep {

class Worker {
 public:
  Worker(Pipeline& pipeline, unsigned number);

  // When one of these returns, everything that it found is in the worklist or pending in the store.
  void seed();
  void work();  // until the level is done or the pipeline pauses
  void settle(std::size_t shard);
  void finish();

  // On ranks. `work_ahead` expands the level before `level` of a lookahead, whatever the stop request, and
  // returns false if it had to give up. After `end_round` the worker has yet to finish.
  bool work_ahead(const Lookahead& lookahead, std::size_t level);
  void end_lookahead() { router_->set_lookahead(nullptr); }
  void end_round() { router_->outboxes().end_round({}, pipeline_.stop.raised()); }

  // To the store, with or without predecessors as the pipeline now has it. Between levels only.
  void connect();

  void seal_arcs();
  void begin_level() { passed_on_ = 0; }

  Reducer& reducer() { return *expander_.reducer; }

 private:
  struct RootsAbandoned {};

  void expand(Words keys);
  void take(const Reduced& reduced);
  void with_parents(const Reduced& reduced, Words keys);
  void without_parents(const Reduced& reduced, Words keys);
  void with_arcs(const Reduced& reduced, Words keys);
  void collect(Words records);
  void pass_on();
  void watch(Words keys);
  void offer(Words records) { router_ ? router_->add(records) : inserter_->add(records); }
  void heed_other_ranks();
  void heed_stop_request();

  Pipeline& pipeline_;
  unsigned number_;
  std::size_t words_;  // of a key
  std::size_t record_words_ = 0;
  std::size_t largest_batch_;
  Expander expander_;
  std::unique_ptr<Stepper> labeller_;  // labels are asked for while the expander's stepper is at work
  Codec label_codec_;
  Reducer::Sink sink_;
  RecentKeys recent_;
  std::optional<VisitedSet::Inserter> inserter_;
  std::optional<Router> router_;
  std::optional<ArcLog::Writer> arcs_;

  std::vector<Word> batch_;
  const Word* root_ = nullptr;
  std::vector<Word> to_store_;
  std::vector<Word> transient_;
  std::vector<Word> found_;  // records for the next level
  std::vector<Labels> labels_;
  std::uint64_t passed_on_ = 0;
  std::uint64_t buffers_since_stop_ = 0;
  std::uint64_t unreported_stored_ = 0;
  std::uint64_t unreported_expanded_ = 0;
};

}  // namespace lockstep
