// What an extended model adds to a network of automata: variables, integer inputs, assumptions and faults.
//
// The network then holds the control states. All literals here belong to its logic, in which each bit of a
// variable or of an integer input is a wire.
#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "engine/logic/integer.hpp"
#include "engine/logic/tape.hpp"

namespace lockstep::extended {

struct Integer {
  std::string name;
  Number value;
  std::int64_t initial = 0;  // of a variable
};

// A condition under which an expression has no value, or an assignment cannot be made.
struct Check {
  Literal fails;
  std::uint32_t message = 0;         // in Data::messages
  std::optional<Number> value = {};  // the one at fault
};

struct Assignment {
  std::uint32_t variable = 0;  // in AutomatonData::variables
  Literal when;                // the index of a family selects this member
  Bits code;                   // the value's distance from the low end of the range
};

struct ArcData {
  std::vector<Assignment> assignments;
  std::vector<Check> checks;  // they count if the arc is taken
};

struct StateData {
  struct Emission {
    std::uint32_t wire = 0;
    Literal when;  // over the automaton's own variables
  };

  std::vector<Emission> emissions;
  std::vector<Check> emission_checks;
  std::vector<Check> checks;  // of its guards
};

struct AutomatonData {
  std::vector<Integer> variables;
  std::map<std::uint32_t, StateData> states;  // by local state
  std::map<std::uint32_t, ArcData> arcs;      // by their place in Automaton::arcs
};

struct Data {
  std::map<std::uint32_t, AutomatonData> automata;  // by number; only those that have any
  std::vector<Integer> inputs;
  Literals assumptions;
  std::vector<Check> checks;          // of assumptions and formulas, which count in every step
  std::vector<std::string> messages;  // complete, with their locations

  // As in circuit::Arithmetic.
  Literals comparisons;
  Literals nonlinear;

  [[nodiscard]] const AutomatonData& of(std::uint32_t automaton) const {
    static const AutomatonData kNone;
    const auto found = automata.find(automaton);
    return found == automata.end() ? kNone : found->second;
  }

  [[nodiscard]] bool empty() const {
    return automata.empty() && inputs.empty() && assumptions.empty() && checks.empty();
  }
};

}  // namespace lockstep::extended
