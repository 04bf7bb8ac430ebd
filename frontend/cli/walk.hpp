// A path that is chosen one step at a time, on the checker's own successor function.
#pragma once

#include <cstddef>
#include <memory>
#include <random>
#include <vector>

#include "engine/model/model.hpp"

namespace lockstep::cli {

class Walk {
 public:
  // A state may have billions of successors; only this many are offered.
  static constexpr std::size_t kMostChoices = 4096;

  Walk(const Model& model, Ears ears, const Halt& halt);

  // The states on the path.
  [[nodiscard]] std::size_t length() const { return path_.states.size() / words_; }

  // The number of states that may come next: initial states at first, then successors.
  [[nodiscard]] std::size_t choices() const { return next_.size() / words_; }

  void take(std::size_t choice);
  void undo();

  // Makes `count` choices, or fewer if it meets a deadlock.
  void wander(std::uint64_t count, std::mt19937_64& random);

  // The path from its state `first` on, followed by `choice` if one is given.
  [[nodiscard]] Trace describe(std::size_t first = 0, std::optional<std::size_t> choice = {}) const;

 private:
  void list_choices();
  void append_choice(Path& path, std::size_t choice) const;

  const Halt& halt_;
  std::shared_ptr<const TransitionSystem> system_;
  std::unique_ptr<Program> program_;
  std::unique_ptr<Stepper> stepper_;
  std::size_t words_;
  Path path_;
  std::vector<Word> next_;
};

}  // namespace lockstep::cli
