// Takes out of a formula what the automata alone show to be constant, so that labels become equal or
// constant.
//
// A wire is false if only local states that cannot be reached make it true. A part of a proposition that
// reads one automaton, and has one value in all its reachable local states, is that value. What is left is
// written over atoms that the network has already, so the network never changes. Temporal operators stay as
// they are.
#pragma once

#include "engine/csm/local_sets.hpp"
#include "engine/logic/formula.hpp"

namespace lockstep::csm {

class Simplifier {
 public:
  // One pass over the network, which must outlive this.
  Simplifier(const Network& network, const Halt& halt) : logic_(network.logic), sets_(network, halt) {}

  // Equal to `formula` in every reachable state, with the same spellings; `formula` itself if nothing is
  // gained. The cost follows its nodes and the gates of its atoms. Any thread may call it.
  [[nodiscard]] Formula simplified(const Formula& formula) const;

 private:
  const Aig& logic_;
  LocalSets sets_;
};

}  // namespace lockstep::csm
