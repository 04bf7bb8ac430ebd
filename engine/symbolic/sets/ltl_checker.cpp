#include "engine/symbolic/sets/ltl_checker.hpp"

#include "engine/model/explain.hpp"
#include "engine/symbolic/sets/paths.hpp"
#include "engine/symbolic/tableau.hpp"

namespace lockstep::symbolic {
namespace {

// The path of the system: each state's first `words`.
Path project(Evidence lasso, SetPaths& paths, std::size_t words) {
  for (StateId& id : lasso.states) {
    State state = paths.state(id);
    state.resize(words);
    id = paths.number_of(state);
  }
  lasso.shorten_lasso();
  std::vector<std::size_t> places;
  return paths.full_path(lasso, places);
}

}  // namespace

// The graph drops ears as it is built, since with a tableau they are no loops.
void decide_by_tableau(const Question& question, GateSystem gates, Workspace& workspace,
                       PropertyResult& result) {
  const std::size_t words = question.system->words();
  const std::size_t own = gates.latches.size();
  const Literals acceptance = add_tableau(gates, ctl::negation(question.formula));
  const std::size_t added = gates.latches.size() - own;
  for (std::size_t i = 0; i < added; ++i)
    gates.latches[own + i].place = static_cast<std::uint32_t>(64 * words + i);
  gates.faults.clear();  // the system's own states have shown none

  Encoding encoding(std::move(gates), words + words_for(added), workspace);
  StateGraph graph(encoding);
  graph.explore([](const Bdd& /*level*/) { return true; });
  FairnessConstraints<Bdd> constraints =
      question.fairness.map([&](const Formula& f) { return encoding.states_of(f) & graph.reached(); });
  for (const Bdd& accepting : encoding.functions_of(acceptance))
    constraints.justice.push_back(accepting & graph.reached());
  const FairSets fair(graph, std::move(constraints), false, Ears::keep);
  const Bdd refuting = graph.initial() & fair.starts();
  result.verdict = refuting.empty() ? Verdict::holds : Verdict::fails;
  result.reason += ", in product with a tableau";
  if (refuting.empty() || !question.wanted.evidence) return;

  SetChecker checker(graph, fair, 0);
  SetPaths paths(graph, fair, checker);
  Evidence lasso;
  lasso.states = {paths.number_of(encoding.pick(refuting))};
  lasso.close(paths.lasso_in(fair.starts(), lasso.states.front()));
  Trace trace = question.system->describe(project(std::move(lasso), paths, words), {}, workspace.halt);
  mark_events(trace, *question.model, *question.property, workspace.halt);
  result.trace = share(std::move(trace));
}

}  // namespace lockstep::symbolic
