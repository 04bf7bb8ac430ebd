// The one interface through which the pipeline sees a model.
#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <span>
#include <string>
#include <vector>

#include "engine/logic/formula.hpp"
#include "engine/model/gate_system.hpp"
#include "engine/model/successors.hpp"
#include "engine/model/trace.hpp"
#include "storage/halt.hpp"
#include "storage/word.hpp"

namespace lockstep {

// Bit i is the value of label i.
using Labels = std::uint64_t;
inline constexpr std::size_t kMaxLabels = 64;

// What a reduction must respect.
struct Visibility {
  Labels visible = 0;  // an arc that changes one of these is visible
  Labels pinned = 0;   // a state that has one of these is never skipped
  bool ears = false;   // nor is one with a dropped ear, in a program that finds ears

  bool operator==(const Visibility&) const = default;
};

// How far `advance` took a state.
struct Run {
  std::uint32_t steps = 0;
  bool open = false;       // the state arrived at may be skippable too
  std::uint8_t moves = 1;  // what the steps cost, in computations of one successor; a leap is one move
};

// States of one kind are alike in whether they have several predecessors.
using JoinKind = std::uint16_t;
inline constexpr JoinKind kNoJoin = 0;  // nothing suggests that they have
inline constexpr std::size_t kJoinKinds = 4096;

// One worker's access to a system, with its caches. It polls the halt flag during long work.
//
// While `initial_states` or `expand` hands over states, the receiver may call `advance`, `move` and
// `classify_joins`, which must therefore leave the scratch space of those two alone. Any other call needs
// another stepper.
class Stepper {
 public:
  Stepper(std::size_t words, Ears ears) : words_(words), ears_(ears) {}
  virtual ~Stepper() = default;

  virtual void initial_states(Successors& out) = 0;
  virtual void expand(Words roots, Successors& out) = 0;
  virtual void label(Words states, Labels* out) = 0;

  // Moves each state, in place, along its forced invisible run. A state can be left if it is not pinned
  // and has exactly one successor, which is another state with the same visible labels. The distance
  // depends on the state alone. To stop early is always right, and the default moves nothing.
  virtual void advance(std::span<Word> states, Visibility visibility, Run* out);

  // The same, but no further than one move takes it.
  virtual void move(std::span<Word> states, Visibility visibility, Run* out) {
    advance(states, visibility, out);
  }

  // Sorts states by what might give them several predecessors. It is a guess: a wrong one costs time, never
  // an answer. Returns false, as the default does, if there is none.
  virtual bool classify_joins(Words states, JoinKind* out);

  // 1 for each state that has an ear and another successor, else 0. Only if the program finds ears.
  virtual void find_ears(Words states, Labels* out);

  [[nodiscard]] std::size_t words() const { return words_; }
  [[nodiscard]] Ears ears() const { return ears_; }

 private:
  std::size_t words_;
  Ears ears_;
};

// A system compiled for a list of labels.
class Program {
 public:
  virtual ~Program() = default;

  // May be called from several threads. The program outlives its steppers.
  [[nodiscard]] virtual std::unique_ptr<Stepper> stepper(Ears ears, const Halt& halt) const = 0;

  // Whether its steppers can tell the states with a dropped ear, and leave them unskipped if asked to.
  [[nodiscard]] virtual bool finds_ears() const { return true; }

  // Warnings about parts of the model that no stepper met. Asked after a complete search, once the
  // steppers are gone.
  [[nodiscard]] virtual std::vector<std::string> unreached() const { return {}; }

  // What its steppers have met, for the same program in another process.
  [[nodiscard]] virtual std::vector<Word> parts_met() const { return {}; }
  virtual void add_parts_met(Words /*met*/) const {}
};

// How a trace begins and ends.
struct Framing {
  Formula broken = nullptr;  // the invariant that is false at the last state, in case the inputs there matter
  bool with_successor = false;    // go on to the state that those inputs lead to
  const Trace* parent = nullptr;  // of a branch: the path starts at the state of its step `from`
  std::size_t from = 0;
};

class Driver;

class TransitionSystem {
 public:
  virtual ~TransitionSystem() = default;

