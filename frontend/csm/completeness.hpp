// Checks that the guards of a local state cover every valuation that the ranges and assumptions allow.
//
// Most states settle that by folding; the rest ask `satisfy`, once for each distinct disjunction.
#pragma once

#include <unordered_set>
#include <vector>

#include "frontend/csm/symbols.hpp"

namespace lockstep::csm {

class Completeness {
 public:
  struct State {
    const Head* head;
    std::uint32_t automaton;
    std::uint32_t local;
    Literal covered;
  };

  // If the model `has_assumptions`, what is in doubt waits for `finish`, as they may come later in the file.
  Completeness(Symbols& symbols, Scope& scope, bool has_assumptions)
      : symbols_(symbols), scope_(scope), waits_(has_assumptions) {}

  // False after an error.
  bool require(const State& state);
  void finish();

 private:
  [[nodiscard]] std::vector<const extended::Integer*> integers_in(std::span<const Literal> variables) const;
  [[nodiscard]] std::string in_words(const Literals& valuation) const;

  Symbols& symbols_;
  Scope& scope_;
  bool waits_;
  std::unordered_set<std::uint32_t> valid_;  // codes of literals
  std::vector<State> waiting_;
};

}  // namespace lockstep::csm
