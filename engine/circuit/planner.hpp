// Chooses the system on which each claim is decided.
//
// A claim is first restated without redundant latches, and gets their cone of influence. Free variables then
// become inputs where the claim allows it, and those that remain are chosen in half a step of their own.
#pragma once

#include <map>

#include "engine/circuit/influence.hpp"
#include "engine/circuit/structure.hpp"
#include "engine/circuit/system.hpp"

namespace lockstep::circuit {

// The caller holds the design's mutex.
class Planner {
 public:
  Planner(std::shared_ptr<Design> design, const Halt& halt);

  [[nodiscard]] const Machine& machine() const { return machine_; }
  std::shared_ptr<const TransitionSystem> whole() { return whole_of(family_for({})); }

  // The claim's inputs are read through probes, if at all, but its fairness may read them directly.
  Question question(const Claim& claim, Ears ears, Slicing slicing, const Halt& halt);

 private:
  struct Plan;

  // What the claims with the same recorders share.
  struct Family {
    std::shared_ptr<Origin> origin;
    std::shared_ptr<const TransitionSystem> whole;
    std::optional<Influence> influence;  // without redundant latches
  };

  Family& family_for(const std::vector<Latch>& recorders);
  std::shared_ptr<const TransitionSystem> whole_of(Family& family);
  Plan unsliced(const Claim& claim);
  void cut_to_cone(Plan& plan, const Halt& halt);
  void absorb_free_variables(Plan& plan);
  void avoid_traps(Plan& plan, const Halt& halt);
  void split_free_variables(Plan& plan, const Halt& halt);
  std::vector<FreeVariable> free_variables_of(Plan& plan, const NodeSet& pinned);
  [[nodiscard]] Literals goals_of(const Formula& formula) const;
  [[nodiscard]] Literals all_goals(const Property& property) const;
  std::shared_ptr<const TransitionSystem> share(Machine machine, Lineage lineage);

  std::shared_ptr<Design> design_;
  Aig& logic_;
  Machine machine_;
  Literal first_;
  Literal choosing_;
  NodeSet latches_;
  std::map<Literals, Family> families_;   // by their recorders
  std::map<Literal, Literal> recorders_;  // the latch that records each fairness literal
  std::optional<Machine> lean_;           // without redundant latches
  std::optional<Rewriter> merged_;        // from `machine_` to `lean_`
  std::map<std::pair<const Origin*, Literals>, std::shared_ptr<const TransitionSystem>> systems_;
};

}  // namespace lockstep::circuit
