// One worker's way to the shards of other ranks. States travel, and not keys: each rank has its own
// dictionary.
#pragma once

#include "engine/explicit/search/lookahead.hpp"
#include "engine/explicit/search/owner.hpp"
#include "engine/explicit/search/pipeline.hpp"
#include "engine/run/outboxes.hpp"

namespace lockstep {

class Router {
 public:
  // Records are as `inserter` takes them: a key, and that of a predecessor if the pipeline has a history.
  Router(Pipeline& pipeline, VisitedSet::Inserter& inserter);

  // Each goes to `inserter` or to its owner.
  void add(Words records);

  // While there is a `lookahead`, states that it has are not sent, and the others are held back.
  void set_lookahead(const Lookahead* lookahead);
  void add_own_states(std::size_t level);

  [[nodiscard]] bool owns(const Word* state) const { return owner_of(state, state_words_, ranks_) == rank_; }

  // What arrives is dropped once the search is incomplete.
  Outboxes& outboxes() { return outboxes_; }

 private:
  void add_ahead(Words records);
  void insert_states(Words states);

  VisitedSet::Inserter& inserter_;
  unsigned rank_;
  unsigned ranks_;
  std::size_t state_words_;
  std::size_t key_words_;
  std::size_t per_record_;  // states
  Codec outgoing_;
  Codec incoming_;
  Outboxes outboxes_;
  const Lookahead* lookahead_ = nullptr;
  std::vector<unsigned> owners_;
  std::vector<std::size_t> ends_;  // by rank, in `sorted_`
  std::vector<Word> sorted_;
  std::vector<Word> held_;
};

}  // namespace lockstep
