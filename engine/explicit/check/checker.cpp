#include "engine/explicit/check/checker.hpp"

#include "engine/explicit/check/bounded.hpp"
#include "engine/explicit/graph/components.hpp"
#include "engine/explicit/graph/fixpoint.hpp"
#include "engine/explicit/graph/pathfinder.hpp"
#include "engine/logic/state_variables.hpp"
#include "engine/tuning.hpp"

namespace lockstep {

Checker::Set Checker::states(const Formula& f, const BitSet* care) {
  if (f->propositional) return std::make_shared<const BitSet>(labelling_.states(f));
  graph_.workspace().halt.poll();
  std::vector<StateId> bindings;
  for (const StateVariable variable : f->free) bindings.push_back(bound(variable));
  if (const auto known = known_.find(f); known != known_.end() && known->second.bindings == bindings) {
    return known->second.states;
  }
  const bool shared = f.use_count() > 1;
  if (f->op != Op::exists && (!ctl::is_boolean(*f) || (shared && f->op != Op::negation))) care = nullptr;
  Set result = std::make_shared<const BitSet>(compute(f, care));

  // Results are kept for the evidence and for quantifiers. A formula with thousands of parts keeps only those
  // that it would otherwise compute twice.
  const bool roomy = known_.size() < 16 || known_.size() * (graph_.bound() / 8) < threshold::kKeptResultBytes;
  if (care == nullptr && (shared || (roomy && f->op != Op::negation)))
    known_[f] = {std::move(bindings), result};
  return result;
}

bool Checker::is_as_without_ears(const Formula& f) {
  const Set own = states(f);
  return graph_.same(*own, *without_ears_->states(f));
}

// Ears change nothing below most operators. Then E[f U g] is as it was, and EG f grows from what it was.
std::optional<BitSet> Checker::as_without_ears(const Formula& f) {
  if (without_ears_ == nullptr || !f->free.empty() || (f->op != Op::until && f->op != Op::globally))
    return std::nullopt;
  for (const Formula& operand : f->operands) {
    if (!operand->propositional && !is_as_without_ears(operand)) return std::nullopt;
  }
  if (f->op == Op::globally) return fair_.with_ears(*states(f->operands[0]), *without_ears_->states(f));
  if (!graph_.same(fair_.starts(), without_ears_->fair_.starts())) return std::nullopt;
  return *without_ears_->states(f);
}

BitSet Checker::compute(const Formula& f, const BitSet* care) {
  if (std::optional<BitSet> known = as_without_ears(f)) return std::move(*known);
  const auto operand = [&](std::size_t i) { return states(f->operands[i]); };
  switch (f->op) {
    case Op::next: {
      const BitSet goal = *operand(0) & fair_.starts();
      BitSet before = predecessors(graph_, goal);
      if (fair_.ears() != nullptr) before |= goal & *fair_.ears();
      return before;
    }
    case Op::until: {
      BitSet goal = *operand(1) & fair_.starts();
      return graph_.is_empty(goal) ? goal : reach(graph_, *operand(0), std::move(goal));
    }
    case Op::globally:
      return fair_.inside(*operand(0));
    case Op::within:
    case Op::throughout:
    case Op::after:
      return bounded_states(graph_, *f, *operand(0) & fair_.starts());
    case Op::move:
      return first_move(*f);
    case Op::exists:
      return quantify(*f, care);
    case Op::future:
      return future(bound(f->variable));
    case Op::past:
      return reach(graph_, graph_.all(), graph_.only(bound(f->variable)));
    case Op::at:
      return constant(graph_.has(*operand(0), bound(f->variable)));
    case Op::is:
      return graph_.only(bound(f->variable));
    case Op::conjunction:
      return conjoin(*f, care);
    default:
      return ctl::combine<BitSet>(*f, all(), [&](const Formula& part) { return *states(part, care); })
          .value();
  }
}

// The propositions come first, since they tell where the other operands matter.
BitSet Checker::conjoin(const FormulaNode& f, const BitSet* care) {
  BitSet result = graph_.all();
  for (const bool propositions : {true, false}) {
    for (const Formula& operand : f.operands) {
      if (operand->propositional != propositions || graph_.is_empty(result)) continue;
      const bool negated = operand->op == Op::negation;
      const std::optional<bool> value =
          propositions ? std::nullopt : value_throughout(negated ? operand->operands[0] : operand, result);
      if (value) graph_.workspace().tuning.took("fixpoint under a premise");
      if (!value) result &= *states(operand, care);
      if (value == negated) result = graph_.none();
    }
  }
  return result;
}

// A request mostly stays until it is served. So under a premise, as in `AG (p -> AF q)`, it is worth trying a
// fixpoint over the states of the premise alone. That can show that `EG` is false or `EU` true in all of
// them. If it does not, it has cost at most half as much as the whole one.
std::optional<bool> Checker::value_throughout(const Formula& f, const BitSet& part) {
  if ((f->op != Op::until && f->op != Op::globally) || known_.contains(f) ||
      graph_.count(part) > graph_.states() / 2)
    return std::nullopt;
  const Set stay = states(f->operands[0]);
  const BitSet inside = *stay & part;
  if (f->op == Op::until) {
    const BitSet reached = reach(graph_, inside, *states(f->operands[1]) & fair_.starts());
    return graph_.is_empty(part - reached) ? std::optional(true) : std::nullopt;
  }
  const bool may_wait = fair_.ears() != nullptr && !graph_.is_empty(inside & *fair_.ears());
  return !may_wait && graph_.is_empty(may_remain(graph_, *stay, inside)) ? std::optional(false)
                                                                         : std::nullopt;
}

BitSet Checker::first_move(const FormulaNode& f) {
  const ArcFilter moves = labelling_.changes(f.watched);
  BitSet about_to = predecessors(graph_, *states(f.operands[0]) & fair_.starts(), moves);
  return reach(graph_, graph_.all(), std::move(about_to), std::not_fn(moves));
}

BitSet Checker::future(StateId state) {
  if (state == graph_.initial().next() && graph_.initial().count() == 1) return graph_.all();
  Pathfinder search(graph_);
  search.step_to(
      state, [](StateId) { return true; }, [](StateId) { return false; });
  BitSet found = graph_.none();
  for (const StateId met : search.met()) found.add(met);
  return found;
}

const BitSet& Checker::on_cycles() {
  if (on_cycles_) return *on_cycles_;
  BitSet found = fair_.ears() != nullptr ? *fair_.ears() : graph_.none();
  for_each_component(graph_, graph_.all(), graph_.all(), {}, [&](const Component& component) {
    for (const StateId state : component.states) found.add_if(state, component.cyclic);
    return false;
  });
  return on_cycles_.emplace(std::move(found));
}

BitSet Checker::quantify(const FormulaNode& f, const BitSet* care) {
  const Set range = states(f.operands[0]);
  const Formula& body = f.operands[1];
  if (range->empty()) return graph_.none();
  if (!ctl::mentions(body, f.variable)) return *states(body, care);
  if (const auto good = ctl::for_all_at_once<BitSet>(body, f.variable, false, *this))
    return constant(!(*good & *range).empty());

  BitSet missing = care != nullptr ? *care : graph_.all();
  for (StateId state = range->next(); state != kNoState && !missing.empty(); state = range->next(state + 1)) {
    bind(f.variable, state);
    missing -= *states(body, care);
  }
  return graph_.all() - missing;
}

BitSet Checker::choices(const Formula& f, StateId state) {
  const Set range = states(f->operands[0]);
  if (const auto good = ctl::for_all_at_once<BitSet>(f->operands[1], f->variable, false, *this))
    return *good & *range;
  const BitSet care = graph_.only(state);
  for (StateId choice = range->next(); choice != kNoState; choice = range->next(choice + 1)) {
    bind(f->variable, choice);
    if (states(f->operands[1], &care)->has(state)) return graph_.only(choice);
  }
  return graph_.none();
}

}  // namespace lockstep
