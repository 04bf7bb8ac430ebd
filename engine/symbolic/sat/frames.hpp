// The frames of IC3. Frame k holds at least the states that are reached in k steps, and frame 0 the initial
// ones.
//
// A lemma excludes a cube. It is kept with the last frame of which it is known, and is true of all before.
// Each frame has a solver, with its lemmas and as much of the step as its recent questions needed.
#pragma once

#include "engine/model/gate_system.hpp"
#include "engine/symbolic/sat/lifting.hpp"

namespace lockstep::symbolic {

// Whether some path reaches `bad`, with `constraints` met in each state of it, the last too.
struct SafetyProblem {
  const GateSystem& gates;
  Literals constraints;
  Literal bad;
  std::vector<Cube> unreachable;  // known from earlier problems
};

struct Lemma {
  explicit Lemma(Cube literals);

  Cube cube;
  std::uint64_t signature = 0;

  [[nodiscard]] bool subsumes(const Lemma& other) const {
    return (signature & ~other.signature) == 0 &&
           std::includes(other.cube.begin(), other.cube.end(), cube.begin(), cube.end());
  }
};

class Frames {
 public:
  Frames(const SafetyProblem& problem, std::size_t questions_per_solver, const Halt& halt);

  [[nodiscard]] std::size_t last() const { return frames_.size() - 1; }
  void extend() { frames_.emplace_back(); }
  [[nodiscard]] const std::vector<Lemma>& lemmas(std::size_t frame) const { return frames_[frame].lemmas; }

  // For one more question. Its model lasts until the next call for the same frame.
  GateSolver& solver(std::size_t frame);

  // The solvers of the frames before `first` have it already. Lemmas that it subsumes are dropped.
  void add(const Cube& cube, std::size_t frame, std::size_t first = 1);

  // The last frame, from `frame` on, with a lemma that subsumes `cube`.
  [[nodiscard]] std::optional<std::size_t> excluded(const Cube& cube, std::size_t frame) const;

  // If the cube has an initial state, `start` gets the variables that are true in one, if it is given.
  bool meets_start(const Cube& cube, Literals* start = nullptr);

  [[nodiscard]] std::uint64_t bytes() const;

 private:
  struct Frame {
    std::vector<Lemma> lemmas;
    std::unique_ptr<GateSolver> solver;
    std::size_t questions = 0;
  };

  const SafetyProblem& problem_;
  std::size_t questions_per_solver_;
  const Halt& halt_;
  Cnf cnf_;
  std::vector<Frame> frames_;
  GateSolver start_;
  std::vector<bool> fixed_;  // by literal: it is a conjunct of the start
  bool start_is_cube_ = true;
};

Literals negated(Literals literals);

}  // namespace lockstep::symbolic
