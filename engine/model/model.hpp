// A loaded model: its properties, and the transition system on which each is decided.
#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <stdexcept>
#include <string>
#include <vector>

#include "engine/logic/fairness.hpp"
#include "engine/model/system.hpp"

namespace lockstep {

// The left side of an implication. If it is never true where it is read, the user is warned.
//
// `formula` includes the way to that place. For `b` in `AG (a -> AX (b -> c))` it is `a & EX b`. One that CTL
// cannot state is of LTL, and some fair path from an initial state should satisfy it.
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
  SharedTrace trace = nullptr;
};

struct Property {
  enum class Kind : std::uint8_t {
    ctl,           // true at the initial states, with path quantifiers over fair infinite paths
    invariant,     // a propositional formula, true at every reachable state, fair or not
    no_fair_path,  // no initial state starts a fair path; `formula` is not used
    ltl,           // true on every fair infinite path from an initial state; its atoms may read steps
    min_delay,     // a number: the fewest steps of an Op::delay, through states that start a fair path
    max_delay,     // likewise, the most
    unsupported,   // always `unknown`, for the reason in `obstacle`
  };

  std::string name;  // `served`, or `ends[2]` in a family
  std::size_t line = 0;
  std::string text;
  std::string reading;  // `text` with the brackets that show how it was read; empty if none is in doubt
  Kind kind = Kind::ctl;
  Formula formula;
  Formula
      linear;  // if it was written in LTL, whatever `kind` it was given: what a counterexample must refute
  std::vector<Premise> premises;
  std::vector<Formula> atoms;  // its smallest propositions; a trace shows each step at which one changes
  bool reads_step = false;     // it reads inputs; or, as an invariant, counts only where a step can be taken
  bool reads_next = false;     // an invariant about steps, whose counterexample ends with the successor
  bool is_cover = false;       // an invariant that should be broken: `check` reports the opposite verdict
  bool counts_ticks = false;   // it has a bounded operator, and so is decided with ears kept
  std::string obstacle;
  std::vector<Spelling::Conjunct> propositions;  // its largest ones, as far as they were kept; for legends

  [[nodiscard]] Ears ears_in(Ears run) const { return counts_ticks ? Ears::keep : run; }
  [[nodiscard]] bool is_formula_of_paths() const { return kind == Kind::ctl || kind == Kind::ltl; }
  [[nodiscard]] bool is_delay() const { return kind == Kind::min_delay || kind == Kind::max_delay; }
};

// The `p` of an invariant or of `AG p`, if it is propositional; otherwise null.
Formula invariant_of(const Property& property);

// How far a question's system may differ from the model. Each allows what the one before does.
enum class Slicing : std::uint8_t {
  none,
  merged,     // without redundant latches, which is one system for all properties
  cone,       // and without what the property does not depend on
  bisimilar,  // as seen through the atoms of the property
  full,       // whatever keeps the verdict
};

class Model;

// What was done to a model to give the system of a question.
struct Simplifications {
  bool latches_merged = false;  // or local states
  bool cone_cut = false;
  bool free_variables_absorbed = false;
  bool traps_avoided = false;
  bool steps_split = false;
  bool several_constraint_groups = false;  // a free variable joins inputs that are constrained apart

  [[nodiscard]] bool bisimilar() const { return !free_variables_absorbed && !traps_avoided; }
  [[nodiscard]] bool any() const { return latches_merged || cone_cut || steps_split || !bisimilar(); }
};

// One property, ready to be decided. Properties that share a `system` object can share a search.
struct Question {
  std::shared_ptr<const TransitionSystem> system;
  Formula formula;                        // this and the following are over the atoms of `system`
  FairnessConstraints<Formula> fairness;  // propositional
  std::vector<Premise> premises;  // as in the property; the formula is null if `system` cannot express it
  bool fair_starts_only = false;  // an initial state with no fair path does not count, as in SMV
  std::string note;               // what was left out of `system`, for the report
  Simplifications simplifications = {};

  struct Wanted {
    bool evidence = true;
    bool findings = true;         // what warnings are made from
    bool initial_states = false;  // in which of them it holds, even if that takes a graph
  };

  // The model leaves these to whoever asks.
  const Model* model = nullptr;
  const Property* property = nullptr;
  Wanted wanted = {};
  std::optional<std::uint64_t> initial_states = {};  // of the model, if they were counted
};

