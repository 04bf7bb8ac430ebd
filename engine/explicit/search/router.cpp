#include "engine/explicit/search/router.hpp"

namespace lockstep {

Router::Router(Pipeline& pipeline, VisitedSet::Inserter& inserter)
    : inserter_(inserter),
      rank_(pipeline.workspace.cluster->rank()),
      ranks_(pipeline.workspace.cluster->size()),
      state_words_(pipeline.store.state_words),
      key_words_(pipeline.store.key_words),
      per_record_(pipeline.history ? 2 : 1),
      outgoing_(pipeline.store),
      incoming_(pipeline.store),
      outboxes_(pipeline.workspace, pipeline.config.system->bits(), [this, &pipeline](Words states) {
        if (!pipeline.stop.at_least(StopRequest::Level::incomplete))
          pipeline.note_faults([&] { insert_states(states); });
      }) {}

void Router::insert_states(Words states) { inserter_.add(incoming_.keys(states)); }

void Router::add(Words records) {
  const Words states = outgoing_.states(records);
  own_.resize(std::max(own_.size(), records.size()));
  std::size_t owned = 0;
  const auto route = [&](auto state_words, auto state_stride, auto key_stride) {
    for (std::size_t at = 0, key = 0; key < records.size(); at += state_stride, key += key_stride) {
      const unsigned owner = owner_of(&states[at], state_words, ranks_);
      if (owner == rank_) {
        copy_state(&own_[owned], &records[key], key_stride);
        owned += key_stride;
      } else if (lookahead_ == nullptr) {
        outboxes_.add(owner, states.subspan(at, state_stride));
      } else if (!lookahead_->has(&states[at])) {
        held_.insert(held_.end(), &records[key], &records[key] + key_stride);
      }
    }
  };
  per_record_* state_words_ == 1 ? route(OneWord{}, OneWord{}, OneWord{})
                                 : route(state_words_, per_record_ * state_words_, per_record_ * key_words_);
  inserter_.add({own_.data(), owned});
}

void Router::set_lookahead(const Lookahead* lookahead) {
  lookahead_ = lookahead;
  if (lookahead == nullptr) add(std::exchange(held_, {}));
}

void Router::add_own_states(std::size_t level) {
  own_.clear();
  lookahead_->for_each(level, [&](const Word* state, const Word* parent) {
    if (!owns(state)) return;
    own_.insert(own_.end(), state, state + state_words_);
    if (per_record_ == 2) own_.insert(own_.end(), parent, parent + state_words_);
  });
  insert_states(own_);
}

}  // namespace lockstep
