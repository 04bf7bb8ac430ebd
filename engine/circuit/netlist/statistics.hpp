// How often each technique of the circuit layer was used on one model.
//
// No result depends on these counts. They let a test tell that it reached the code that it means to judge.
#pragma once

#include <array>
#include <atomic>
#include <cstdint>

namespace lockstep::circuit {

enum class Technique : std::uint8_t {
  equation,         // an input was solved from an equation
  choice,           // a choice between equations was solved
  totality,         // a group of constraints was proved total
  refutation,       // a fault was proved impossible
  half_step_count,  // the full graph was counted by half steps
  memo,             // a list of successors was found in the memo,
  sweep,            // or by a sweep,
  search,           // or by a search
  streaming,        // a list was too long to hold, and was searched for again
  leap,             // counters were taken through many steps at once
  count,
};

// Any thread may add. Workers count for themselves, and add their sums when they end.
class Statistics {
 public:
  void add(Technique technique, std::uint64_t uses = 1) { uses_[index(technique)] += uses; }
  std::uint64_t operator[](Technique technique) const { return uses_[index(technique)]; }

 private:
  static std::size_t index(Technique technique) { return static_cast<std::size_t>(technique); }

  std::array<std::atomic<std::uint64_t>, static_cast<std::size_t>(Technique::count)> uses_{};
};

}  // namespace lockstep::circuit
