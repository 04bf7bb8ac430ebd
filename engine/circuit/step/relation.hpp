// "Given these variables, which values can those outputs take under these constraints?", compiled.
//
// Successors, initial states, faults and the inputs of a trace are all questions of this form. Every
// variable that is not given is an unknown. Unknowns that meet in no output and no constraint fall into
// different groups, whose answers are found apart and then combined.
#pragma once

#include "engine/logic/simulator.hpp"
#include "engine/logic/tape.hpp"

namespace lockstep::circuit {

struct Relation {
  // A group's segment of the ternary tape holds its unknowns, then the gates that depend on them.
  struct Group {
    std::uint32_t unknowns = 0;
    std::vector<std::uint32_t> outputs;  // by their place in a result
    Literals constraints;                // of the ternary tape
    Tape tape;                           // other groups' outputs are false here
  };

  Relation(const Aig& logic, std::span<const Literal> given, std::span<const Literal> outputs,
           std::span<const Literal> constraints);

  // A row of a group's tape is the given bits, then the unknowns: at once if all fit in a word, and otherwise
  // from the next word on.
  std::size_t given_bits;
  Tape ternary;
  std::vector<Group> groups;
  std::vector<Segment> segments;  // one for each group
  std::size_t key_words = 0;

  [[nodiscard]] std::size_t answer_words() const { return words_for(ternary.outputs.size()); }
};

}  // namespace lockstep::circuit
