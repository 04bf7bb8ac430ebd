// Leaps for many states at once, with the same results as those of leaper.hpp.
//
// It takes the moves in which every automaton waits or counts. A state that needs an orbit, or that may leave
// an ear, is handed to the leaper, and so are the last few states of a batch.
#pragma once

#include "engine/csm/columns.hpp"
#include "engine/csm/leaper.hpp"

namespace lockstep::csm {

template <class Width>
class ColumnLeaper {
 public:
  ColumnLeaper(Cursor<Width>& cursor, const Tables& tables, Width words, Ears ears)
      : cursor_(cursor),
        tables_(tables),
        words_(words),
        ears_(ears),
        leaper_(cursor, tables, words, ears),
        columns_(cursor, tables, words) {}

  void advance(std::span<Word> states, Visibility visibility, unsigned most_moves, Run* runs) {
    states_ = states.data();
    runs_ = runs;
    visibility_ = visibility;
    most_moves_ = most_moves;
    active_.resize(states.size() / words_);
    for (std::uint32_t i = 0; i < active_.size(); ++i) runs[active_[i] = i] = {0, false, 0};

    while (fits_columns(tables_) && cases_pay(tables_, std::min(active_.size(), kColumnStates))) {
      going_on_.clear();
      for (std::size_t at = 0; at < active_.size(); at += kColumnStates)
        move(std::span(active_).subspan(at, std::min(kColumnStates, active_.size() - at)));
      active_.swap(going_on_);
    }
    for (const std::uint32_t place : active_) hand_over(place);
  }

 private:
  // Of the automata in one state.
  struct Reaches {
    std::uint32_t counted = Move::kEar;   // the least of those that no orbit can extend
    std::uint32_t circling = Move::kEar;  // and of the others
    std::uint32_t busy = 0;               // how many are no ears
  };

  // A state that takes a move.
  struct Mover {
    std::uint32_t row;
    std::uint32_t steps;
    Labels labels;
  };

  void hand_over(std::uint32_t place) {
    leaper_.advance(states_ + place * words_, visibility_, most_moves_, runs_[place]);
  }

  void move(std::span<const std::uint32_t> places) {
    if (!cases_pay(tables_, places.size())) {
      for (const std::uint32_t place : places) hand_over(place);
      return;
    }
    rows_.resize(places.size() * words_);
    for (std::size_t row = 0; row < places.size(); ++row)
      copy_state(&rows_[row * words_], states_ + places[row] * words_, words_);
    columns_.load(rows_);
    find_reaches();
    choose_movers(places);
    mark_leaps();

    landed_.resize(movers_.size() * words_);
    for (std::size_t i = 0; i < movers_.size(); ++i)
      land(movers_[i].row, movers_[i].steps, &landed_[i * words_]);
    columns_.load_for_labels(landed_);
    const Labels watched = visibility_.visible | visibility_.pinned;
    for (std::size_t i = 0; i < movers_.size(); ++i) {
      const auto [row, steps, labels] = movers_[i];
      const bool visible = ((cursor_.labels(columns_.flags(i)) ^ labels) & watched) != 0;
      land(row, steps - (visible ? 1 : 0), states_ + places[row] * words_);
      if (count_move(runs_[places[row]], steps, visible, most_moves_)) going_on_.push_back(places[row]);
    }
  }

  // As Leaper::plan. A choice has the least reach of all.
  void find_reaches() {
    const std::span<Track> tracks = cursor_.tracks();
    const Width words = words_;
    Reaches* const reaches = reaches_.data();
    next_.assign(rows_.size(), 0);
    arcs_.resize(tracks.size() * kColumnStates);
    std::fill_n(reaches, columns_.size(), Reaches{});
    for (std::size_t number = 0; number < tracks.size(); ++number) {
      const Track track = tracks[number];
      Word* const next = &next_[Cursor<Width>::word_of(track)];
      std::uint32_t* const arcs = &arcs_[number * kColumnStates];
      const auto note = [=](std::size_t row, const Move move, bool circling) {
        std::uint32_t& least = circling ? reaches[row].circling : reaches[row].counted;
        least = std::min(least, move.reach);
        reaches[row].busy += move.reach != Move::kEar ? 1 : 0;
        next[row * words] |= Word{move.target} << track.field.shift;
        arcs[row] = move.arc;
      };
      if (track.lane->circles) {
        columns_.for_each_move(track, [=](std::size_t row, std::uint32_t local, const Move move) {
          note(row, move, track.locals[local].circles != 0 && move.reach <= Orbit::kLongest);
        });
      } else {
        columns_.for_each_move(track, [=](std::size_t row, std::uint32_t /*local*/, const Move move) {
          note(row, move, false);
        });
      }
    }
  }

  void choose_movers(std::span<const std::uint32_t> places) {
    const bool may_leave_ears = ears_ == Ears::drop && !visibility_.ears;
    movers_.clear();
    for (std::uint32_t row = 0; row < places.size(); ++row) {
      const auto [counted, circling, busy] = reaches_[row];
      const std::uint32_t least = std::min(counted, circling);
      if (least == Move::kChoice || least == Move::kEar) {
        if (busy == 1 && may_leave_ears) hand_over(places[row]);
      } else if (counted != least && counted != Move::kEar) {
        hand_over(places[row]);
      } else if (const Labels labels = cursor_.labels(columns_.flags(row));
                 (labels & visibility_.pinned) == 0) {
        movers_.push_back({row, least, labels});
      }
    }
  }

  // The local states that a single step leaves are marked already.
  void mark_leaps() {
    const std::span<Track> tracks = cursor_.tracks();
    for (const Mover& mover : movers_) {
      for (std::size_t number = 0; mover.steps > 1 && number < tracks.size(); ++number)
        Coverage::Marks::leap(tracks[number].leapt, arcs_[number * kColumnStates + mover.row], mover.steps);
    }
  }

  // Each field goes on by its own stride and stays within its bits, so the strides add up as whole words.
  void land(std::size_t row, std::uint32_t steps, Word* state) const {
    for (std::size_t i = 0, at = row * words_; i < words_; ++i, ++at)
      state[i] = rows_[at] + steps * (next_[at] - rows_[at]);
  }

  Cursor<Width>& cursor_;
  const Tables& tables_;
  Width words_;
  Ears ears_;
  Leaper<Width> leaper_;
  Columns<Width> columns_;

  // The call in hand. A place is the number of one of its states.
  Word* states_ = nullptr;
  Run* runs_ = nullptr;
  Visibility visibility_;
  unsigned most_moves_ = 0;
  std::vector<std::uint32_t> active_;
  std::vector<std::uint32_t> going_on_;

  // By row of the columns.
  std::vector<Word> rows_;
  std::vector<Word> next_;  // after one step
  std::array<Reaches, kColumnStates> reaches_{};
  std::vector<std::uint32_t> arcs_;  // for each automaton in turn

  std::vector<Mover> movers_;
  std::vector<Word> landed_;
};

}  // namespace lockstep::csm
