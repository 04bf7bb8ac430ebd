#include "engine/explicit/search/router.hpp"

#include <numeric>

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
      outboxes_(pipeline.workspace, pipeline.config.system->bits(),
                [this, &pipeline](Words states) {
                  if (!pipeline.stop.at_least(StopRequest::Level::incomplete))
                    pipeline.note_faults([&] { insert_states(states); });
                }),
      ends_(ranks_ + 1) {}

void Router::insert_states(Words states) { inserter_.add(incoming_.keys(states)); }

// The records are sorted by their owners, by counting: a branch on the owner could not be predicted.
void Router::add(Words records) {
  if (lookahead_ != nullptr) return add_ahead(records);
  const Words states = outgoing_.states(records);
  sorted_.resize(std::max(sorted_.size(), states.size()));
  std::ranges::fill(ends_, 0);
  const auto sort = [&](auto words, auto stride) {
    const std::size_t count = states.size() / stride;
    const unsigned ranks = ranks_;
    owners_.resize(std::max(owners_.size(), count));
    for (std::size_t i = 0; i < count; ++i)
      ends_[(owners_[i] = owner_of(&states[i * stride], words, ranks)) + 1] += stride;
    std::partial_sum(ends_.begin(), ends_.end(), ends_.begin());
    for (std::size_t i = 0; i < count; ++i) {
      std::size_t& end = ends_[owners_[i]];
      copy_state(&sorted_[std::exchange(end, end + stride)], &states[i * stride], stride);
    }
  };
  per_record_* state_words_ == 1 ? sort(OneWord{}, OneWord{})
                                 : sort(state_words_, per_record_ * state_words_);
  for (std::size_t owner = 0, begin = 0; owner < ranks_; begin = ends_[owner++]) {
    const Words own(sorted_.data() + begin, ends_[owner] - begin);
    if (!own.empty()) owner == rank_ ? insert_states(own) : outboxes_.add(owner, own);
  }
}

void Router::add_ahead(Words records) {
  const Words states = outgoing_.states(records);
  const std::size_t stride = per_record_ * key_words_;
  for (std::size_t i = 0; i * stride < records.size(); ++i) {
    const Word* const state = &states[i * per_record_ * state_words_];
    const Words record = records.subspan(i * stride, stride);
    if (owns(state)) {
      inserter_.add(record);
    } else if (!lookahead_->has(state)) {
      held_.insert(held_.end(), record.begin(), record.end());
    }
  }
}

void Router::set_lookahead(const Lookahead* lookahead) {
  lookahead_ = lookahead;
  if (lookahead == nullptr) add(std::exchange(held_, {}));
}

void Router::add_own_states(std::size_t level) {
  sorted_.clear();
  lookahead_->for_each(level, [&](const Word* state, const Word* parent) {
    if (!owns(state)) return;
    sorted_.insert(sorted_.end(), state, state + state_words_);
    if (per_record_ == 2) sorted_.insert(sorted_.end(), parent, parent + state_words_);
  });
  insert_states(sorted_);
}

}  // namespace lockstep
