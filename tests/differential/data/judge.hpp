// Holds what the product says about a model against the interpreter: counts, faults, verdicts and every
// trace.
#pragma once

#include "engine/options.hpp"
#include "tests/differential/data/state_space.hpp"
#include "tests/differential/paths/walk.hpp"
#include "tests/differential/shortcuts.hpp"

namespace naive::data {

class Judge {
 public:
  // For runs with the ears and the fairness of `options`. What it sees is counted in `reached`.
  Judge(const StateSpace& space, const lockstep::Options& options, Shortcuts& reached);

  [[nodiscard]] bool expects_fault() const { return has_fault_; }

  // One line for each thing that is wrong. A run that is `excused` may leave questions open.
  std::string objections(const lockstep::CheckResult& result, bool excused);
  std::string objections(const lockstep::ExploreResult& result) const;
  std::string objections(const lockstep::FaultReport& fault, bool excused = false);

 private:
  // All about one property.
  struct Answer {
    const Property& property;
    bool keep_ears;
    paths::System system;
    paths::Nodes fair;
    bool holds;
  };

  [[nodiscard]] bool is_settled(const Property& property) const;
  void judge_verdict(const Answer& answer, const lockstep::PropertyResult& result, bool excused);
  void judge_beside_fault(const Answer& answer, const lockstep::PropertyResult& result);
  void judge_branches(const Answer& answer, const paths::Walk& parent,
                      const std::vector<lockstep::Branch>& branches);
  void judge_outermost(const Answer& answer, const Expr& f, bool value, const paths::Walk& walk) const;

  const StateSpace& space_;
  Shortcuts& reached_;
  bool keep_ears_;
  bool strong_fairness_;
  bool has_fault_;
  std::vector<Answer> answers_;
};

}  // namespace naive::data
