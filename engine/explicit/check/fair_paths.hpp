// Which infinite paths count.
#pragma once

#include "engine/explicit/graph/graph.hpp"

namespace lockstep {

class FairPaths {
 public:
  // A fair path meets each of the `constraints` infinitely often. If `strong`, it also takes every arc of
  // each state that it visits infinitely often. `total` promises that every state has a successor.
  FairPaths(Graph& graph, std::vector<BitSet> constraints, bool strong, bool total);

  // The same paths, in the graph that also has a loop at each state of `ears`.
  FairPaths(const FairPaths& without_ears, const BitSet& ears);

  // Null unless it was made that way.
  [[nodiscard]] const BitSet* ears() const { return ears_; }

  // `inside(stay)`, given what it is without the ears.
  [[nodiscard]] BitSet with_ears(const BitSet& stay, BitSet without) const;

  [[nodiscard]] const std::vector<BitSet>& constraints() const { return constraints_; }
  [[nodiscard]] bool strong() const { return strong_; }

  // The states that start a fair path.
  [[nodiscard]] const BitSet& starts() const { return starts_; }

  // The states that start a fair path inside `stay`.
  [[nodiscard]] BitSet inside(const BitSet& stay) const;

  // Under strong fairness: the states from which every path stays inside, and can be continued fairly.
  [[nodiscard]] BitSet trapped(const BitSet& stay) const;

 private:
  [[nodiscard]] BitSet by_components(const BitSet& stay) const;

  Graph& graph_;
  std::vector<BitSet> constraints_;
  bool strong_;
  BitSet hopeful_;  // under strong fairness: the states that have a successor and reach every constraint
  BitSet starts_;
  const BitSet* ears_ = nullptr;
};

}  // namespace lockstep
