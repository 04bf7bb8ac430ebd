// Holds what the product says about a module against the naive checker: verdicts, counts and every trace.
#pragma once

#include "tests/differential/paths/walk.hpp"
#include "tests/differential/smv/checker.hpp"
#include "tests/differential/smv/outcome.hpp"

namespace naive::smv {

class Judge {
 public:
  // What it sees is counted in `tally`.
  Judge(const Module& module, const StateSpace& space, Ears ears, Tally& tally);

  // One line for each thing that is wrong.
  std::string objections(const Outcome& outcome);

 private:
  using Walk = paths::Walk;  // its nodes are states

  void judge_answer(std::size_t place, const Answer& answer);
  void judge_starts(const Spec& spec, const Answer::Starts& starts) const;
  void judge_invariant(const Expr& invariant, const Trace& trace) const;
  void judge_ltl(const Linear& linear, const Answer& answer);
  void judge_compute(const Spec& spec, const Answer& answer);
  void judge_ctl(const Expr& formula, bool value, const Walk& walk) const;
  void judge_warning(const std::string& kind, const Trace& trace) const;

  [[nodiscard]] Walk follow(const Trace& trace, bool may_end_with_ear = false,
                            const std::vector<Expr>& atoms = {}) const;
  Walk follow_fairly(const Trace& trace);
  [[nodiscard]] Valuation valuation(const Trace::Step& step, bool with_inputs) const;
  [[nodiscard]] std::optional<Mask> observe(const Trace::Step& from, const Valuation& to,
                                            std::span<const Expr> conditions) const;

  const Module& module_;
  const StateSpace& space_;
  Ears ears_;
  Tally& tally_;
  Checker checker_;
  std::vector<bool> verdicts_;
  std::map<std::size_t, Linear> linear_;  // by property
};

}  // namespace naive::smv
