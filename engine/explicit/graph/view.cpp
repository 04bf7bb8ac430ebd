#include "engine/explicit/graph/view.hpp"

#include "engine/run/cluster.hpp"

namespace lockstep {

BitSet GraphView::only(StateId state) const {
  BitSet set = none();
  if (owns(state)) set.add(number_of(state));
  return set;
}

bool GraphView::owns(StateId state) const {
  return cluster() == nullptr || rank_of(state) == cluster()->rank();
}

bool GraphView::on_any_rank(bool here) const {
  return cluster() == nullptr ? here : cluster()->any(here, workspace_.halt);
}

std::uint64_t GraphView::count(const BitSet& set) const {
  return cluster() == nullptr ? set.count() : cluster()->sum(set.count(), workspace_.halt);
}

StateId GraphView::first(const BitSet& set) const {
  const StateId own = set.next();
  if (cluster() == nullptr) return own;
  return std::ranges::min(
      cluster()->gather(own == kNoState ? own : on_rank(cluster()->rank(), own), workspace_.halt));
}

}  // namespace lockstep
