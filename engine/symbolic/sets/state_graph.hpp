// The reachable states of a system and the arcs between them, as sets.
//
// The relation is a product of clusters, each for some latches or constraints. It has all ears. To drop them
// is one more part, "some bit changes", and a loop on each state that has no other step.
#pragma once

#include "engine/symbolic/sets/encoding.hpp"

namespace lockstep::symbolic {

using States = std::vector<State>;

class StateGraph {
 public:
  explicit StateGraph(Encoding& encoding);

  [[nodiscard]] Encoding& encoding() const { return encoding_; }

  // Flags remember what a step did, so with them an ear leads to a new state. Then it is dropped from the
  // start.
  [[nodiscard]] bool has_lost_ears() const { return can_leave_.has_value(); }

  [[nodiscard]] const Bdd& initial() const { return initial_; }
  [[nodiscard]] Bdd none() const { return encoding_.manager().constant(false); }

  // Searches breadth-first, and shows `visit` the new states of each level, until that returns false. Returns
  // whether it came to the end. Throws ModelFault instead of leaving a level with a faulty step.
  bool explore(const std::function<bool(const Bdd& level)>& visit);

  [[nodiscard]] const Bdd& reached() const { return reached_; }
  [[nodiscard]] std::uint64_t depth() const { return depth_; }

  [[nodiscard]] Bdd successors(const Bdd& states) const { return forward_(states).renamed(); }

  // A shortest path, with both ends, from one of `from` through `through` to a `goal`; empty if there is
  // none. `farthest`, if given, then gets the last level of the search.
  States path(const Bdd& from, const Bdd& through, const Bdd& goal, Bdd* farthest = nullptr);

  // The rest needs a complete search. Its sets, given and returned, have reachable states only.

  // Those among `sources`.
  Bdd predecessors(const Bdd& states, Ears ears, const Bdd& sources);

  // By arcs that are in `arcs`, which is over both variables of the latches.
  Bdd predecessors(const Bdd& states, const Bdd& arcs, const Bdd& sources);

  // The states of `from`, and those that are reached from one.
  Bdd future(Bdd from);

  const Bdd& deadlocks();
  const Bdd& terminal_states();
  const Bdd& dropped_ears();  // the states with an ear and another successor

  Natural count(const Bdd& states) const { return states.count(encoding_.now); }
  Natural count_arcs(Ears ears);

 private:
  // Ways to the same predecessors. The first is mostly best. But where few of all valuations are reachable,
  // it spends its time on the others.
  enum class Method : std::uint8_t {
    simple_targets,  // a reachable state leads to no other kind, so outside those the targets may be anything
    reachable_arcs,  // one diagram for the arcs that leave reachable states
    exact_targets,
  };

  void schedule_products();
  Bdd step_from(const Bdd& level);
  const Bdd& reachable_arcs();
  void find_ears();
  void take_step() const;

  Encoding& encoding_;
  std::vector<Bdd> clusters_;
  std::uint64_t next_clustering_ = 0;  // at so much work
  Product forward_;
  Product backward_;
  std::vector<Bdd> faulty_;  // by fault: the states from which a step has it
  Bdd initial_;
  Bdd reached_;
  std::uint64_t depth_ = 0;
  Bdd next_cube_;
  std::optional<Bdd> can_leave_;
  std::optional<Bdd> arcs_;
  Method method_;
  std::uint64_t last_product_work_ = 0;
  std::optional<Bdd> deadlocks_;
  std::optional<Bdd> terminal_;
  Bdd dropped_ears_;
  Bdd changing_;  // some bit changes; only if there are ears
};

}  // namespace lockstep::symbolic
