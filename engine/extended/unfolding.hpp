// Unfolds the variables of an extended model into local states, which gives a plain network.
//
// Each automaton is explored alone, as if the others could do anything, so it gets only the values that it
// can reach. Its own bits are constants in a local state. The largest parts of a guard or an atom that read
// just one other automaton become signals of that automaton, so `Timer.t == 60` is one signal and changes
// twice, where the bits of `t` change in every step. Local states are numbered so that a counter moves by a
// fixed stride. The result is what a user would have written with a family of states, and is as fast.
#pragma once

#include "engine/extended/model.hpp"

namespace lockstep::extended {

struct Unfolding {
  struct Locals {
    std::size_t control_bits = 0;
    std::vector<Word> latches;       // by local state: the values of the automaton's latches in the circuit
    std::vector<Atom> watched = {};  // for next-in-automaton
  };

  csm::Network network;
  std::vector<Locals> automata;
  std::unordered_map<std::uint32_t, Literal> atoms;  // by node of the circuit

  // The circuit's logic with more gates. An input wire of the network is named by its node there. `inputs`
  // has the value of each of Circuit::inputs, over the wires and the latches.
  Aig logic;
  Literals inputs;
};

// Nothing if it would take more `work` than so many gates, or pass the thresholds in tuning.hpp. Nor if a
// fault seems possible, or an assumption could leave no step: the plain network has neither.
std::optional<Unfolding> unfold(const Source& source, std::span<const Atom> atoms, std::uint64_t work,
                                const Halt& halt);

}  // namespace lockstep::extended
