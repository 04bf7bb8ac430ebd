// A breadth-first search against the arcs of a graph that is spread over ranks, a round for each level.
//
// Every fixpoint and every path there is one or two of these, so each follows an arc at most twice.
#pragma once

#include <deque>

#include "engine/explicit/graph/view.hpp"
#include "engine/run/outboxes.hpp"

namespace lockstep {

class BackwardSearch {
 public:
  // Called from any thread, on the rank of `source`, for each arc into the level. Returns whether `source` is
  // to be in the next one, which it may say once. `target` has its rank, and is known only `with_targets`.
  using Arrive = std::function<bool(StateId source, StateId target)>;

  BackwardSearch(GraphView& graph, BitSet first, Arrive arrive, bool with_targets = false);

  // Follows the arcs into one level. Returns false if that was empty, or if some rank has `enough`.
  bool step(bool enough = false);

  // To the end, or until no rank has an `open` state left that could join a level.
  void run(std::uint64_t open);

 private:
  struct Worker {
    Worker(BackwardSearch& search, const IncomingArcs& arcs);

    std::unique_ptr<IncomingArcs::Reader> reader;
    Outboxes outboxes;
    std::vector<StateId> found;  // for the next level, while they are few
    std::uint64_t arrivals = 0;
  };

  void follow(Worker& worker, StateId target);
  void deliver(Worker& worker, Word code, StateId target);
  void turn();

  GraphView& graph_;
  Arrive arrive_;
  bool with_targets_;
  unsigned rank_;
  unsigned rank_bits_;
  std::deque<Worker> workers_;

  // A wide level is a set. A narrow one is a list, so that it costs no pass over all states.
  std::optional<BitSet> wide_;
  std::vector<StateId> narrow_;
  BitSet next_;
  bool was_wide_ = false;  // the last level, on some rank
};

// As in fixpoint.hpp.
BitSet predecessors_on_ranks(GraphView& graph, const BitSet& goal);
BitSet reach_on_ranks(GraphView& graph, const BitSet& stay, BitSet goal);
BitSet may_remain_on_ranks(GraphView& graph, const BitSet& stay, const BitSet& part);

}  // namespace lockstep
