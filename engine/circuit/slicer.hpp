// Chooses the system on which each specification is decided.
//
// A specification is first restated without redundant latches, and gets their cone of influence. Free
// variables then become inputs where the specification allows it, and those that remain are chosen in half a
// step of their own.
#pragma once

#include <map>

#include "engine/circuit/simplify/influence.hpp"
#include "engine/circuit/system.hpp"
#include "engine/logic/rewriter.hpp"
#include "engine/logic/structure.hpp"

namespace lockstep::circuit {

// The caller holds the mutex of the shared circuit.
class Slicer {
 public:
  Slicer(std::shared_ptr<SharedCircuit> shared, const Halt& halt);

  [[nodiscard]] const Machine& machine() const { return machine_; }
  std::shared_ptr<const TransitionSystem> whole() { return whole_of(family_for({})); }
  std::shared_ptr<const TransitionSystem> with_all_recorders();

  // The specification's inputs are read through probes, if at all, but fairness and LTL may read them
  // directly.
  Question question(const Specification& spec, Ears ears, Slicing slicing, const Halt& halt);

 private:
  struct Slice;

  // What the specifications with the same recorders share.
  struct Family {
    std::shared_ptr<Origin> origin;
    std::shared_ptr<const TransitionSystem> whole;
    std::optional<Influence> influence;  // without redundant latches
  };

  Family& family_for(const std::vector<Latch>& recorders);
  std::shared_ptr<const TransitionSystem> whole_of(Family& family);
  Slice unsliced(const Specification& spec);
  void cut_to_cone(Slice& slice, bool keep_all, const Halt& halt);
  void absorb_free_variables(Slice& slice);
  void avoid_traps(Slice& slice, const Halt& halt);
  void split_free_variables(Slice& slice, const Halt& halt);
  std::vector<FreeVariable> free_variables_of(Slice& slice, const NodeSet& pinned);
  [[nodiscard]] Literals goals_of(const Formula& formula) const;
  [[nodiscard]] Literals all_goals(const Property& property) const;
  std::shared_ptr<const TransitionSystem> share(Machine machine, Lineage lineage);

  std::shared_ptr<SharedCircuit> shared_;
  Aig& logic_;
  Machine machine_;
  Literal first_;
  Literal choosing_;
  NodeSet latches_;
  std::map<Literals, Family> families_;    // by their recorders
  std::map<Literal, Literal> recorders_;   // the latch that records each literal of a step
  std::optional<Machine> merged_machine_;  // without redundant latches
  std::optional<Rewriter> merged_;         // from `machine_` to `merged_machine_`
  std::map<std::pair<const Origin*, Literals>, std::shared_ptr<const TransitionSystem>> systems_;
};

}  // namespace lockstep::circuit
