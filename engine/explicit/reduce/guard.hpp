// Switches chains and joins off where they do not pay, and on again where they might.
//
// It decides between levels, from the totals of all threads. Each window of work is
// a quarter of all the work before it, so a bad setting adds a bounded share before it is noticed. Under
// memory pressure it accepts a smaller saving at a higher price.
#pragma once

#include "engine/explicit/reduce/reducer.hpp"
#include "engine/tuning.hpp"

namespace lockstep {

// What all workers have seen since the search began.
struct Sketches {
  Sketch advanced;
  Sketch run_ends;
  Sketch transients;
};

class Guard {
 public:
  Guard(bool joins_allowed, std::size_t window) : joins_allowed_(joins_allowed), window_(window) {}

  // Starts the next window here, as after a checkpoint.
  void restart(const SearchStatistics& total) { start_ = total; }

  void end_joins(ReductionConfig& reduction) { reduction.joins = joins_allowed_ = false; }

  [[nodiscard]] bool due(const SearchStatistics& total) const {
    return work(total) - work(start_) >= std::max<std::uint64_t>(window_, work(start_) / 4);
  }

  void decide(const SearchStatistics& total, const Sketches& seen, bool memory_short,
              ReductionConfig& reduction);

 private:
  // After each failure a technique rests for twice as many windows.
  struct Backoff {
    unsigned length = 0;
    unsigned left = 0;

    void begin() { left = std::exchange(length, std::max(1U, 2 * length)); }
    bool over() { return left == 0 || --left == 0; }
  };

  static std::uint64_t work(const SearchStatistics& statistics) {
    return statistics.roots + statistics.arcs + statistics.probes;
  }

  void judge_chains(const SearchStatistics& window, double distinct, double ends,
                    const threshold::GuardTerms& terms, ReductionConfig& reduction);
  void judge_joins(const SearchStatistics& window, double distinct, const threshold::GuardTerms& terms,
                   ReductionConfig& reduction);

  bool joins_allowed_;
  std::size_t window_;
  SearchStatistics start_;
  double advanced_before_ = 0;
  double ends_before_ = 0;
  double transients_before_ = 0;
  double failed_price_ = 0;  // probes for each root and arc, when chains were last switched off
  Backoff chain_backoff_;
  Backoff join_backoff_;
};

}  // namespace lockstep
