// Holds what the product says about a module against the naive checker: verdicts, counts and every trace.
#pragma once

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
  // A trace that was found to be a path. Step i leaves `states[i]`.
  struct Walk {
    std::vector<int> states;
    std::vector<Mask> fair;  // by step
    std::optional<std::size_t> loop;
  };

  void judge_answer(const Spec& spec, bool holds, const Answer& answer);
  [[nodiscard]] bool fails_without_a_path(const Spec& spec) const;
  void judge_starts(const Spec& spec, const Answer::Starts& starts) const;
  void judge_invariant(const Expr& invariant, const Trace& trace) const;
  void judge_ltl(const Spec& spec, const Walk& walk) const;
  void judge_ctl(const Expr& formula, bool value, const Walk& walk) const;
  void judge_warning(const std::string& kind, const Trace& trace) const;

  [[nodiscard]] Walk follow(const Trace& trace, bool may_end_with_ear = false) const;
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
};

}  // namespace naive::smv
