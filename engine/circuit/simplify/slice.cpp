#include "engine/circuit/simplify/slice.hpp"

#include <map>
#include <set>
#include <utility>

#include "engine/logic/rewriter.hpp"
#include "engine/tuning.hpp"

namespace lockstep::circuit {
namespace {

using Replacements = std::vector<std::pair<Literal, Literal>>;

// Van Eijk's induction, with structural hashing as the only proof. All latches with a fixed start are
// supposed to stay as they began, and classes are split until every class keeps together for one more step.
Replacements equal_latches(const Aig& logic, const Machine& machine, const NodeSet& kept, const Halt& halt) {
  const std::set<Literal> start(machine.start.begin(), machine.start.end());
  std::vector<Latch> latches;  // negated where needed, so that all start false
  for (const Latch& latch : machine.latches) {
    if (kept.contains(latch.now.node())) continue;
    const bool set = start.contains(latch.now);
    if (set || start.contains(!latch.now)) latches.push_back({latch.now ^ set, latch.next ^ set});
  }
  Literals leaders(latches.size(), kFalse);
  for (std::size_t work = 0; work < threshold::kMergeWork; work += logic.nodes()) {
    halt.poll();
    Aig scratch;
    Rewriter supposed(logic, scratch);
    for (std::size_t i = 0; i < latches.size(); ++i) supposed.replace(latches[i].now, supposed(leaders[i]));
    std::map<std::pair<Literal, Literal>, Literal> classes{{{kFalse, kFalse}, kFalse}};
    Literals refined;
    for (std::size_t i = 0; i < latches.size(); ++i) {
      refined.push_back(
          classes.try_emplace({leaders[i], supposed(latches[i].next)}, latches[i].now).first->second);
    }
    if (refined == leaders) {
      Replacements found;
      for (std::size_t i = 0; i < latches.size(); ++i) {
        if (leaders[i] != latches[i].now) found.emplace_back(latches[i].now, leaders[i]);
      }
      return found;
    }
    leaders = std::move(refined);
  }
  return {};
}

// A latch that starts equal to an expression, and whose next value is that expression's, is the expression.
// SMV's `x := e` compiles to this.
Replacements dependent_latches(Aig& logic, const Machine& machine) {
  std::unordered_map<std::uint32_t, Literal> next_of;
  Rewriter later(logic);
  for (const Latch& latch : machine.latches) {
    next_of[latch.now.node()] = latch.next;
    later.replace(latch.now, latch.next);
  }
  Replacements found;
  const auto add = [&](Literal latch, Literal value) {
    if (!next_of.contains(latch.node()) || later(latch) != later(value)) return false;
    found.emplace_back(latch, value);
    next_of.erase(latch.node());
    return true;
  };
  for (const auto& [a, b] : equations_in(logic, machine.start)) {
    if (!add(b, a)) add(a, b);
  }
  return found;
}

// Takes the replacements in an order in which each reads only latches that stay or are already replaced.
void remove_latches(const Aig& logic, const Replacements& replacements, NodeSet& removed, Rewriter& merged,
                    const NodeSet& latches) {
  NodeSet waiting;
  for (const auto& [latch, value] : replacements) waiting.insert(latch.node());
  for (bool progress = true; std::exchange(progress, false);) {
    for (const auto& [latch, value] : replacements) {
      const auto ready = [&](Literal read) {
        return latches.contains(read.node()) && !waiting.contains(read.node());
      };
      if (removed.contains(latch.node()) || !std::ranges::all_of(support(logic, {&value, 1}), ready))
        continue;
      merged.define(latch, value);
      removed.insert(latch.node());
      waiting.erase(latch.node());
      progress = true;
    }
  }
}

}  // namespace

Machine merge_latches(Aig& logic, Machine machine, const NodeSet& kept, Rewriter& merged, const Halt& halt) {
  Replacements replacements = equal_latches(logic, machine, kept, halt);
  if (kept.empty()) std::ranges::copy(dependent_latches(logic, machine), std::back_inserter(replacements));
  NodeSet removed;
  remove_latches(logic, replacements, removed, merged, nodes_of(machine.now()));

  std::erase_if(machine.latches, [&](const Latch& latch) { return removed.contains(latch.now.node()); });
  for (Latch& latch : machine.latches) latch.next = merged(latch.next);
  for (ConstraintGroup& group : machine.groups)
    group.constraints = conjuncts(logic, merged(group.constraints));
  for (Fault& fault : machine.faults) fault.when = merged(fault.when);
  std::erase_if(machine.groups, [](const ConstraintGroup& group) { return group.constraints.empty(); });
  std::erase_if(machine.faults, [](const Fault& fault) { return fault.when == kFalse; });
  return machine;
}

}  // namespace lockstep::circuit
