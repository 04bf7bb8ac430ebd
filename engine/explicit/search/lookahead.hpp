// Several narrow levels for the price of one round.
//
// Every rank searches on from the whole frontier, alone and without the store, and so finds the same levels.
// A state that was stored before leads only to such states and to the frontier. So the new states of a level
// here are exactly those of that level of the search. Each rank then stores and expands its own, level by
// level, and need not send a state that is among these: its owner has it already.
#pragma once

#include "engine/explicit/search/config.hpp"
#include "engine/explicit/search/output.hpp"
#include "storage/state_index.hpp"

namespace lockstep {

class Lookahead {
 public:
  // Whole levels, of about `most_states` in all. The first with a `watched` label, or with a state that is
  // `sought`, is the last.
  Lookahead(Expander& expander, const ReductionConfig& reduction, Words frontier, std::size_t most_states,
            Labels watched, std::optional<SpecialState> sought, const Meter& meter);

  // Beyond the frontier, which is level 0. There may be none.
  [[nodiscard]] std::size_t levels() const { return ends_.size() - 1; }

  // Calls `visit` with each state of a level and a predecessor.
  template <class Visit>
  void for_each(std::size_t level, Visit visit) const {
    for (std::uint32_t i = ends_[level - 1]; i < ends_[level]; ++i) visit(states_[i], states_[parents_[i]]);
  }

  [[nodiscard]] bool has(const Word* state) const {
    return states_.find(state).value_or(UINT32_MAX) < ends_.back();
  }

  // Tells it from one that would differ.
  [[nodiscard]] Words all() const { return {states_[0], ends_.back() * words_}; }

 private:
  std::size_t words_;
  StateIndex states_;
  std::vector<std::uint32_t> parents_;
  std::vector<std::uint32_t> ends_;  // of the levels
};

}  // namespace lockstep
