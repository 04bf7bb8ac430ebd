// Sets of the local states of one automaton, and the set in which each wire is true.
//
// Only local states count that the arcs lead to from the initial one, whatever their guards. These are ranked
// in order, and a set is a list of intervals of ranks. So a family of a million states is two numbers.
#pragma once

#include <deque>
#include <span>
#include <vector>

#include "engine/csm/network.hpp"
#include "storage/halt.hpp"

namespace lockstep::csm {

// Where a proposition is true, as far as one automaton tells.
struct LocalSet {
  static constexpr std::uint32_t kUnknown = UINT32_MAX;       // as `automaton`: no single one decides
  static constexpr std::uint32_t kConstant = UINT32_MAX - 1;  // as `automaton`: the value is `negated`

  std::uint32_t automaton = kUnknown;
  bool negated = false;  // the set is what lies outside the intervals
  std::span<const std::uint32_t> bounds =
      {};  // increasing: where an interval begins, where it has ended, and so on

  static LocalSet constant(bool value) { return {kConstant, value}; }

  [[nodiscard]] bool is_constant() const { return automaton == kConstant; }
  [[nodiscard]] bool is(bool value) const { return is_constant() && negated == value; }
  LocalSet operator^(bool negate) const { return {automaton, negated != negate, bounds}; }
};

class LocalSets {
 public:
  using Bounds = std::vector<std::uint32_t>;

  // An intersection that would take more is unknown, so each has a bounded cost.
  static constexpr std::size_t kMostBounds = 256;

  // One pass over the network.
  LocalSets(const Network& network, const Halt& halt);

  [[nodiscard]] LocalSet of_wire(std::uint32_t wire) const;

  // The result may refer to a new item of `store`.
  LocalSet both(LocalSet a, LocalSet b, std::deque<Bounds>& store) const;

 private:
  void add_signals(const Network& network, std::uint32_t automaton, const std::vector<bool>& reached);
  void add_ranges(const Network& network, std::span<const std::uint32_t> wires,
                  const std::vector<bool>& reached);
  [[nodiscard]] LocalSet set_of(std::uint32_t automaton, std::span<const std::uint32_t> bounds) const;

  std::vector<std::uint32_t> counts_;  // by automaton: its ranks
  std::vector<std::uint32_t> owners_;  // by wire, as LocalSet::automaton; constant if it is never true
  std::vector<Bounds> bounds_;         // by wire
};

}  // namespace lockstep::csm
