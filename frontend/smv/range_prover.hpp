// Tells whether a condition can hold within the ranges of the variables, so that constraints and faults which
// the ranges already settle can be left out.
#pragma once

#include <cstddef>
#include <optional>
#include <span>
#include <unordered_map>
#include <utility>
#include <vector>

#include "engine/logic/aig.hpp"
#include "storage/halt.hpp"

namespace lockstep::smv {

class RangeProver {
 public:
  RangeProver(const Aig& logic, const Halt& halt) : logic_(logic), halt_(halt) {}

  // `range` reads no variables but `bits`.
  void assume(std::span<const Literal> bits, Literal range);

  // False only if `goal` cannot hold within the ranges. The effort is bounded, for each goal and in all.
  bool possible(Literal goal);

  // From now on, gives up after visiting about so many gates in all.
  void allow(std::size_t effort) { most_effort_ = effort_ + effort; }

 private:
  const Aig& logic_;
  const Halt& halt_;
  std::unordered_map<std::uint32_t, Literal> ranges_;  // by variable
  std::size_t effort_ = 0;
  std::size_t most_effort_ = 10'000'000;
};

}  // namespace lockstep::smv
