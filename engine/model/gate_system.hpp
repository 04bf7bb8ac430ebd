// A transition system as gates and latches: what the symbolic engines and `export` see of a model.
#pragma once

#include <functional>
#include <map>
#include <optional>
#include <string>

#include "engine/logic/formula.hpp"
#include "engine/logic/tape.hpp"
#include "storage/halt.hpp"

namespace lockstep {

// Every variable of `logic` that is neither a latch nor a probe is an input.
struct GateSystem {
  struct Latch {
    Literal now;              // a variable
    Literal next;             // over latches and inputs
    std::uint32_t place = 0;  // of its bit in a packed state
    std::uint32_t word = 0;   // in `words`
  };

  // Latches that are read together as one number, such as the local state of an automaton.
  struct Word {
    std::string name;
    std::vector<std::uint32_t> latches;  // lowest first
  };

  // A variable that is true in a state if some inputs meet `step` and make `goal` true.
  struct Probe {
    Literal variable;
    Literal goal;
  };

  struct Fault {
    Literal when;  // in a step
    std::string message;
  };

  Aig logic;
  std::vector<Latch> latches;
  std::size_t flags =
      0;  // the last so many latches only watch the model, so a step may change them and be an ear
  std::vector<Word> words;
  std::map<Literal, std::string> input_names;  // of those that the user knows

  // Conjunctions. A state is initial if some values of the other variables meet `start`, which no other part
  // reads. A step can be taken with the inputs that meet `step`.
  Literals start;
  Literals step;
  std::vector<Fault> faults;

  // Some inputs make it true exactly in the states that have a successor besides themselves.
  Literal may_leave;
  bool hides_motion = false;  // what looks like an ear is a step of a larger system, and is never dropped

  std::map<Atom, Literal> atoms;  // over latches and probes
  std::vector<Probe> probes;

  // The new latch is the next bit of the last word.
  void add_latch(Literal now, Literal next, std::uint32_t place);

  // Adds a flag, which starts false and has no place in a packed state. `next` is given its value.
  Literal add_flag(const char* name, const std::function<Literal(Literal now)>& next);

  [[nodiscard]] Literals now() const;
  [[nodiscard]] Literals next() const;

  // A propositional formula over `atoms`.
  Literal lower(const Formula& formula);

  // Some latch that is no flag changes in this step.
  Literal changes();

  // A constraint on steps that drops the ears. Nothing if the inputs cannot be quantified out of `may_leave`.
  std::optional<Literal> without_ears(const Halt& halt);
};

// All atoms that these formulas read or watch. Some may be null.
std::vector<Atom> atoms_of(std::span<const Formula> formulas);

}  // namespace lockstep
