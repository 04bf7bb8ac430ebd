// A network compiled to tables, for one list of labels.
//
// Most local states read at most one signal, and then their entry holds the move for each of its values. The
// rest consult `Decisions`, through `GuardCases` if many states are in hand. An automaton can have millions
// of local states, so what only those need is kept only where there are some.
#pragma once

#include "engine/csm/guard_cases.hpp"
#include "engine/csm/layout.hpp"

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

// The arcs of one automaton, merged by target.
struct LaneArcs {
  std::vector<std::uint32_t> targets;
  std::vector<std::uint32_t>
      reaches;  // empty if no local state consults; `locals` then have all that are used

  [[nodiscard]] std::size_t size() const { return targets.size(); }
  Move operator[](std::uint32_t arc) const { return {targets[arc], reaches.empty() ? 1 : reaches[arc], arc}; }
};

// One automaton.
struct Lane {
  Field field;
  std::vector<Local> locals;
  std::vector<std::uint32_t> shapes;  // by local state: its guards, in Tables::shapes; empty if none consults
  std::vector<std::uint32_t> first_arcs;  // by local state, and one more
  LaneArcs arcs;
  bool consults = false;
  bool circles = false;   // some local state does
  bool merges = false;    // it is large, and nearly every step forgets where it came from
  bool flagged = false;   // some local state has a flag
  bool labelled = false;  // and one that a label reads

  // By local state: 0 if it has one predecessor, and else a number that few others have. Empty if nearly all
  // have several.
  std::vector<std::uint8_t> joins;
};

struct Tables : FlagTable {
  // Throws Halted before it would pass the memory cap.
  Tables(const Network& network, const Layout& layout, std::span<const Formula> formulas, const Halt& halt);

  std::vector<std::vector<Literal>> shapes;
  std::vector<std::uint32_t> choices;
  std::vector<Lane> lanes;
  std::optional<GuardCases> cases;  // of the shapes of the lanes that consult
  State initial;
};

}  // namespace lockstep::csm
