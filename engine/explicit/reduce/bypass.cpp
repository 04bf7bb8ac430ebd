#include "engine/explicit/reduce/bypass.hpp"

#include "engine/tuning.hpp"
#include "storage/hash.hpp"

namespace lockstep {

Bypass::Bypass(const BypassConfig& config, const JoinKinds& single, const Stepper& like, const Halt& halt)
    : Successors(like.words(), like.ears()),
      config_(config),
      single_(single),
      stepper_(config.program->stepper(like.ears(), halt)),
      rhombi_(*stepper_) {}

bool Bypass::full() const {
  return kept_.states.size() + candidates_.states.size() > threshold::kBypassWords;
}

// Only the last piece of a buffer can be unfinished, so piece i belongs to root i.
void Bypass::begin(const Word* roots, Words targets, std::span<const Piece> pieces) {
  roots_ = roots;
  pieces_.assign(pieces.begin(), pieces.end());
  root_labels_.clear();
  spent_.assign(pieces.size(), 0);
  candidates_.states.assign(targets.begin(), targets.end());
  candidates_.owners.clear();
  for (Owner owner = 0; owner < pieces.size(); ++owner) candidates_.owners.resize(pieces[owner].end, owner);
  kept_.clear();
  corners_.clear();
  any_bypassed_ = false;
}

bool Bypass::round(const std::uint8_t* moved, const ReductionConfig& reduction, SearchStatistics& statistics,
                   Sketch& bypassed) {
  visibility_ = reduction.visibility;
  statistics_ = &statistics;
  bypassed_ = &bypassed;
  choose_unjoined(moved);
  if (sources_.owners.empty()) return false;
  choose_invisible();

  candidates_.clear();
  source_ = first_successor_ = 0;
  must_stay_ = false;
  stepper_->expand(sources_.states, *this);
  finish();
  const Labels visible = config_.invisible_rhombi ? visibility_.visible : 0;
  reduction.rhombi ? rhombi_.spare(corners_, candidates_, pieces_.size(), visible, statistics)
                   : corners_.clear();
  return !candidates_.owners.empty();
}

void Bypass::choose_unjoined(const std::uint8_t* moved) {
  sources_.clear();
  kinds_.assign(candidates_.owners.size(), kNoJoin);
  const bool guessed = config_.ignore_joins || stepper_->classify_joins(candidates_.states, kinds_.data());
  for (std::size_t i = 0; i < candidates_.owners.size(); ++i) {
    const Word* const state = &candidates_.states[i * words()];
    const Owner owner = candidates_.owners[i];
    const bool run_end = moved != nullptr && moved[i] != 0;
    const bool stays =
        run_end || !guessed || !single_[kinds_[i]] || full() || spent_[owner] >= config_.arcs_per_root;
    (stays ? kept_ : sources_).add(state, words(), owner);
    if (stays && !run_end) corners_.add(state, words(), owner);
  }
}

// Every source of an earlier round had the labels of its root, so to compare with the root is to compare with
// the predecessor.
void Bypass::choose_invisible() {
  if (root_labels_.empty()) {
    root_labels_.resize(pieces_.size());
    stepper_->label({roots_, pieces_.size() * words()}, root_labels_.data());
  }
  labels_.resize(sources_.owners.size());
  stepper_->label(sources_.states, labels_.data());
  std::size_t count = 0;
  for (std::size_t i = 0; i < labels_.size(); ++i) {
    const Word* const state = &sources_.states[i * words()];
    const Owner owner = sources_.owners[i];
    const Labels changed = labels_[i] ^ root_labels_[owner];
    if ((changed & visibility_.visible) != 0 || (labels_[i] & visibility_.pinned) != 0) {
      kept_.add(state, words(), owner);
      corners_.add(state, words(), owner);
    } else {
      copy_state(&sources_.states[count * words()], state, words());
      sources_.owners[count++] = owner;
    }
  }
  sources_.states.resize(count * words());
  sources_.owners.resize(count);
}

void Bypass::drain(std::span<Word> states, std::span<const Piece> pieces) {
  std::size_t at = 0;
  for (const Piece& piece : pieces) {
    const Word* const source = &sources_.states[source_ * words()];
    const Owner owner = sources_.owners[source_];
    for (; at < piece.end; ++at) {
      const Word* const successor = &states[at * words()];
      must_stay_ = must_stay_ || full() || ++spent_[owner] > config_.arcs_per_root ||
                   same_state(successor, source, words());
      if (!must_stay_) candidates_.add(successor, words(), owner);
    }
    if (piece.last) conclude_source(piece.dropped_ear);
  }
}

void Bypass::conclude_source(bool dropped_ear) {
  const Word* const source = &sources_.states[source_ * words()];
  const std::size_t successors = candidates_.owners.size() - first_successor_;
  if (must_stay_ || successors == 0 || (dropped_ear && visibility_.ears)) {
    kept_.add(source, words(), sources_.owners[source_]);
    candidates_.states.resize(first_successor_ * words());
    candidates_.owners.resize(first_successor_);
    ++statistics_->probes;
  } else {
    any_bypassed_ = true;
    ++statistics_->roots;
    ++statistics_->transient;
    statistics_->arcs += successors;
    statistics_->forced_roots += successors == 1 ? 1 : 0;
    bypassed_->add(hash_state(source, words()));
  }
  ++source_;
  first_successor_ = candidates_.owners.size();
  must_stay_ = false;
}

// A counting sort by owner. Each `end` first counts, then marks the start, and reaches the end as states are
// placed.
Reduced Bypass::result() {
  for (Piece& piece : pieces_) piece.end = 0;
  for (const Owner owner : kept_.owners) ++pieces_[owner].end;
  std::uint32_t start = 0;
  for (Piece& piece : pieces_) start += std::exchange(piece.end, start);
  targets_.resize(kept_.states.size());
  for (std::size_t i = 0; i < kept_.owners.size(); ++i)
    copy_state(&targets_[pieces_[kept_.owners[i]].end++ * words()], &kept_.states[i * words()], words());
  return {targets_, pieces_, nullptr, any_bypassed_, any_bypassed_};
}

}  // namespace lockstep
