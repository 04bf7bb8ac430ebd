// Repeated satisfiability questions about one tape, answered by CaDiCaL, which keeps what it learns.
#pragma once

#include <memory>
#include <span>

#include "engine/logic/tape.hpp"
#include "storage/halt.hpp"

namespace lockstep {

class Solver {
 public:
  enum class Answer : std::uint8_t { possible, impossible, undecided };
  static constexpr int kNoLimit = -1;

  // The tape's constraints are asserted. Its unknowns and the bits of its row are free.
  Solver(const Tape& tape, const Halt& halt);
  ~Solver();

  // Literals are those of the tape. The answer is `undecided` only past the limit on conflicts.
  Answer solve(std::span<const Literal> assumptions, int conflicts = kNoLimit);

  [[nodiscard]] bool value(Literal literal) const;      // after `possible`
  [[nodiscard]] bool blamed(Literal assumption) const;  // after `impossible`

 private:
  struct Engine;
  std::unique_ptr<Engine> engine_;
};

// Tries, with bounded effort, to prove goals impossible under the same premises.
class Refuter {
 public:
  Refuter(const Aig& logic, std::span<const Literal> goals, std::span<const Literal> premises,
          const Halt& halt)
      : tape_(logic, {}, goals, premises), solver_(tape_, halt) {}

  bool refutes(std::size_t goal) {
    return solver_.solve({&tape_.outputs[goal], 1}, kConflicts) == Solver::Answer::impossible;
  }

 private:
  static constexpr int kConflicts = 2000;

  Tape tape_;
  Solver solver_;
};

}  // namespace lockstep
