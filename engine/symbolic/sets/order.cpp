#include "engine/symbolic/sets/order.hpp"

#include "engine/logic/structure.hpp"
#include "engine/tuning.hpp"

namespace lockstep::symbolic {
namespace {

// Whether the highest bit is computed from most of the others.
bool counts(const GateSystem& gates, const GateSystem::Word& word) {
  if (word.latches.size() <= threshold::kNarrowWordBits) return true;
  const NodeSet read = nodes_of(support(gates.logic, {&gates.latches[word.latches.back()].next, 1}));
  const auto is_read = [&](std::uint32_t latch) { return read.contains(gates.latches[latch].now.node()); };
  return 2 * std::ranges::count_if(word.latches, is_read) > std::ssize(word.latches) &&
         word.latches.size() <= threshold::kWideWordBits;
}

class Walk {
 public:
  explicit Walk(const GateSystem& gates)
      : gates_(gates), seen_(gates.logic.nodes()), sequels_(gates.logic.nodes()) {
    seen_[0] = true;
    for (const GateSystem::Word& word : gates.words) {
      const bool whole = counts(gates, word);
      for (std::size_t bit = word.latches.size(); bit-- > 0;) {
        if (!whole || bit + 1 == word.latches.size()) units_.emplace_back();
        units_.back().push_back(word.latches[bit]);
        unit_of_[gates.latches[word.latches[bit]].now.node()] = units_.size() - 1;
      }
    }
    for (const GateSystem::Probe& probe : gates.probes) goals_[probe.variable.node()] = probe.goal;
    find_small_constraints();
  }

  void from(Literal root) {
    for (open_ = {root}; !open_.empty();) {
      const std::uint32_t node = open_.back().node();
      open_.pop_back();
      if (seen_[node]) continue;
      seen_[node] = true;
      if (gates_.logic.is_gate(node)) {
        open_.insert(open_.end(), {gates_.logic.right(node), gates_.logic.left(node)});
      } else if (const auto unit = unit_of_.find(node); unit != unit_of_.end()) {
        place(units_[unit->second]);
      } else if (const auto goal = goals_.find(node); goal != goals_.end()) {
        open_.push_back(goal->second);
      } else {
        order.push_back({Literal::of_node(node)});
        open_.insert(open_.end(), sequels_[node].rbegin(), sequels_[node].rend());
      }
    }
  }

  std::vector<Literals> order;

 private:
  // A constraint on an input is to that what a next function is to a latch.
  void find_small_constraints() {
    for (std::size_t i = 0; i < std::min(gates_.step.size(), threshold::kOrderedConstraints); ++i) {
      const Literals read = support(gates_.logic, {&gates_.step[i], 1});
      if (read.size() > threshold::kWideWordBits) continue;
      for (const Literal variable : read) sequels_[variable.node()].push_back(gates_.step[i]);
    }
  }

  void place(const std::vector<std::uint32_t>& unit) {
    order.emplace_back();
    for (const std::uint32_t latch : unit) {
      order.back().push_back(gates_.latches[latch].now);
      seen_[order.back().back().node()] = true;
      open_.push_back(gates_.latches[latch].next);
    }
  }

  const GateSystem& gates_;
  std::vector<std::vector<std::uint32_t>> units_;  // of latches
  std::unordered_map<std::uint32_t, std::size_t> unit_of_;
  std::unordered_map<std::uint32_t, Literal> goals_;
  std::vector<bool> seen_;
  std::vector<Literals> sequels_;  // by input
  Literals open_;
};

}  // namespace

std::vector<Literals> structural_order(const GateSystem& gates) {
  Walk walk(gates);
  for (const Literals& roots : {gates.now(), gates.step, gates.start}) {
    for (const Literal root : roots) walk.from(root);
  }
  for (const auto& [atom, literal] : gates.atoms) walk.from(literal);
  for (const GateSystem::Fault& fault : gates.faults) walk.from(fault.when);
  return std::move(walk.order);
}

}  // namespace lockstep::symbolic
