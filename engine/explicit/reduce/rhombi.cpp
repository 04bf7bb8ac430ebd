#include "engine/explicit/reduce/rhombi.hpp"

#include <numeric>

namespace lockstep {

void Rhombi::spare(OwnedStates& corners, OwnedStates& later, std::size_t roots, Labels visible,
                   SearchStatistics& statistics) {
  starts_.assign(roots + 1, 0);
  for (const std::uint32_t owner : later.owners) ++starts_[owner + 1];
  std::partial_sum(starts_.begin(), starts_.end(), starts_.begin());
  corners_.clear();
  for (std::size_t i = 0; i < corners.owners.size(); ++i) {
    const std::uint32_t owner = corners.owners[i];
    if (starts_[owner] != starts_[owner + 1]) corners_.add(&corners.states[i * words()], words(), owner);
  }
  corners.clear();
  if (corners_.owners.empty()) return;

  later_ = &later;
  corner_ = arcs_ = 0;
  matches_.assign(later.owners.size(), kNoCorner);
  stepper_.expand(corners_.states, *this);
  finish();
  statistics.rhombus_arcs += arcs_;
  if (std::ranges::count(matches_, kNoCorner) == std::ssize(matches_)) return;

  corner_labels_.resize(corners_.owners.size());
  later_labels_.resize(later.owners.size());
  stepper_.label(corners_.states, corner_labels_.data());
  stepper_.label(later.states, later_labels_.data());
  std::size_t kept = 0;
  for (std::size_t i = 0; i < matches_.size(); ++i) {
    const Word* const state = &later.states[i * words()];
    if (matches_[i] != kNoCorner && ((corner_labels_[matches_[i]] ^ later_labels_[i]) & visible) == 0) {
      corners.add(state, words(), later.owners[i]);
    } else {
      copy_state(&later.states[kept * words()], state, words());
      later.owners[kept++] = later.owners[i];
    }
  }
  later.states.resize(kept * words());
  later.owners.resize(kept);
  statistics.spared_arcs += corners.owners.size();
}

// Each comparison counts as a fraction of an arc, so that the guard sees long lists.
void Rhombi::drain(std::span<Word> states, std::span<const Piece> pieces) {
  constexpr std::size_t kComparisonsPerArc = 16;
  with_width(words(), [&](auto width) {
    std::size_t at = 0;
    for (const Piece& piece : pieces) {
      const std::uint32_t first = starts_[corners_.owners[corner_]];
      const std::uint32_t end = starts_[corners_.owners[corner_] + 1];
      arcs_ += (piece.end - at) * (1 + (end - first) / kComparisonsPerArc);
      for (; at < piece.end; ++at) {
        for (std::uint32_t i = first; i < end; ++i) {
          if (same_state(&later_->states[i * width], &states[at * width], width))
            matches_[i] = static_cast<std::uint32_t>(corner_);
        }
      }
      corner_ += piece.last ? 1 : 0;
    }
  });
}

}  // namespace lockstep
