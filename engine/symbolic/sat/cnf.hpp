// Clauses that define gates, with fewer variables than one for each.
//
// A gate takes in the gates that it alone reads. The result is a wide conjunction, or a function of at most
// six leaves, which is written as two irredundant sums of products (Minato and Morreale).
#pragma once

#include <algorithm>

#include "engine/logic/tape.hpp"

namespace lockstep::symbolic {

class Cnf {
 public:
  // Only the readers in the cone of `roots` count, and those that are added to `logic` later.
  Cnf(const Aig& logic, std::span<const Literal> roots);

  [[nodiscard]] const Aig& logic() const { return logic_; }

  // Clauses over the gate and its leaves, each ended by kFalse. They are valid until the next call.
  std::span<const Literal> definition(std::uint32_t gate);

  // No definition made so far will be asked for again.
  void forget() { definitions_.clear(); }

 private:
  struct Place {
    std::uint32_t begin = 0;
    std::uint32_t end = 0;
  };

  void count_reader(std::uint32_t gate);
  [[nodiscard]] bool is_private(std::uint32_t node) const {
    return logic_.is_gate(node) && readers_[node] == 1;
  }
  bool define_conjunction(std::uint32_t gate);
  void define_function(std::uint32_t gate);

  const Aig& logic_;
  std::vector<std::uint8_t> readers_;  // by node, up to two
  std::vector<Place> places_;          // by node, in `definitions_`
  Literals definitions_;
};

}  // namespace lockstep::symbolic
