// A network compiled to tables, for one list of labels.
//
// The `flags` of a global state are the wires that a guard or a label reads: the union of the flags of its
// local states. Most local states read at most one signal, and then their entry holds the move for each of
// its values. The rest consult `Decisions`.
#pragma once

#include <optional>

#include "engine/csm/decisions.hpp"
#include "engine/csm/layout.hpp"
#include "engine/logic/cone.hpp"
#include "engine/logic/formula.hpp"

namespace lockstep::csm {

// What an automaton does in one step.
struct Move {
  static constexpr std::uint32_t kChoice = 0;            // as `reach`: several arcs are possible
  static constexpr std::uint32_t kEar = UINT32_MAX;      // as `reach`: it stays for good
  static constexpr std::uint32_t kConsult = UINT32_MAX;  // as `target` of a choice: the tables do not know

  // A local state; or, for a choice, the place in Tables::choices of a count and that many local states.
  std::uint32_t target = kConsult;

  // For how many steps, while no flag changes, the automaton goes on by the same stride through local states
  // that have the flags and the guards of this one. The last step may land anywhere.
  std::uint32_t reach = kChoice;

  std::uint32_t arc = 0;  // in Lane::arcs
};

struct Local {
  std::uint32_t flags = 0;        // a place in Tables::flag_sets; equal flags have equal places
  std::uint32_t tested : 31 = 0;  // the flag that picks the move
  std::uint32_t circles : 1 = 0;  // it may lie on a cycle of local states with equal flags
  std::array<Move, 2> moves;

  [[nodiscard]] const Move& move(Word all_flags) const { return moves[all_flags >> tested % 64 & 1]; }
  [[nodiscard]] const Move& move(const Word* all_flags) const { return move(all_flags[tested / 64]); }
};

// One automaton. Its arcs here are merged by target.
struct Lane {
  Field field;
  std::vector<Local> locals;
  std::vector<std::uint32_t> shapes;      // by local state: its guards, in Tables::shapes
  std::vector<std::uint32_t> first_arcs;  // by local state, and one more
  std::vector<Move> arcs;
  bool flagged = false;             // some local state has a flag
  bool labelled = false;            // and one that a label reads
  std::vector<std::uint8_t> joins;  // by local state: it has two predecessors; empty if that is the rule
};

struct Tables {
  Tables(const Network& network, const Layout& layout, std::span<const Formula> formulas, const Halt& halt);

  Aig logic;
  std::vector<WireUse> wires;
  std::size_t flag_words = 1;
  std::vector<Word> flag_sets;
  std::vector<std::vector<Literal>> shapes;
  std::vector<std::uint32_t> choices;
  std::vector<Lane> lanes;
  State initial;

  std::optional<Cone> labels;
  std::vector<Word> label_flags;  // those that the labels read
};

}  // namespace lockstep::csm
