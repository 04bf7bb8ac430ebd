// The second pass over an automaton: what each local state emits, its arcs, and their assignments.
#pragma once

#include <map>
#include <vector>

#include "frontend/csm/completeness.hpp"
#include "frontend/csm/lower.hpp"

namespace lockstep::csm {

class Behaviour {
 public:
  Behaviour(Symbols& symbols, Lowerer& lowerer, Completeness& completeness, Scope& scope);

  // Fills in every member of the family.
  void add(const Declaration& automata);

 private:
  bool add_family(const StateSyntax& state);  // false after an error
  std::uint32_t emit_set(const StateSyntax& state);
  [[nodiscard]] bool reads_only_own_variables(Literal condition) const;
  Literal add_arcs(const StateSyntax& state, bool otherwise, Literal rest);
  void add_assignments(const ArcSyntax& arc);
  extended::AutomatonData& data() { return symbols_.data.automata[automaton_]; }

  Symbols& symbols_;
  Lowerer& lowerer_;
  Completeness& completeness_;
  Scope& scope_;
  std::uint32_t automaton_ = 0;  // the one being filled in
  std::uint32_t state_ = 0;
  std::size_t family_ = 0;
  std::uint64_t arcs_ = 0;
  std::uint64_t emissions_ = 0;  // that depend on variables
  std::map<std::vector<std::uint32_t>, std::uint32_t> emit_sets_;
  std::map<const StateSyntax*, std::shared_ptr<const std::vector<ArcText>>> texts_;
  std::vector<std::uint32_t> emitted_;
  std::vector<std::int64_t> indices_;
};

}  // namespace lockstep::csm
