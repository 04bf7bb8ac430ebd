// A flattened design at the level of bits.
//
// `elaborate` makes it, `prune` leaves what matters, and `define_steps` turns its blocks into next values.
#pragma once

#include <functional>
#include <string>
#include <vector>

#include "engine/logic/bitvector.hpp"
#include "frontend/smv/signal_expression.hpp"

namespace lockstep::verilog {

// A wire or register under the name that the user gave it, with the value that it shows.
struct Wire {
  std::string name;
  smv::SignalWord word;
  bool is_output = false;     // of the top module
  std::string obstacle = {};  // why the model has no value for it, if so
};

// Variables of the graph under one name. A variable that is in none of these is an undefined value.
struct Variable {
  enum class Kind : std::uint8_t {
    // These have any value in each step.
    input,
    undriven,
    black_box,  // an output of one

    // These are stored.
    declared,  // always kept, since a formula may name it
    helper,    // kept if something reads it: a loop's index, or what Yosys adds
    past,      // likewise; it holds the operand of a `$past`
    sample,    // Yosys delays the operands of a clocked check in these
  };

  std::string name;
  Kind kind = Kind::input;
  Bits bits;
  bool is_signed = false;
  std::string place = {};
  Bits next = {};  // if it is stored, once the steps are defined

  [[nodiscard]] bool is_stored() const { return kind >= Kind::declared; }
};

struct Write {
  Literal stored;
  Literal enable;
  Literal data;
};

// Writes that happen together. The last one to a bit counts.
struct Block {
  enum class Trigger : std::uint8_t {
    start,   // initial values
    level,   // asynchronous resets and latches: while the write is enabled, the bit shows its data at once
    edge,    // the rise of `clock`
    global,  // `$global_clock`
    step,    // every step, whatever that is
  };

  Trigger trigger = Trigger::edge;
  Literal clock = kFalse;
  Literal yields = kFalse;  // where an earlier block writes the same bit at the same time, that one counts
  std::vector<Write> writes = {};
  std::string place = {};
};

struct Check {
  enum class Kind : std::uint8_t { assertion, assumption, cover, liveness, fairness };

  Kind kind = Kind::assertion;
  std::string scope;  // as in `cpu.alu.`
  std::string label;  // may be empty
  std::string place;
  Literal enable;
  Literal condition;
  bool is_clocked = false;
  Literal event = kFalse;  // once the steps are defined: a cover is met, or another check is broken
};

// A variable that stands for what cannot be modelled. It is an error if anything that matters reads it.
struct Obstacle {
  Literal value;
  std::string place;
  std::string message;
};

struct Netlist {
  Aig logic;
  std::vector<Wire> wires;
  std::vector<Variable> variables;
  std::vector<Block> blocks;
  std::vector<Check> checks;
  std::vector<Obstacle> obstacles;
  std::vector<Literal> start;  // a conjunction, once the steps are defined

  // The literals that a block or a check reads as data, which a clock is not.
  [[nodiscard]] std::vector<Literal> data() const;

  // Replaces every literal by its image.
  void map(const std::function<Literal(Literal)>& image);
};

}  // namespace lockstep::verilog
