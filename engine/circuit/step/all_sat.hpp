// Lists a group's answers by branching on its outputs, so the cost follows the answers, not the unknowns.
//
// Once all outputs are decided, one way to explain them is enough. Different branches give different answers,
// so nothing is remembered. The search does not learn; when it has gone too long without an answer, CaDiCaL
// either shows it the next one or tells it which decision to take back.
#pragma once

#include <functional>
#include <memory>

#include "engine/circuit/step/propagator.hpp"
#include "engine/logic/solver.hpp"
#include "engine/tuning.hpp"

namespace lockstep::circuit {

class AllSat {
 public:
  // Is given the open outputs that are true in an answer, and returns whether to go on.
  using Visit = std::function<bool(const Word*)>;
  static constexpr std::size_t kNoBudget = SIZE_MAX;

  // `patience` is the work without an answer after which the solver is asked; by default, what that costs.
  AllSat(const Relation& relation, std::size_t group, const Halt& halt,
         std::optional<std::size_t> patience = {})
      : relation_(relation),
        group_(group),
        halt_(halt),
        solver_cost_(patience.value_or(threshold::kStepsPerSolverCall +
                                       threshold::kSolverStepsPerNode * relation.groups[group].tape.nodes())),
        answer_(relation.answer_words()) {}

  // `key` is the group's part of the key of `row`. Returns false if it gave up, for lack of `budget`.
  bool run(const Word* row, const Word* key, std::size_t budget, const Visit& visit);

 private:
  struct Decision {
    Literal literal;
    std::size_t mark;       // of the propagator, before it
    std::size_t output;     // the one decided; past the last, this decision is a justification
    std::size_t explained;  // see Propagator::next_justification
    bool second = false;    // the other value has been tried
  };

  [[nodiscard]] std::size_t work() const { return propagator_.work() + solver_work_; }
  bool decide(Literal literal, std::size_t output, std::size_t explained);
  bool descend();
  bool backtrack();
  void drop_justifications();
  bool consult_solver(const Word* row);
  const Word* answer();

  const Relation& relation_;
  std::size_t group_;
  const Halt& halt_;
  std::size_t solver_cost_;
  Propagator propagator_;
  std::vector<Decision> decisions_;
  std::vector<Word> answer_;
  std::unique_ptr<Solver> solver_;
  std::size_t solver_work_ = 0;
};

}  // namespace lockstep::circuit
