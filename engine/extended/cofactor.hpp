// Carries functions of an extended model's circuit over to its unfolded network.
//
// A node that reads the latches of just one automaton is that automaton's. Seen from inside it is a constant
// in each local state, and seen from outside it is a signal.
#pragma once

#include <unordered_map>

#include "engine/csm/network.hpp"
#include "engine/extended/translation.hpp"

namespace lockstep::extended {

// Some functions, as a straight list of gates over the latches of one automaton and the wires of the network.
class Cofactor {
 public:
  [[nodiscard]] std::size_t size() const { return values_.size(); }

  // Gives the functions their values where the automaton's latches are `latches`.
  void evaluate(Word latches, Aig& logic);
  Literal operator[](std::size_t function) const { return value(roots_[function]); }

 private:
  friend class Abstraction;

  struct Latch {
    std::uint32_t place;
    std::uint32_t bit;
  };
  struct Gate {
    std::uint32_t place;
    Literal left;
    Literal right;
  };

  [[nodiscard]] Literal value(Literal own) const { return values_[own.node()] ^ own.negated(); }

  Literals values_{kFalse};
  std::vector<Latch> latches_;
  std::vector<Gate> gates_;
  Literals roots_;
};

class Abstraction {
 public:
  static constexpr std::uint32_t kOutside = UINT32_MAX;  // as a viewer: no automaton

  // `logic` has the translation's gates, and gets no more from now on.
  Abstraction(const Translation& translation, const Aig& logic, csm::Network& network);

  // `functions` as the automaton `viewer` sees them. Adds the wires that they need to the network.
  Cofactor cofactor(std::span<const Literal> functions, std::uint32_t viewer);

  struct Signals {
    Literals nodes;
    std::vector<std::uint32_t> wires;
  };
  [[nodiscard]] const Signals& signals_of(std::uint32_t automaton) const { return signals_[automaton]; }

 private:
  Literal wire_for(std::uint32_t node);

  const Aig& logic_;
  csm::Network& network_;
  std::vector<std::uint32_t> owners_;                      // by node; kOutside if it has no single one
  std::unordered_map<std::uint32_t, std::uint32_t> bits_;  // of a latch, among those of its automaton
  std::unordered_map<std::uint32_t, Literal> wires_;
  std::vector<Signals> signals_;
};

}  // namespace lockstep::extended
