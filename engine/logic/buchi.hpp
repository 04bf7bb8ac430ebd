// A generalised Büchi automaton for an LTL formula with past operators, over given letters.
//
// A letter is a valuation of the formula's labels. Only those that occur in the model are used, so no guard
// is ever a formula. A state of the automaton is a set of obligations for the next position, with a note of
// the past formulas that are not known to hold. A move on a letter is one way to meet the obligations, by the
// expansion laws, as in `f U g = g | f & X (f U g)`. A way that asks for more than another is left out. There
// is an acceptance condition for each until: infinitely many moves do not put it off.
//
// A past operator may have a future operand. A move then either takes on the obligations that make the
// operand true here, or notes that it is not known. All operators are monotone, so that loses nothing.
#pragma once

#include <span>

#include "engine/logic/normal_form.hpp"
#include "storage/halt.hpp"

namespace lockstep::ltl {

// By the node of a label's literal.
using Letter = std::vector<bool>;

class BuchiAutomaton {
 public:
  static constexpr std::uint32_t kInitial = 0;

  struct Move {
    std::uint32_t target = 0;
    std::vector<NormalForm::Id> postponed;  // untils, sorted

    auto operator<=>(const Move&) const = default;
  };

  // Throws Halted if the automaton is too large.
  BuchiAutomaton(const NormalForm& formula, std::span<const Letter> letters, const Halt& halt);

  // The distinct moves on a letter, from whichever state.
  [[nodiscard]] const std::vector<Move>& moves(std::size_t letter) const { return moves_[letter]; }

  // The places among those of the moves that leave `state`.
  [[nodiscard]] std::span<const std::uint32_t> moves_from(std::uint32_t state, std::size_t letter) const {
    const std::size_t row = state * moves_.size() + letter;
    return {choices_.data() + starts_[row], choices_.data() + starts_[row + 1]};
  }

  [[nodiscard]] std::size_t states() const {
    return (starts_.size() - 1) / std::max<std::size_t>(1, moves_.size());
  }

  // Whether `state` lies on a cycle that puts off no until for ever. An accepted run ends among such states.
  [[nodiscard]] bool is_recurrent(std::uint32_t state) const { return recurrent_[state]; }

  // The untils that some move to such a state puts off.
  [[nodiscard]] std::vector<NormalForm::Id> conditions() const;

 private:
  template <class Visit>
  void for_each_move(std::uint32_t state, Visit visit) const;
  [[nodiscard]] std::vector<std::uint32_t> components() const;
  void find_recurrent_states();

  std::vector<std::vector<Move>> moves_;
  std::vector<std::uint32_t> starts_{0};  // by state and letter
  std::vector<std::uint32_t> choices_;
  std::vector<bool> recurrent_;
};

}  // namespace lockstep::ltl
