// What a formula demands of a reduction.
//
// A formula with no next-step operator and no `in s` cannot tell stuttering-bisimilar states apart. One that
// has them still cannot, as long as the states where they matter are never skipped: those are its anchors.
// docs/reduction.md has the arguments.
#pragma once

#include <string>
#include <vector>

#include "engine/logic/formula.hpp"

namespace lockstep {

// A next-in-automaton operator, and where its value matters.
struct Watch {
  std::vector<Atom> atoms;
  Formula where;  // propositional; false if only the initial states matter
};

struct Demands {
  std::string obstacle;     // why no reduction is sound; empty if one is
  bool linear = false;      // it depends on the stuttering traces alone
  bool bypassable = false;  // the trace rule is sound: it is linear, or has `AG EF p` beside its linear parts
  bool next_step = false;   // it has EX or AX
  bool minds_successors = false;  // the same, even if there is an obstacle
  bool minds_cycles = false;      // it has EG or AF
  std::vector<Formula> anchors;   // propositional
  std::vector<Formula> ranges;    // of its quantifiers
  std::vector<Watch> watches;
};

Demands demands_of(const Formula& formula);

}  // namespace lockstep