// What the question asks of the fair infinite paths. Null for a property of Kind::invariant.
Formula path_formula(const Question& question);

// Its formula, its fairness constraints and its premises. Some may be null.
std::vector<Formula> formulas_of(const Question& question);

// The size of a full reachability graph.
struct GraphSize {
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
  explicit ModelFault(const std::string& message, SharedTrace way = nullptr)
      : std::runtime_error(message), trace(std::move(way)) {}

  SharedTrace trace;  // to the state in which it happens, if that is known
};

// The faults that a model may have, taken apart from its behaviour.
class FaultAnalysis {
 public:
  virtual ~FaultAnalysis() = default;

  // The message for a fault in the choice of an initial state, if there is one.
  [[nodiscard]] virtual std::optional<std::string> at_start(const Halt& halt) const = 0;

  // The model without its checks. Its one property is the invariant that no faulty step can be taken.
  [[nodiscard]] virtual const Model& detector() const = 0;

  // The message for a faulty step from the end of `trace`, which may have the inputs of that step.
  [[nodiscard]] virtual std::string after(const Trace& trace, bool with_inputs, const Halt& halt) const = 0;

  // The model without its faulty steps and starts, with properties of the same names. A path that ends in a
  // fault still reaches its states, but is not infinite.
  [[nodiscard]] virtual const Model& remainder() const = 0;
};

// Is given the values of some formulas at a step of a trace, and returns whether to go on.
using StepVisitor = std::function<bool(std::size_t step, const std::vector<bool>& values)>;

class Model {
 public:
  std::vector<Property> properties;  // in file order
  std::vector<Warning> warnings;     // found while reading
  Ears default_ears = Ears::drop;
  std::uint64_t fingerprint = 0;  // of the source text; a checkpoint of another model is refused

  virtual ~Model() = default;

  // The system with every variable, as `simulate` and `reduce` show it.
  [[nodiscard]] virtual std::shared_ptr<const TransitionSystem> whole(const Halt& halt) const = 0;

  [[nodiscard]] virtual Question question(const Property& property, Ears ears, Slicing slicing,
                                          const Halt& halt) const = 0;

  // One system on which all questions so far with Slicing::none can be put.
  [[nodiscard]] virtual std::shared_ptr<const TransitionSystem> common_system(const Halt& halt) const {
    return whole(halt);
  }

  // The model in the form that the pipeline searches fastest, if to make that takes at most so much `work`.
  // It takes the same properties, and gives the same traces. It lives as long as this one.
  [[nodiscard]] virtual const Model& explicit_form(std::uint64_t /*work*/, const Halt& /*halt*/) const {
    return *this;
  }

  // Moves a question of this model to a smaller system with the same atoms, if there is one that keeps the
  // verdict. Unlike a slice it may cost warnings about what it leaves out, so the asker chooses.
  virtual void reduce_network(Question& /*question*/, Ears /*ears*/, bool /*strong_fairness*/,
                              const Halt& /*halt*/) const {}

  // Counts the full graph, given a function that counts the graph of any system.
  [[nodiscard]] virtual GraphSize graph_size(const std::function<GraphSize(const TransitionSystem&)>& walk,
                                             Ears /*ears*/, const Halt& halt) const {
    return walk(*whole(halt));
  }

  // Nothing if there are too many to count in a moment.
  [[nodiscard]] virtual std::optional<std::uint64_t> count_initial_states(const Halt& halt) const;

  // Evaluates propositional formulas along one of the model's traces, from step `first` on, each under the
  // inputs of the step. A model that cannot read its traces back visits no step.
  virtual void evaluate(const Trace& /*trace*/, std::size_t /*first*/, std::span<const Formula> /*formulas*/,
                        const StepVisitor& /*visit*/, const Halt& /*halt*/) const {}

  // False if it is known that no search will throw ModelFault.
  [[nodiscard]] virtual bool may_fault(const Halt& /*halt*/) const { return false; }

  // Null if there is nothing to analyse, or no means to.
  [[nodiscard]] virtual std::unique_ptr<FaultAnalysis> analyse_faults() const { return nullptr; }

  // Why `trace` is not a path of the model from an initial state, under its inputs; nothing if it is one.
  [[nodiscard]] virtual std::optional<std::string> reject(const Trace& trace, Ears ears,
                                                          const Halt& halt) const = 0;
};

}  // namespace lockstep
