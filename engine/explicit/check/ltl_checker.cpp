#include "engine/explicit/check/ltl_checker.hpp"

#include "engine/explicit/check/lasso.hpp"
#include "engine/explicit/check/rank_paths.hpp"
#include "engine/explicit/graph/components.hpp"
#include "engine/explicit/graph/fixpoint.hpp"

namespace lockstep {

LtlChecker::Negation LtlChecker::negation_of(const Formula& formula, Labelling& labelling) {
  Negation negation;
  LabelSet labels;
  negation.form.emplace(ctl::negation(formula), [&](const Formula& part) {
    if (ctl::is_constant(part, true) || ctl::is_constant(part, false))
      return Literal::constant(ctl::is_constant(part, true));
    const LabelSet::Signed label = labels.add(part);
    return Literal::of_node(static_cast<std::uint32_t>(label.index + 1)) ^ label.negated;
  });
  for (const Formula& label : labels.formulas()) negation.labels.push_back(labelling.states(label));
  return negation;
}

LtlChecker::LtlChecker(const Formula& formula, Labelling& labelling, const FairPaths& fair)
    : LtlChecker(negation_of(formula, labelling), fair) {}

LtlChecker::LtlChecker(const Negation& negation, const FairPaths& fair)
    : graph_(fair.graph()),
      strong_(fair.strong()),
      alphabet_(graph_, negation.labels),
      automaton_(*negation.form, alphabet_.letters(), graph_.workspace().halt),
      product_(graph_, alphabet_, automaton_, fair.ears()),
      constraints_(constraints_of(fair)),
      core_(fair_core(product_, constraints_, product_.recurrent())),
      refuting_(strong_ ? strongly_fair_component() : refuting_starts()) {}

BitSet LtlChecker::refuting_starts() { return product_.initial() & reach(product_, product_.all(), core_); }

FairnessConstraints<BitSet> LtlChecker::constraints_of(const FairPaths& fair) const {
  FairnessConstraints<BitSet> all =
      fair.constraints().map([&](const BitSet& set) { return product_.lift(set); });
  for (BitSet& set : product_.acceptance()) all.justice.push_back(std::move(set));
  return all;
}

// A strongly fair path covers the arcs of a bottom component of the graph. A larger component of the product
// covers no less, and has no other bases, so it is enough to look at the largest ones.
BitSet LtlChecker::strongly_fair_component() {
  BitSet members = product_.none();
  for_each_component(
      product_, product_.initial(), reach(product_, product_.all(), core_), {},
      [&](const Component& component) {
        if (!component.cyclic || !core_.has(component.states[0]) || !is_fair(constraints_, component.states))
          return false;
        for (const StateId state : component.states) members.add(state);
        if (covers_its_bases(component.states, members)) return true;
        for (const StateId state : component.states) members.remove(state);
        return false;
      });
  return members;
}

bool LtlChecker::covers_its_bases(std::span<const StateId> states, const BitSet& members) {
  const auto base_of = [&](StateId state) { return product_.base_of(state); };
  Vector<StateId> sorted(states.begin(), states.end(), product_.meter());
  std::ranges::sort(sorted, {}, base_of);
  const std::unique_ptr<GraphView::Cursor> in_product = product_.cursor();
  const std::unique_ptr<GraphView::Cursor> in_graph = graph_.cursor();
  std::vector<StateId> covered;
  for (auto state = sorted.begin(); state != sorted.end();) {
    graph_.workspace().halt.poll();
    const StateId base = base_of(*state);
    for (covered.clear(); state != sorted.end() && base_of(*state) == base; ++state) {
      for (const StateId target : in_product->successors(*state)) {
        if (members.has(target)) covered.push_back(base_of(target));
      }
    }
    std::ranges::sort(covered);
    const auto is_covered = [&](StateId target) { return std::ranges::binary_search(covered, target); };
    if (!std::ranges::all_of(in_graph->successors(base), is_covered)) return false;
  }
  return true;
}

Evidence LtlChecker::counterexample() {
  Evidence evidence;
  if (product_.cluster() != nullptr) {
    evidence.states = {product_.first(refuting_)};
    evidence.close(RankPaths(product_).fair_lasso(constraints_, core_, product_.all(), evidence.states[0]));
  } else if (Pathfinder pathfinder(product_); strong_) {
    evidence.states = Pathfinder::required(pathfinder.between(product_.initial(), product_.all(), refuting_));
    const PathSource::Way tour = tour_of(product_, pathfinder, refuting_, evidence.states.back());
    evidence.close({{}, tour});
  } else {
    evidence.states = {refuting_.next()};
    evidence.close(fair_lasso(product_, pathfinder, constraints_, core_, product_.all(), refuting_.next()));
  }
  for (StateId& state : evidence.states) state = product_.base_of(state);
  evidence.shorten_lasso();
  evidence.shown = true;
  return evidence;
}

}  // namespace lockstep
