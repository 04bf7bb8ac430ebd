#include "engine/explicit/reduce/runs.hpp"

#include <numeric>

#include "engine/tuning.hpp"
#include "storage/hash.hpp"

namespace lockstep {

// Runs meet only between two calls, so those that are remembered take one move at a time.
void RunFollower::advance(std::span<Word> states, Run* out) {
  halt_.poll();
  reduction_->remember ? stepper_.move(states, reduction_->visibility, out)
                       : stepper_.advance(states, reduction_->visibility, out);
}

// Returns how many walkers go on. Cycles are found as by Brent: a walker leaves a mark in rounds 1, 2, 4 and
// so on. A walker whose end was found takes one more move, only to remember where that leads.
template <class Width>
std::size_t RunFollower::take_round(std::span<Word> states, std::size_t active, std::size_t round,
                                    Width width) {
  SearchStatistics& statistics = owner_.statistics;
  advance({walkers_.data(), active * width}, runs_.data());
  statistics.probes += active;
  for (std::size_t i = 0; ends_ != nullptr && i < active; ++i)
    ends_->prefetch(hash_state(&walkers_[i * width], width));

  std::size_t kept = 0;
  for (std::size_t i = 0; i < active; ++i) {
    if (runs_[i].steps == 0) continue;
    const std::uint32_t place = places_[i];
    const Word* const walker = &walkers_[i * width];
    const Word hash = hash_state(walker, width);
    const bool stops = !runs_[i].open || (hash & low_bits(reduction_->sample_bits)) == 0;
    const auto remember = [&] {
      for (std::size_t word = 0; word < width; ++word) passed_.push_back(walker[word]);
      passed_places_.push_back(place);
    };
    if (progress_[place] == kEndFound) {
      if (!stops) remember();
      continue;
    }

    Word* const end = &states[place * width];
    ++statistics.advances;
    statistics.skipped += runs_[i].steps;
    statistics.probes += runs_[i].moves - 1;
    owner_.seen.advanced.add(hash_state(end, width));
    progress_[place] = kMoved;
    copy_state(end, walker, width);
    if (stops) continue;

    Word* const mark = &marks_[place * width];
    const RunEnds::Found found =
        ends_ != nullptr ? ends_->find(hash, walker, found_.data()) : RunEnds::Found::no;
    if (found != RunEnds::Found::no) {
      copy_state(end, found_.data(), width);
      progress_[place] = kEndFound;
      if (found == RunEnds::Found::again) continue;
    } else if (same_state(walker, mark, width)) {
      move_to_least(end);
      continue;
    } else {
      if (std::has_single_bit(round)) copy_state(mark, walker, width);
      if (ends_ != nullptr && round <= kRememberedMoves) remember();
    }
    copy_state(&walkers_[kept * width], walker, width);
    places_[kept++] = place;
  }
  return kept;
}

// Before the first move. Returns how many walkers are left. A state that is its own end has not moved.
template <class Width>
std::size_t RunFollower::look_up(std::span<Word> states, Width width) {
  for (std::size_t at = 0; at < states.size(); at += width) ends_->prefetch(hash_state(&states[at], width));
  std::size_t kept = 0;
  for (std::uint32_t place = 0; place < progress_.size(); ++place) {
    Word* const state = &states[place * width];
    const RunEnds::Found found = ends_->find(hash_state(state, width), state, found_.data());
    if (found != RunEnds::Found::no && same_state(state, found_.data(), width)) continue;
    if (found != RunEnds::Found::again) {
      copy_state(&walkers_[kept * width], state, width);
      places_[kept++] = place;
    }
    if (found == RunEnds::Found::no) continue;
    copy_state(state, found_.data(), width);
    progress_[place] = kEndFound;
  }
  return kept;
}

bool RunFollower::follow(std::span<Word> states, const ReductionConfig& reduction, RunEnds* ends) {
  reduction_ = &reduction;
  ends_ = ends;
  const std::size_t size = states.size() / stepper_.words();
  walkers_.assign(states.begin(), states.end());
  marks_.assign(states.begin(), states.end());
  progress_.assign(size, 0);
  runs_.resize(size);
  places_.resize(size);
  std::iota(places_.begin(), places_.end(), 0);
  passed_.clear();
  passed_places_.clear();

  return with_width(stepper_.words(), [&](auto width) {
    const std::uint64_t runs = owner_.statistics.runs;
    for (std::size_t active = ends != nullptr ? look_up(states, width) : size, round = 1; active != 0;
         ++round)
      active = take_round(states, active, round, width);

    for (std::size_t i = 0; i < passed_places_.size(); ++i) {
      const Word* const state = &passed_[i * width];
      ends->put(hash_state(state, width), state, &states[passed_places_[i] * width]);
    }
    for (std::size_t i = 0; i < size; ++i) {
      if (progress_[i] == 0) continue;
      ++owner_.statistics.runs;
      owner_.statistics.remembered_runs += progress_[i] == kEndFound ? 1 : 0;
      owner_.seen.run_ends.add(hash_state(&states[i * width], width));
    }
    return owner_.statistics.runs != runs;
  });
}

void RunFollower::move_to_least(Word* on_cycle) {
  const State start(on_cycle, on_cycle + stepper_.words());
  State least = start;
  State walker = start;
  do {
    Run run;
    advance(walker, &run);
    least = std::min(least, walker);
  } while (walker != start);
  std::ranges::copy(least, on_cycle);
}

}  // namespace lockstep
