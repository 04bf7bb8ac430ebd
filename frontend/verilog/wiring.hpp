// Joins gates that were built in any order.
//
// Each bit of a wire is first a variable, which is later given its driver. Resolving then builds the gates
// anew in another graph, with the drivers in place of those variables. This is done bit by bit, so a word
// that feeds its own higher bits is no loop. Nothing recurses.
#pragma once

#include <functional>
#include <unordered_map>
#include <unordered_set>
#include <vector>

#include "engine/logic/aig.hpp"
#include "storage/halt.hpp"

namespace lockstep::verilog {

class Wiring {
 public:
  // `net` is a variable.
  void drive(Literal net, Literal value);

  // The same, but the net is resolved to false if `value` can never be true. That costs a search.
  void drive_if_possible(Literal net, Literal value);

  [[nodiscard]] bool is_driven(Literal net) const { return driver_of(net.node()) != kNone; }
  [[nodiscard]] bool is_contended(Literal net) const { return driver_of(net.node()) == kSeveral; }

  // A net with several drivers, or the nets of a loop. A new variable of the target stands for its value.
  struct Flaw {
    Literal value;
    std::vector<Literal> nets;
    bool is_loop = false;
  };

  // `literal` of `from` as one of `to`. Every call has the same two graphs, and no net is driven afterwards.
  Literal resolve(Literal literal, const Aig& from, Aig& to, const Halt& halt);
  [[nodiscard]] const std::vector<Flaw>& flaws() const { return flaws_; }

 private:
  static constexpr Literal kNone{UINT32_MAX};
  static constexpr Literal kSeveral{UINT32_MAX - 1};
  static constexpr Literal kEntered{UINT32_MAX - 2};

  [[nodiscard]] Literal driver_of(std::uint32_t node) const {
    return node < drivers_.size() ? drivers_[node] : kNone;
  }
  Literal operand(Literal literal, const Aig& from, Aig& to);
  Literal image(std::uint32_t node, const Aig& from, Aig& to, const Halt& halt);

  std::vector<Literal> drivers_;  // by node
  std::vector<Literal> images_;   // by node; kEntered for those on the path
  std::vector<std::uint32_t> path_;
  std::unordered_map<std::uint32_t, Literal> cuts_;  // by the node at which a loop closes
  std::unordered_set<std::uint32_t> doubtful_;       // the nets that may never be true
  std::vector<Flaw> flaws_;
};

}  // namespace lockstep::verilog
