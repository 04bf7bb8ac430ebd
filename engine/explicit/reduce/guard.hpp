// Switches chains and joins off where they do not pay, and on again where they might.
//
// It decides between levels, from the totals of all threads. Each window of work is a quarter of all the work
// before it, so a bad setting adds a bounded share before it is noticed. Under memory pressure it accepts a
// smaller saving at a higher price.
#pragma once

#include "engine/explicit/reduce/census.hpp"
#include "engine/explicit/reduce/reducer.hpp"
#include "engine/tuning.hpp"

namespace lockstep {

// What chains did in a window of work.
struct ChainWindow {
  SearchStatistics work;
  double starts;  // distinct states that were advanced
  double ends;    // distinct ends of runs

  [[nodiscard]] double saved() const;
  [[nodiscard]] bool finds_ends() const;  // in the table, for most runs

  // Whether they took more than a probe for each arc, and `price` for each state saved.
  [[nodiscard]] bool costs_more_than(double price) const;
};

// One level can be most of the graph. So within it each worker holds its own probes to a multiple of what it
// has found, and leaves chains alone for the rest of the level if they pass that.
class LevelGuard {
 public:
  // `reducer` has the statistics of this level.
  bool allows_chains(const Reducer& reducer, std::uint64_t least_window, double price);

 private:
  std::optional<ChainWindow> start_;  // the totals when the window began
  bool allowed_ = true;
};

class Guard {
 public:
  Guard(bool joins_allowed, bool keeps_arcs, std::size_t window)
      : joins_allowed_(joins_allowed), keeps_arcs_(keeps_arcs), window_(window) {}

  // Starts the next window here, as after a checkpoint.
  void restart(const SearchStatistics& total) { start_ = total; }

  void end_joins(ReductionConfig& reduction) { reduction.joins = joins_allowed_ = false; }

  [[nodiscard]] bool due(const SearchStatistics& total) const {
    return work(total) - work(start_) >= std::max<std::uint64_t>(window_, work(start_) / 4);
  }

  void decide(const SearchStatistics& total, const Sketches& seen, const threshold::GuardTerms& terms,
              JoinCensus& census, ReductionConfig& reduction);

  // Reads the census if it is time to, and resumes joins as soon as that promises enough.
  void heed_census(const SearchStatistics& total, const threshold::GuardTerms& terms, JoinCensus& census,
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

  void judge_chains(const ChainWindow& window, const threshold::GuardTerms& terms,
                    ReductionConfig& reduction);
  bool cure_merging(const ChainWindow& window, const threshold::GuardTerms& terms,
                    ReductionConfig& reduction);
  void end_chains(const SearchStatistics& window, ReductionConfig& reduction);
  void judge_joins(const SearchStatistics& window, double distinct, const threshold::GuardTerms& terms,
                   JoinCensus& census, ReductionConfig& reduction);

  void judge_rhombi(const SearchStatistics& window, ReductionConfig& reduction);

  bool joins_allowed_;
  bool keeps_arcs_;
  std::size_t window_;
  SearchStatistics start_;
  std::uint64_t census_work_ = 0;  // when it was last read
  bool census_acted_ = false;      // kinds that it had learnt were in use in this window
  double advanced_before_ = 0;
  double ends_before_ = 0;
  double transients_before_ = 0;

  // Since chains were switched on: the probes that they are worth, less those taken, and the states saved,
  // less those that they have to save.
  double probe_credit_ = 0;
  double state_credit_ = 0;

  bool may_remember_ = true;                    // it has not been tried in vain
  bool table_cold_ = false;                     // this is the first window in which ends are remembered
  std::optional<unsigned> sample_bits_before_;  // before ends were remembered
  double moves_before_ = 0;                     // for each run, likewise
  double failed_price_ = 0;  // probes for each root and arc, when chains were last switched off
  Backoff chain_backoff_;
  Backoff join_backoff_;
  Backoff rhombus_backoff_;
};

}  // namespace lockstep
