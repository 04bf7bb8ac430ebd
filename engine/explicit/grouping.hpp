// Which properties share a search.
//
// Invariants of one system go together. Properties that watch different things reduce better apart, so the
// rest share a graph only if they have the same labels, need the full graph anyway, or reduction has proved
// not to pay. But a group whose labels are all among those of another is *subsumed* by that: the larger graph
// has to be built anyway, and serves both.
#pragma once

#include <deque>
#include <map>
#include <set>

#include "engine/explicit/plan.hpp"
#include "engine/run/engine.hpp"

namespace lockstep {

class Grouping {
 public:
  // `jobs` are in the order of their indices.
  Grouping(const Jobs& jobs, Reduce reduce);

  [[nodiscard]] const Batch& group_of(const Job& job) const;

  // A job of the group that subsumes that of `job`, or else `job` itself, by its index.
  [[nodiscard]] std::size_t leader_of(const Job& job) const;
  [[nodiscard]] Batch subsumed_by(const Job& job) const;

  // From now on the properties of `system` share as few graphs as they can.
  void share_graphs(const TransitionSystem& system) { sharing_.insert(&system); }

 private:
  struct Membership {
    const Batch* own = nullptr;
    const Batch* shared = nullptr;
  };

  void group_invariants(const Jobs& jobs);
  void group_by_labels(const Jobs& jobs, Reduce reduce);
  void group_for_sharing(const Jobs& jobs);

  std::deque<Batch> groups_;
  std::vector<Membership> memberships_;           // by index
  std::map<const Batch*, const Batch*> leaders_;  // of the groups that are subsumed
  std::set<const TransitionSystem*> sharing_;
};

}  // namespace lockstep
