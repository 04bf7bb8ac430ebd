// A loaded model: its properties, and the transition system on which each is decided.
#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <stdexcept>
#include <string>
#include <vector>

#include "engine/model/system.hpp"

namespace lockstep {

// The left side of an implication. If it is never true where it is read, the user is warned.
//
// `formula` includes the way to that place. For `b` in `AG (a -> AX (b -> c))` it is `a & EX b`.
struct Premise {
  enum class Scope : std::uint8_t {
    everywhere,  // `formula` is the premise itself, which is propositional and is read in every state
    somewhere,   // `formula` should be true in some reachable state
    initial,     // `formula` should be true in some initial state
  };

  Formula formula;
  std::string text;
  Scope scope = Scope::everywhere;
  std::optional<std::size_t> outer = {};  // the earlier premise of the same property that guards this one
};

struct Warning {
  std::string kind;  // docs/json.md lists them
  std::string message;
  std::optional<Trace> trace = {};
};

struct Property {
  enum class Kind : std::uint8_t {
    ctl,           // true at the initial states, with path quantifiers over fair infinite paths
    invariant,     // a propositional formula, true at every reachable state, fair or not
    no_fair_path,  // no initial state starts a fair path; `formula` is not used
    unsupported,   // always `unknown`, for the reason in `obstacle`
  };

  std::string name;  // `served`, or `ends[2]` in a family
  std::size_t line = 0;
  std::string text;
  std::string reading;  // `text` with the brackets that show how it was read; empty if none is in doubt
  Kind kind = Kind::ctl;
  Formula formula;
  std::vector<Premise> premises;
  std::vector<Formula> atoms;  // its smallest propositions; a trace shows each step at which one changes
  bool reads_next = false;     // an invariant about steps, whose counterexample ends with the successor
  std::string obstacle;
};

// One property, ready to be decided. Properties that share a `system` object can share a search.
struct Question {
  std::shared_ptr<const TransitionSystem> system;
  Formula formula;                // this and the following are over the atoms of `system`
  std::vector<Formula> fairness;  // propositional
  std::vector<Premise> premises;
  bool fair_starts_only = false;  // an initial state with no fair path does not count, as in SMV
  std::string note;               // what was left out of `system`, for the report
};

// The size of a full reachability graph.
struct Census {
  bool complete = false;
  std::uint64_t states = 0;
  std::uint64_t arcs = 0;
  std::uint64_t depth = 0;
  std::uint64_t terminal_states = 0;  // an ear and no other successor
  std::uint64_t deadlocks = 0;        // no successor at all
};

// A mistake in the model that only shows while it runs, such as an assignment out of range.
// The message is complete, with its location.
class ModelFault : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

class Model {
 public:
  std::vector<Property> properties;  // in file order
  std::vector<Warning> warnings;     // found while reading
  Ears default_ears = Ears::drop;
  std::uint64_t fingerprint = 0;  // of the source text; a checkpoint of another model is refused

  virtual ~Model() = default;

  // The system with every variable, as `simulate` and `reduce` show it.
  [[nodiscard]] virtual std::shared_ptr<const TransitionSystem> whole(const Halt& halt) const = 0;

  // With `slice`, the system may leave out what cannot affect the verdict.
  [[nodiscard]] virtual Question question(const Property& property, Ears ears, bool slice,
                                          const Halt& halt) const = 0;

  // Counts the full graph, given a function that counts the graph of any system.
  [[nodiscard]] virtual Census census(const std::function<Census(const TransitionSystem&)>& walk,
                                      Ears /*ears*/, const Halt& halt) const {
    return walk(*whole(halt));
  }

  // Why `trace` is not a path of the model from an initial state, under its inputs; nothing if it is one.
  [[nodiscard]] virtual std::optional<std::string> reject(const Trace& trace, Ears ears,
                                                          const Halt& halt) const = 0;
};

}  // namespace lockstep
