// The default reduction: skips the states of a forced invisible run, and leaves out of the store what has one
// predecessor.
//
// Chains are in runs.hpp. Joins: where no graph is wanted, a state is stored only to be recognised when it is
// met again, so one that seems to have a single predecessor is expanded without that. Where a graph is wanted
// and the formula allows it, such a state is bypassed instead; see bypass.hpp.
#pragma once

#include "engine/explicit/reduce/bypass.hpp"
#include "engine/explicit/reduce/census.hpp"
#include "engine/explicit/reduce/run_ends.hpp"
#include "engine/tuning.hpp"

namespace lockstep {

// How often the workers together have met each transient state.
class TransientTally {
 public:
  // A worker has met `more` of them since its last call, and `seen` has all that it ever met. Returns the
  // average.
  double add(std::uint64_t more, const Sketch& seen) {
    const std::lock_guard hold(lock_);
    distinct_.merge(seen);
    return (count_ += static_cast<double>(more)) / distinct_.estimate();
  }

  // The repeats so far are not to count.
  void forgive() {
    const std::lock_guard hold(lock_);
    count_ = distinct_.estimate();
  }

 private:
  std::mutex lock_;
  double count_ = 0;
  Sketch distinct_;
};

// What the workers of one search learn together.
struct ChainMemory {
  ChainMemory(std::size_t words, const Meter& meter, const Tuning& tuning)
      : ends(words, meter),
        census(tuning.census_states),
        window(std::min<std::uint64_t>(tuning.guard_window, UINT32_MAX) * 4) {}

  TransientTally transients;
  RunEnds ends;
  JoinCensus census;
  std::uint64_t window;  // the least number of probes that a worker judges by itself
  double price = threshold::kOrdinaryTerms.probes_per_state;  // of a state saved, at present
};

// With `bypass`, what `joins` leaves out of the store is bypassed. Without, it is handed over as transient.
// A reducer without `memory` uses no joins, and gives the same arcs whatever it did before. That serves to
// compute arcs again, and for Rule::none.
std::unique_ptr<Reducer> make_chain_reducer(Stepper& stepper, const Halt& halt, ChainMemory* memory,
                                            std::optional<BypassConfig> bypass);

}  // namespace lockstep
