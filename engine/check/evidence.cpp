#include "engine/check/evidence.hpp"

#include "engine/graph/components.hpp"
#include "engine/graph/pathfinder.hpp"

namespace lockstep {
namespace {

Pathfinder::Test member_of(const BitSet& set) {
  return [&set](StateId state) { return set.has(state); };
}

class Prosecutor {
 public:
  Prosecutor(Graph& graph, Labelling& labelling, const FairPaths& fair, Checker& checker, StateId start)
      : graph_(graph), labelling_(labelling), fair_(fair), checker_(checker) {
    evidence.states.push_back(start);
  }

  Evidence evidence;

  // `f` has `value` at the end of the path. Returns whether the path now shows more than a state's labels.
  bool show(const Formula& f, bool value) {
    if (f->propositional) return false;
    if (f->op == Op::negation) return show(f->operands[0], !value);
    if (f->op == Op::conjunction || f->op == Op::equivalence) return show_operand(*f, value);
    if (f->op == Op::at) return show_at(*f, value);
    if (!value) return false;
    switch (f->op) {
      case Op::next:
        step_to(graph_.none(), *checker_.states(f->operands[0]) & fair_.starts());
        break;
      case Op::until:
        go_to(*checker_.states(f), *checker_.states(f->operands[1]) & fair_.starts());
        break;
      case Op::move:
        show_move(*f);
        break;
      case Op::globally:
        fair_.strong() ? sink(f) : circle(*checker_.states(f));
        return true;
      case Op::exists:
        return show_choice(f);
      default:
        return false;
    }
    show(f->operands.back(), true);
    return true;
  }

 private:
  [[nodiscard]] StateId end() const { return evidence.states.back(); }

  Pathfinder& pathfinder() { return pathfinder_ ? *pathfinder_ : pathfinder_.emplace(graph_); }

  bool holds(const Formula& f) {
    const BitSet care = graph_.only(end());
    return checker_.states(f, &care)->has(end());
  }

  void append(const std::vector<StateId>& way) {
    if (way.empty()) throw std::logic_error("the graph lacks a path that the checker found");
    evidence.states.insert(evidence.states.end(), way.begin(), way.end());
  }

  void step_to(const BitSet& through, const BitSet& goal) {
    append(pathfinder().step_to(end(), member_of(through), member_of(goal)));
  }

  void go_to(const BitSet& through, const BitSet& goal) {
    if (!goal.has(end())) step_to(through, goal);
  }

  bool show_operand(const FormulaNode& f, bool value) {
    for (const Formula& operand : f.operands) {
      const bool own = (f.op == Op::conjunction && value) || holds(operand);
      if (f.op == Op::conjunction && own != value) continue;
      if (show(operand, own)) return true;
      if (f.op == Op::conjunction && !value && operand->propositional) return false;  // reason enough
    }
    return false;
  }

  void show_move(const FormulaNode& f) {
    const ArcFilter moves = labelling_.changes(f.watched);
    const BitSet goal = *checker_.states(f.operands[0]) & fair_.starts();
    const StateId from = end();
    append(pathfinder().step_to(
        from, [&](StateId state) { return !moves(from, state); },
        [&](StateId state) { return goal.has(state) && moves(from, state); }));
  }

  // Takes the nearest state that will do, if the path can get to one.
  bool show_choice(const Formula& f) {
    const BitSet choices = checker_.choices(f, end());
    const std::vector<StateId> way =
        choices.has(end()) ? std::vector{end()}
                           : pathfinder().step_to(end(), member_of(graph_.all()), member_of(choices));
    checker_.bind(f->variable, evidence.picked.emplace_back(way.empty() ? choices.next() : way.back()));
    // A state that is then chosen from the future of this one is reached through this one.
    const Formula& body = f->operands[1];
    const bool onward = body->op == Op::exists && body->operands[0]->op == Op::future &&
                        body->operands[0]->variable == f->variable;
    const bool visited = onward && !way.empty() && visit(way.back());
    if (show(body, true) || visited) return true;
    return !way.empty() && visit(way.back());
  }

  bool show_at(const FormulaNode& f, bool value) {
    if (f.variable == kInitialState) return end() == checker_.bound(f.variable) && show(f.operands[0], value);
    if (!visit(checker_.bound(f.variable))) return false;
    show(f.operands[0], value);
    return true;
  }

  bool visit(StateId state) {
    if (state == end()) return true;
    const std::vector<StateId> way =
        pathfinder().step_to(end(), member_of(graph_.all()), [&](StateId s) { return s == state; });
    if (!way.empty()) append(way);
    return !way.empty();
  }

  // Every state of `inside` starts a fair path inside it. Tries to pass all constraints and come back; if the
  // way back is cut off, the farthest state met lies in a lower component, and the next try starts there.
  void circle(const BitSet& inside) {
    for (StateId anchor = end();; anchor = pathfinder().met().back()) {
      std::vector<StateId> cycle{anchor};
      for (const BitSet& constraint : fair_.constraints()) {
        if (std::any_of(cycle.begin(), cycle.end(), member_of(constraint))) continue;
        const std::vector<StateId> way =
            pathfinder().step_to(cycle.back(), member_of(inside),
                                 [&](StateId state) { return inside.has(state) && constraint.has(state); });
        if (way.empty()) throw std::logic_error("a fair path misses a constraint");
        cycle.insert(cycle.end(), way.begin(), way.end());
      }
      const std::vector<StateId> back = pathfinder().step_to(cycle.back(), member_of(inside),
                                                             [&](StateId state) { return state == anchor; });
      if (back.empty()) continue;
      cycle.insert(cycle.end(), back.begin(), back.end() - 1);
      return join(inside, cycle);
    }
  }

  // Enters the cycle at its nearest state.
  void join(const BitSet& inside, std::vector<StateId>& cycle) {
    BitSet on_cycle = graph_.none();
    for (const StateId state : cycle) on_cycle.add(state);
    go_to(inside, on_cycle);
    std::rotate(cycle.begin(), std::find(cycle.begin(), cycle.end(), end()), cycle.end());
    evidence.loop = evidence.states.size() - 1;
    evidence.states.insert(evidence.states.end(), cycle.begin() + 1, cycle.end());
  }

  void sink(const Formula& f) {
    const BitSet trapped = fair_.trapped(*checker_.states(f->operands[0]));
    go_to(*checker_.states(f), trapped);
    BitSet bottom = graph_.none();
    for_each_component(graph_, graph_.only(end()), trapped, {}, [&](const Component& first) {
      for (const StateId state : first.states) bottom.add(state);
      return true;
    });
    go_to(trapped, bottom);
    evidence.ends_in_bottom = true;
  }

  Graph& graph_;
  Labelling& labelling_;
  const FairPaths& fair_;
  Checker& checker_;
  std::optional<Pathfinder> pathfinder_;
};

}  // namespace

std::optional<Evidence> find_evidence(Graph& graph, Labelling& labelling, const FairPaths& fair,
                                      Checker& checker, const Formula& formula, StateId start, bool value) {
  Prosecutor prosecutor(graph, labelling, fair, checker, start);
  if (prosecutor.show(formula, value) || (formula->propositional && !value))
    return std::move(prosecutor.evidence);
  return std::nullopt;
}

}  // namespace lockstep