  [[nodiscard]] virtual std::size_t bits() const = 0;
  [[nodiscard]] std::size_t words() const { return words_for(bits()); }

  // Tells the systems apart that Model::reduce_network gives, so that saved states meet their own. Else 0.
  [[nodiscard]] virtual std::uint64_t variant() const { return 0; }

  // Whether the questions on `other` can be put on this system as they are.
  [[nodiscard]] virtual bool refines(const TransitionSystem& other) const { return this == &other; }

  // True only if every state is known to have a successor.
  [[nodiscard]] virtual bool total() const = 0;

  // True if computing successors again is about as cheap as reading them from a disk.
  [[nodiscard]] virtual bool cheap_steps() const { return false; }

  // A formula over `watched`, the atoms of a next-in-automaton operator, that is true wherever the
  // propositional `where` is; or, if that is the constant false, at the initial states.
  [[nodiscard]] virtual Formula project(std::span<const Atom> /*watched*/, const Formula& /*where*/) const {
    return ctl::constant(true);
  }

  // `labels` are at most kMaxLabels propositional formulas. The system outlives the program.
  [[nodiscard]] virtual std::unique_ptr<Program> compile(std::span<const Formula> labels,
                                                         const Halt& halt) const = 0;

  // The same, for a program whose steppers are only asked to `label`. That may take far less.
  [[nodiscard]] virtual std::unique_ptr<Program> compile_labels(std::span<const Formula> labels,
                                                                const Halt& halt) const {
    return compile(labels, halt);
  }

  // The same system as a circuit, with these atoms. Throws Halted if it has no such form.
  [[nodiscard]] virtual GateSystem gates(std::span<const Atom> /*atoms*/, const Halt& /*halt*/) const {
    throw Halted(Limit::capacity, "only the explicit engine can run a system that is given by functions");
  }

  // As Program::unreached, given whether some reachable state has a value in a word of `gates`.
  using Occurs = std::function<bool(std::size_t word, std::uint32_t value)>;
  [[nodiscard]] virtual std::vector<std::string> unreached(const Occurs& /*occurs*/) const { return {}; }

  // Puts a path into words, with the inputs of each step; throws std::logic_error at a step that the model
  // cannot take. The path may start at any state.
  [[nodiscard]] virtual Trace describe(const Path& path, const Framing& framing, const Halt& halt) const = 0;

  // For stepping by hand through the system of Model::whole; see driver.hpp. Null if there is none.
  [[nodiscard]] virtual std::unique_ptr<Driver> driver(const Halt& halt) const;

  // How many steps of a trace the states of a path make. A system may have states in between.
  [[nodiscard]] virtual std::size_t steps_in(Words states) const { return states.size() / words(); }

  // How many initial states of the model some of this system's stand for, if it is bisimilar. Nothing if that
  // is not known in a moment.
  [[nodiscard]] virtual std::optional<std::uint64_t> count_initial_states(Words states,
                                                                          const Halt& /*halt*/) const {
    return states.size() / words();
  }
};

// `advance` by one step, through `expand` and `label`. A stepper may pass itself only if its `expand` keeps
// nothing in members, and so can be called while it hands over states.
void advance_one_step(Stepper& stepper, std::span<Word> states, Visibility visibility, Run* out);

// Convenience for code off the hot path: whole lists, end to end, cut off after `most` states.
std::vector<Word> initial_states(Stepper& stepper, std::size_t most = SIZE_MAX);
std::vector<Word> successors_of(Stepper& stepper, const Word* state, std::size_t most = SIZE_MAX);
Labels labels_of(Stepper& stepper, const Word* state);

// Calls `visit` with each successor of `state`, or each initial state if `state` is null, until it returns
// true. Returns whether it did. `visit` must not use the same stepper.
bool any_successor(Stepper& stepper, const Word* state, const std::function<bool(const Word*)>& visit);

}  // namespace lockstep
