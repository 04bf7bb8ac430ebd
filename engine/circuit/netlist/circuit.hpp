// A synchronous system at the level of bits: what SMV and AIGER files compile to.
//
// Every variable of `logic` is a latch or an input. Choice is always an input: a variable that is given by
// a relation has a fresh input as its `next`, and the relation is a step constraint.
#pragma once

#include <cstdint>
#include <memory>
#include <string>
#include <vector>

#include "engine/logic/aig.hpp"
#include "engine/model/model.hpp"

namespace lockstep::circuit {

struct Latch {
  Literal now;   // a variable
  Literal next;  // over latches and inputs
};

// Bits that a user knows under one name.
struct Port {
  enum class Type : std::uint8_t { boolean, bit, integer, enumeration, unsigned_word, signed_word };

  std::string name;
  Type type = Type::boolean;       // `boolean` prints as TRUE and FALSE, `bit` as 1 and 0
  std::vector<Literal> bits;       // lowest first; none if there is only one value
  std::int64_t lowest = 0;         // an integer is this plus its bits
  std::vector<std::string> names;  // an enumeration's values, by their bits
  bool is_automaton = false;       // so a value that never occurs gets a warning
};

struct Signal {
  std::string name;
  Literal value;
};

// A value that is shown to the user. Its bits may read latches and inputs.
struct Shown {
  Port port;
  Literal when = kTrue;  // elsewhere it has no value
};

// A mistake that is reported, as a ModelFault, if `when` can be true in a start or in a step from a
// reachable state. The constraints must admit that start or step.
struct Fault {
  Literal when;
  bool at_start = false;
  std::string message;  // complete, with its location
  std::vector<Shown> values =
      {};  // the value at fault is the first of these that is there; there may be none
};

// How a circuit uses its integer variables, if its reader can tell. That lets the pipeline leap over timers.
//
// The promise is this. Fix the inputs, the other latches, and the variables that `nonlinear` depends on. Then
// each of `comparisons` is an inequality between affine functions of the variables, wherever the comparisons
// inside it are constant. Where all are constant, so are all constraints, faults, atoms and other latches'
// next values, and the next value of each variable is affine.
struct Arithmetic {
  struct Variable {
    std::vector<Literal> bits;  // latches, lowest first; at least one
    std::uint64_t most = 0;     // the greatest value that they have
  };

  std::vector<Variable> variables;
  std::vector<Literal> comparisons;
  std::vector<Literal> nonlinear;
};

struct Circuit {
  Aig logic;
  std::vector<Latch> latches;
  std::vector<Literal> inputs;  // variables

  // Each list is a conjunction, over latches and inputs. A state is initial if some inputs meet `start`;
  // a step can be taken with the inputs that meet `step`. Codes that stand for no value are excluded here.
  std::vector<Literal> start;
  std::vector<Literal> step;
  std::vector<Fault> faults;
  std::vector<Literal> always;  // over latches; true in every reachable state, as the ranges of variables are

  std::vector<Port> state_ports;  // together, all latches
  std::vector<Port> input_ports;  // the inputs that the user declared
  std::vector<Signal> signals;    // shown in traces where true
  std::vector<Shown> defines;     // of every type, the Boolean ones too
  Arithmetic arithmetic;
};

// A property whose atoms are literals of the circuit; see engine/logic/lower.hpp. The atoms of a `ctl`
// property read latches only, and those of an `ltl` one may read the inputs of the step that follows. An
// `invariant` may read inputs too, and is then broken at a state if some inputs that meet `step` make it
// false.
struct Specification {
  Property property;
  FairnessConstraints<Literal> fairness;  // they may read inputs
  bool needs_step = false;  // an invariant that only counts where `step` can be met, as in AIGER
};

}  // namespace lockstep::circuit
