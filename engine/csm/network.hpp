// A system of Concurrent State Machines with its families expanded and its constants folded.
#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "engine/logic/integer.hpp"

namespace lockstep::csm {

// A variable of the network's logic. Guards read inputs and signals; properties read all but inputs.
struct Wire {
  enum class Kind : std::uint8_t {
    input,
    signal,
    within,  // `automaton` is in a local state of first..last
    bit,     // bit `first` of the number of `automaton`'s local state; next-in-automaton watches these
    value,   // a bit of a variable of `automaton`; only in the network of an extended model
  };

  Kind kind = Kind::signal;
  std::string name;
  std::uint32_t automaton = 0;
  std::uint32_t first = 0;
  std::uint32_t last = 0;
};

struct Arc {
  Literal guard;
  std::uint32_t target = 0;
};

struct LocalState {
  std::uint32_t emits = 0;      // an index into Network::emit_sets
  std::uint32_t first_arc = 0;  // its arcs end where those of the next state begin
};

// An arc as it was written, for diagrams.
struct ArcText {
  bool after_else = false;
  std::string guard;  // `otherwise`, or `true` if it has none
  std::string assignments;
};

// Consecutive local states that share a name.
struct Family {
  std::string name;
  std::uint32_t first = 0;
  std::uint32_t size = 0;
  std::uint32_t arity = 0;
  bool rectangular = false;  // no range depends on another index
  std::vector<std::int64_t>
      indices;  // `arity` for each member; if rectangular, for the first and the last only
  std::shared_ptr<const std::vector<ArcText>> texts = nullptr;  // of the arcs of its declaration

  [[nodiscard]] std::span<const std::int64_t> first_indices() const {
    return std::span(indices).first(arity);
  }
  [[nodiscard]] std::span<const std::int64_t> last_indices() const { return std::span(indices).last(arity); }
};

// Complete: in each local state the guards cover every valuation.
struct Automaton {
  std::string name;
  std::uint32_t initial = 0;
  std::vector<LocalState> states;
  std::vector<Arc> arcs;
  std::vector<Family> families;            // in the order of their states; none if states were merged
  std::vector<std::uint8_t> origins = {};  // by arc: its place in Family::texts, or 255 from there on

  [[nodiscard]] std::span<const Arc> arcs_of(std::uint32_t state) const {
    const std::size_t end = state + 1 < states.size() ? states[state + 1].first_arc : arcs.size();
    return {arcs.data() + states[state].first_arc, arcs.data() + end};
  }

  [[nodiscard]] std::string state_name(std::uint32_t state) const;  // such as `Work[3]` or `Bit[0,1]`
  [[nodiscard]] std::optional<std::uint32_t> state_named(std::string_view text) const;
};

// A name for an integer, or for a condition with no temporal operator. Traces show its value.
struct Define {
  std::string name;
  Literal value;
  std::optional<Number> number = {};  // in the place of `value`
  Literal known = kTrue;              // elsewhere it has no value
};

struct Network {
  Aig logic;                // the atoms of formulas are its literals; see engine/logic/lower.hpp
  std::vector<Wire> wires;  // by variable number
  std::vector<std::vector<std::uint32_t>> emit_sets;  // distinct sorted lists of wires
  std::vector<Automaton> automata;
  std::vector<Define> defines;

  // It stands for a larger network that changes in every step. So what looks like an ear is a real step.
  bool hides_motion = false;
};

}  // namespace lockstep::csm
