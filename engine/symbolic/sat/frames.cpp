#include "engine/symbolic/sat/frames.hpp"

#include "engine/logic/structure.hpp"
#include "engine/tuning.hpp"

namespace lockstep::symbolic {

Literals negated(Literals literals) {
  for (Literal& literal : literals) literal = !literal;
  return literals;
}

Lemma::Lemma(Cube literals) : cube(std::move(literals)) {
  for (const Literal literal : cube) signature |= std::uint64_t{1} << literal.code % 61;
}

Frames::Frames(const SafetyProblem& problem, std::size_t questions_per_solver, const Halt& halt)
    : problem_(problem),
      questions_per_solver_(questions_per_solver),
      halt_(halt),
      cnf_(problem.gates.logic, joined(joined(problem.gates.next(), problem.constraints),
                                       joined(problem.gates.start, {&problem.bad, 1}))),
      frames_(1),
      start_(cnf_, halt, ClauseSolver::Use::many_easy_questions),
      fixed_(std::size_t{2} * problem.gates.logic.nodes()) {
  start_.require(problem.gates.start);
  for (const Literal part : problem.gates.start) {
    fixed_[part.code] = true;
    start_is_cube_ = start_is_cube_ && problem.gates.logic.is_variable(part.node()) && !fixed_[(!part).code];
  }
}

// Every model has to assign all that was ever loaded, and subsumed lemmas pile up. So a solver is made afresh
// now and then.
GateSolver& Frames::solver(std::size_t frame) {
  Frame& own = frames_[frame];
  if (own.solver && ++own.questions < questions_per_solver_) return *own.solver;
  own.questions = 0;
  own.solver.reset();
  own.solver = std::make_unique<GateSolver>(cnf_, halt_, ClauseSolver::Use::many_easy_questions);
  own.solver->require(problem_.constraints);
  if (frame == 0) {
    own.solver->require(problem_.gates.start);
    return *own.solver;
  }
  for (const Cube& cube : problem_.unreachable) own.solver->add(negated(cube));
  for (const Frame& later : std::span(frames_).subspan(frame)) {
    for (const Lemma& lemma : later.lemmas) own.solver->add(negated(lemma.cube));
  }
  return *own.solver;
}

void Frames::add(const Cube& cube, std::size_t frame, std::size_t first) {
  const Lemma lemma(cube);
  const Literals clause = negated(cube);
  for (std::size_t k = std::max<std::size_t>(first - 1, 1); k <= frame; ++k) {
    std::erase_if(frames_[k].lemmas, [&](const Lemma& other) { return lemma.subsumes(other); });
    if (k >= first && frames_[k].solver) frames_[k].solver->add(clause);
  }
  frames_[frame].lemmas.push_back(lemma);
}

std::optional<std::size_t> Frames::excluded(const Cube& cube, std::size_t frame) const {
  const Lemma wanted(cube);
  for (std::size_t k = frames_.size(); k-- > frame;) {
    if (std::ranges::any_of(frames_[k].lemmas, [&](const Lemma& lemma) { return lemma.subsumes(wanted); }))
      return k;
  }
  return std::nullopt;
}

bool Frames::meets_start(const Cube& cube, Literals* start) {
  if (std::ranges::any_of(cube, [&](Literal literal) { return fixed_[(!literal).code]; })) return false;
  if (start == nullptr) return start_is_cube_ || start_.possible(cube);
  if (!start_.possible(cube)) return false;
  for (const Literal variable : support(problem_.gates.logic, joined(problem_.gates.start, cube))) {
    if (start_.value(variable)) start->push_back(variable);
  }
  return true;
}

std::uint64_t Frames::bytes() const {
  std::uint64_t total = 0;
  for (const Frame& frame : frames_) total += frame.solver ? frame.solver->bytes() : 0;
  return total;
}

}  // namespace lockstep::symbolic
