// Takes constraints apart, and weeds out those that the variables' ranges already settle.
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

// The two sides, if `literal` says that they are equal.
std::optional<std::pair<Literal, Literal>> as_equivalence(const Aig& logic, Literal literal);

// Distinct literals whose conjunction is that of `roots`, none of them a conjunction itself. An
// equivalence counts as one.
std::vector<Literal> conjuncts_of(const Aig& logic, std::span<const Literal> roots);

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
