// Which infinite paths count.
#pragma once

#include "engine/explicit/graph/view.hpp"
#include "engine/logic/fairness.hpp"

namespace lockstep {

// The part of `stay` in which its fair cycles lie. Within that part, each state has a successor and a way to
// each condition of justice, and each request has a way to its response.
BitSet fair_core(GraphView& graph, const FairnessConstraints<BitSet>& constraints, const BitSet& stay);

// Whether a path that visits just these states infinitely often meets the constraints.
bool is_fair(const FairnessConstraints<BitSet>& constraints, std::span<const StateId> states);

class FairPaths {
 public:
  // A fair path meets the `constraints`. If `strong`, it also takes every arc of each state that it visits
  // infinitely often. `total` promises that every state has a successor.
  FairPaths(GraphView& graph, FairnessConstraints<BitSet> constraints, bool strong, bool total);

  // The same paths, in the graph that also has a loop at each state of `ears`.
  FairPaths(const FairPaths& without_ears, const BitSet& ears);

  // Null unless it was made that way.
  [[nodiscard]] const BitSet* ears() const { return ears_; }

  // `inside(stay)`, given what it is without the ears.
  [[nodiscard]] BitSet with_ears(const BitSet& stay, BitSet without) const;

  [[nodiscard]] GraphView& graph() const { return graph_; }
  [[nodiscard]] const FairnessConstraints<BitSet>& constraints() const { return constraints_; }
  [[nodiscard]] bool strong() const { return strong_; }

  // The states that start a fair path.
  [[nodiscard]] const BitSet& starts() const { return starts_; }

  // The states that start a fair path inside `stay`.
  [[nodiscard]] BitSet inside(const BitSet& stay) const;

  // Under strong fairness: the states from which every path stays inside, and can be continued fairly.
  [[nodiscard]] BitSet trapped(const BitSet& stay) const;

 private:
  GraphView& graph_;
  FairnessConstraints<BitSet> constraints_;
  bool strong_;
  BitSet hopeful_;  // under strong fairness: the states that have a successor and reach every constraint
  BitSet starts_;
  const BitSet* ears_ = nullptr;
};

}  // namespace lockstep
