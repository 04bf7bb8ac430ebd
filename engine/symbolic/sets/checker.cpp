#include "engine/symbolic/sets/checker.hpp"

#include "engine/logic/bounded.hpp"
#include "engine/logic/state_variables.hpp"
#include "engine/symbolic/sets/fixpoint.hpp"

namespace lockstep::symbolic {

FairSets::FairSets(StateGraph& graph, FairnessConstraints<Bdd> fair_states, bool is_strong, Ears kept_ears)
    : constraints(std::move(fair_states)),
      strong(is_strong),
      ears(kept_ears),
      graph_(graph),
      starts_(graph.reached()) {
  if (strong) {
    hopeful_ = graph.reached() - graph.deadlocks();
    for (const Bdd& constraint : constraints.justice)
      hopeful_ &= reaching(graph, graph.reached(), constraint);
    for (const auto& [request, response] : constraints.compassion)
      hopeful_ -= request - reaching(graph, graph.reached(), response);
  }
  if (!graph.deadlocks().empty() || !constraints.empty()) starts_ = inside(graph.reached());
}

Bdd FairSets::trapped(const Bdd& stay) const {
  return graph_.reached() - reaching(graph_, graph_.reached(), graph_.reached() - (stay & hopeful_));
}

Bdd FairSets::inside(const Bdd& stay) const {
  if (strong) return reaching(graph_, stay, trapped(stay));
  return constraints.compassion.empty() ? core(stay) : reaching(graph_, stay, core(stay));
}

// Emerson and Lei's iteration.
Bdd FairSets::core(const Bdd& stay) const {
  Bdd kept = remaining(graph_, stay, ears);
  while (true) {
    Bdd fewer = kept;
    for (const Bdd& constraint : constraints.justice) fewer = reaching(graph_, fewer, fewer & constraint);
    for (const auto& [request, response] : constraints.compassion)
      fewer -= request - reaching(graph_, fewer, fewer & response);
    if (fewer == kept) return kept;
    kept = remaining(graph_, fewer, ears);
  }
}

State SetChecker::bound(StateVariable variable) const {
  return variable == kInitialState ? graph_.encoding().pick(graph_.initial()) : bindings_.at(variable);
}

Bdd SetChecker::where(const Formula& f, const Bdd* care) {
  States bindings;
  for (const StateVariable variable : f->free) bindings.push_back(bound(variable));
  if (const auto known = known_.find(f); known != known_.end() && known->second.bindings == bindings)
    return known->second.states;
  if (f->propositional ||
      (f->op != Op::exists && (!ctl::is_boolean(*f) || (f.use_count() > 1 && f->op != Op::negation))))
    care = nullptr;
  const Bdd states = f->propositional ? graph_.encoding().states_of(f) & all() : compute(f, care);
  if (care == nullptr && f->op != Op::negation) known_[f] = {std::move(bindings), states};
  return states;
}

Bdd SetChecker::compute(const Formula& f, const Bdd* care) {
  const auto goal = [&] { return where(f->operands.back()) & fair(); };
  const auto only_bound = [&] { return graph_.encoding().only(bound(f->variable)); };
  switch (f->op) {
    case Op::next:
      return graph_.predecessors(goal(), fair_.ears, all());
    case Op::until:
      return reaching(graph_, where(f->operands[0]), goal());
    case Op::globally:
      return fair_.inside(where(f->operands[0]));
    case Op::within:
    case Op::throughout:
    case Op::after:
      return ctl::Layers(*f, goal(), Preimages{graph_, fair_.ears}).last();
    case Op::move: {
      const Bdd waits = still(f->watched);
      return reaching(graph_, all(), graph_.predecessors(goal(), !waits, all()), &waits);
    }
    case Op::exists:
      return quantify(*f, care);
    case Op::future:
      return graph_.future(only_bound());
    case Op::past:
      return reaching(graph_, all(), only_bound());
    case Op::at:
      return constant(graph_.encoding().has(where(f->operands[0]), bound(f->variable)));
    case Op::is:
      return only_bound();
    default:
      return ctl::combine<Bdd>(*f, all(), [&](const Formula& part) { return where(part, care); }).value();
  }
}

Bdd SetChecker::still(const std::vector<Atom>& watched) {
  Bdd same = !graph_.none();
  for (const Atom atom : watched) {
    const Bdd value = graph_.encoding().states_of(ctl::atom(atom));
    same -= value ^ value.renamed();
  }
  return same;
}

State SetChecker::take_one(Bdd& states) {
  if (bindings_left_-- == 0)
    throw Halted(Limit::capacity, "a quantifier would have to try too many states one by one");
  State state = graph_.encoding().pick(states);
  states -= graph_.encoding().only(state);
  return state;
}

// Component by component. States that have no predecessor or no successor among the rest are on no cycle.
const Bdd& SetChecker::on_cycles() {
  if (on_cycles_) return *on_cycles_;
  Bdd found = graph_.terminal_states();
  if (fair_.ears == Ears::keep) found |= graph_.dropped_ears();
  for (Bdd rest = all();;) {
    for (Bdd before = graph_.none(); rest != before;) {
      before = rest;
      rest &= graph_.successors(rest) & graph_.predecessors(rest, Ears::drop, rest);
    }
    if (rest.empty()) return on_cycles_.emplace(found);
    const Bdd state = graph_.encoding().only(take_one(rest));
    const Bdd component = reaching(graph_, graph_.future(state) & rest, state);
    if (component != state) found |= component;
    rest -= component;
  }
}

Bdd SetChecker::quantify(const FormulaNode& f, const Bdd* care) {
  Bdd range = where(f.operands[0]);
  const Formula& body = f.operands[1];
  if (range.empty()) return range;
  if (!ctl::mentions(body, f.variable)) return where(body, care);
  if (const auto good = ctl::for_all_at_once<Bdd>(body, f.variable, false, *this))
    return constant(good->meets(range));

  Bdd missing = care != nullptr ? *care : all();
  while (!range.empty() && !missing.empty()) {
    bind(f.variable, take_one(range));
    missing -= where(body, care);
  }
  return all() - missing;
}

Bdd SetChecker::choices(const Formula& f, const State& state) {
  Bdd range = where(f->operands[0]);
  if (const auto good = ctl::for_all_at_once<Bdd>(f->operands[1], f->variable, false, *this))
    return *good & range;
  const Bdd care = graph_.encoding().only(state);
  while (!range.empty()) {
    bind(f->variable, take_one(range));
    if (where(f->operands[1], &care).meets(care)) return graph_.encoding().only(bound(f->variable));
  }
  return range;
}

}  // namespace lockstep::symbolic
