// The second pass over an automaton: what each local state emits, and its arcs.
//
// A state is complete if the disjunction of its guards is valid. Most states settle that by folding; the
// rest ask `satisfy`, once for each distinct disjunction.
#pragma once

#include <map>
#include <unordered_set>
#include <vector>

#include "frontend/csm/lower.hpp"

namespace lockstep::csm {

class Behaviour {
 public:
  Behaviour(Symbols& symbols, Lowerer& lowerer, Scope& scope);

  // Fills in every member of the family.
  void add(const Declaration& automata);

 private:
  bool add_family(const StateSyntax& state);  // false after an error
  std::uint32_t emit_set(const StateSyntax& state);
  Literal add_arcs(const StateSyntax& state, bool otherwise, Literal rest);
  void require_complete(const StateSyntax& state, Literal covered);

  Symbols& symbols_;
  Lowerer& lowerer_;
  Scope& scope_;
  std::uint32_t automaton_ = 0;  // the one being filled in
  std::uint32_t state_ = 0;
  std::uint64_t arcs_ = 0;
  std::map<std::vector<std::uint32_t>, std::uint32_t> emit_sets_;
  std::unordered_set<std::uint32_t> valid_;  // codes of literals
  std::vector<std::uint32_t> emitted_;
  std::vector<std::int64_t> indices_;
};

}  // namespace lockstep::csm
