#include "engine/explicit/search/lookahead.hpp"

namespace lockstep {
namespace {

struct LevelTooWide {};

}  // namespace

Lookahead::Lookahead(Expander& expander, const ReductionConfig& reduction, Words frontier,
                     std::size_t most_states, Labels watched, std::optional<SpecialState> sought,
                     const Meter& meter)
    : words_(expander.stepper->words()), states_(words_, meter) {
  for (std::size_t at = 0; at < frontier.size(); at += words_) states_.insert(&frontier[at]);
  parents_.resize(states_.size());
  ends_.push_back(states_.size());

  std::uint32_t root = 0;
  const Reducer::Sink sink = [&](const Reduced& reduced) {
    std::size_t target = 0;
    for (const Successors::Piece& piece : reduced.pieces) {
      for (; target < piece.end; ++target) {
        if (states_.insert(&reduced.targets[target * words_]).second) parents_.push_back(root);
      }
      if (piece.last) ++root;
    }
    if (states_.size() > ends_[0] + 2 * most_states) throw LevelTooWide{};
  };
  std::vector<Word> level(states_[0], states_[0] + states_.size() * words_);
  std::vector<Labels> labels;
  while (states_.size() < ends_[0] + most_states) {
    try {
      expander.reducer->reduce(level, reduction, sink);
    } catch (const LevelTooWide&) {
      return;
    }
    if (root == states_.size() || (sought && !first_special(*expander.reducer, *sought).empty())) return;
    ends_.push_back(states_.size());
    level.assign(states_[root], states_[root] + (states_.size() - root) * words_);
    if (watched == 0) continue;
    labels.resize(states_.size() - root);
    expander.stepper->label(level, labels.data());
    if (std::ranges::any_of(labels, [&](Labels each) { return (each & watched) != 0; })) return;
  }
}

}  // namespace lockstep
