// A smaller network that some wires cannot tell from the whole one.
//
// It has the automata in their cone of influence, with bisimilar local states merged. An automaton always has
// an arc to take, so those that are left out never hold the others up. With ears kept, the two networks are
// therefore bisimilar. docs/reduction.md says when that is enough with ears dropped.
#pragma once

#include "engine/csm/bisimulation.hpp"

namespace lockstep::csm {

struct Reduction {
  struct Member {
    std::uint32_t automaton = 0;
    Partition blocks;  // empty if no states are merged

    [[nodiscard]] std::uint32_t block_of(std::uint32_t local) const {
      return blocks.empty() ? local : blocks[local];
    }
    bool operator==(const Member&) const = default;
  };

  std::vector<Member> members;  // in the order of the network
  bool hides_motion = false;    // as in Network

  bool operator==(const Reduction&) const = default;

  // Whether it keeps apart whatever `other` does.
  [[nodiscard]] bool refines(const Reduction& other) const;

  // Never 0.
  [[nodiscard]] std::uint64_t fingerprint() const;

  // The reduced network has the logic and the wires of `whole`. Only those that were observed mean anything.
  [[nodiscard]] Network apply(const Network& whole) const;

  // For the report.
  [[nodiscard]] std::string describe(const Network& whole) const;
};

// Finds the reductions of one network. Its work for all of them together is bounded.
class NetworkReducer {
 public:
  // One pass over the network, which must outlive this.
  NetworkReducer(const Network& network, const Halt& halt);

  // Whether some automaton has no ear, and so neither has any state of the network.
  [[nodiscard]] bool always_moves() const { return always_moves_; }

  // Nothing if nothing can be left out or merged, or if the work is used up.
  std::optional<Reduction> keeping(std::span<const std::uint32_t> wires, const Halt& halt);

 private:
  using Numbers = std::vector<std::uint32_t>;

  Partition merge_states(std::uint32_t number, const Numbers& observed, const Halt& halt);

  const Network& network_;
  std::vector<Numbers> sources_;  // by wire: the automata that decide it
  std::vector<Numbers> reads_;    // by automaton: the signals in its guards
  bool always_moves_ = false;
  std::int64_t allowance_;
};

}  // namespace lockstep::csm
