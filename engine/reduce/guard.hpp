// Switches chains and joins off where they do not pay, and on again where they might.
//
// It decides between levels, from totals that are the same on any number of threads. Each window of work is
// a quarter of all the work before it, so a bad setting adds a bounded share before it is noticed. Under
// memory pressure it accepts a smaller saving at a higher price.
#pragma once

#include "engine/reduce/reducer.hpp"

namespace lockstep {

class Guard {
 public:
  Guard(bool joins_allowed, std::size_t window) : joins_allowed_(joins_allowed), window_(window) {}

  // Starts the next window here, as after a checkpoint.
  void restart(const Tally& total) { start_ = total; }

  [[nodiscard]] bool due(const Tally& total) const {
    return work(total) - work(start_) >= std::max<std::uint64_t>(window_, work(start_) / 4);
  }

  // The sketches hold everything since the search began.
  void decide(const Tally& total, const Sketch& advanced, const Sketch& transients, bool pressed,
              Setting& setting);

 private:
  // After each failure a technique rests for twice as many windows.
  struct Rest {
    unsigned length = 0;
    unsigned left = 0;

    void begin() { left = std::exchange(length, std::max(1U, 2 * length)); }
    bool over() { return left == 0 || --left == 0; }
  };

  static std::uint64_t work(const Tally& tally) { return tally.roots + tally.arcs + tally.probes; }

  void judge_chains(const Tally& window, double distinct, bool pressed, Setting& setting);
  void judge_joins(const Tally& window, double distinct, bool pressed, Setting& setting);

  bool joins_allowed_;
  std::size_t window_;
  Tally start_;
  double advanced_before_ = 0;
  double transients_before_ = 0;
  Rest chain_rest_;
  Rest join_rest_;
};

}  // namespace lockstep
