// A path that is chosen one step at a time, on the checker's own successor function.
//
// The walk stands at one of the steps that it has recorded. Those after it stay until a step is taken anew.
#pragma once

#include <cstddef>
#include <memory>
#include <random>
#include <set>
#include <vector>

#include "engine/model/driver.hpp"
#include "engine/model/model.hpp"

namespace lockstep::cli {

// Consecutive states of a walk, with what was set for the step into each.
struct Segment {
  std::vector<Word> states;
  std::vector<const Settings*> settings;

  // The driver may be that of the same model with further defines. It is given at most `most` states.
  [[nodiscard]] Trace describe(Driver& driver, std::size_t most = SIZE_MAX) const;
};

class Walk {
 public:
  // A state may have billions of successors; only this many are offered.
  static constexpr std::size_t kMostChoices = 4096;

  Walk(const Model& model, Ears ears, const Halt& halt);

  [[nodiscard]] Driver& driver() const { return *driver_; }

  // The states up to the present one, and those with the later ones.
  [[nodiscard]] std::size_t length() const { return length_; }
  [[nodiscard]] std::size_t recorded() const { return path_.settings.size(); }

  // Steps that are taken from now on agree with these.
  void set(const Settings& settings);

  // The number of states that may come next: initial states at first, then successors.
  std::size_t choices();

  // Why there is no choice. A state in which some inputs lead to a fault has none.
  const std::optional<ModelFault>& fault();
  bool is_deadlock();

  // Whether the only choice is to stay.
  bool is_terminal();

  void take(std::size_t choice);

  // Returns false if there is no choice. With `random_inputs`, the inputs that do not decide the successor
  // are drawn too.
  bool take_any(std::mt19937_64& random, bool random_inputs = false);

  // Goes to the last of the first `length` recorded states.
  void stand_at(std::size_t length);

  // Forgets all but the first `length`, which include the present one.
  void keep(std::size_t length);

  // Replaces the path by a trace that the model accepts, and goes to its last step. One more step is recorded
  // if the trace says which: the one that closes its loop, or one under its last inputs.
  void follow(const Trace& trace);

  // The recorded states from `first` up to `end`.
  [[nodiscard]] Segment segment(std::size_t first, std::size_t end) const;

  // The present state, if there is one, and then a choice.
  [[nodiscard]] Segment segment_to(std::size_t choice) const;

  // The path up to the present state.
  [[nodiscard]] Trace describe() const { return path_.describe(*driver_, length_); }

  // Whether some state up to the present one is the same as the one before.
  [[nodiscard]] bool repeats_a_state() const;

 private:
  [[nodiscard]] Words state(std::size_t index) const;
  [[nodiscard]] Words choice_at(std::size_t choice) const;
  const Settings* kept(const Settings& settings) { return &*all_settings_.insert(settings).first; }
  std::vector<Word> list_with(Stepper& stepper, std::size_t most);
  void append(Words state, const Settings* settings);

  const Halt& halt_;
  Ears ears_;
  bool may_fault_;
  std::shared_ptr<const TransitionSystem> system_;
  std::unique_ptr<Program> program_;
  std::unique_ptr<Stepper> stepper_;
  std::unique_ptr<Driver> driver_;
  std::size_t words_;

  std::set<Settings> all_settings_;
  const Settings* settings_;
  std::unique_ptr<Stepper> stepper_with_settings_;  // null if nothing is set

  Segment path_;
  std::size_t length_ = 0;
  bool has_long_lists_ = false;  // some state had too many choices to list, so steps are drawn

  // Of the present state, once they are asked for.
  std::optional<std::vector<Word>> choices_;
  std::optional<ModelFault> fault_;
};

}  // namespace lockstep::cli
