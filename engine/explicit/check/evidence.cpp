#include "engine/explicit/check/evidence.hpp"

#include "engine/explicit/graph/components.hpp"
#include "engine/explicit/graph/pathfinder.hpp"

namespace lockstep {
namespace {

Pathfinder::Test member_of(const BitSet& set) {
  return [&set](StateId state) { return set.has(state); };
}

constexpr std::size_t kMostBranches = 12;  // in one tree; a reader would not follow more
constexpr std::size_t kMostAttempts = 64;  // at a branch, most of which may come to nothing

class EvidenceBuilder {
 public:
  EvidenceBuilder(Graph& graph, Labelling& labelling, const FairPaths& fair, Checker& checker)
      : graph_(graph), labelling_(labelling), fair_(fair), checker_(checker) {}

  Evidence build(const Formula& f, StateId start, bool value) {
    evidence_.states.push_back(start);
    evidence_.shown = show(f, value) || (f->propositional && !value);
    evidence_.pruned = pruned_;
    return std::move(evidence_);
  }

 private:
  using Note = Evidence::Note;

  // `f` has `value` at the end of the path. Returns whether the path now shows more than a state's labels.
  bool show(const Formula& f, bool value) {
    if (f->op == Op::negation) return show(f->operands[0], !value);
    take_notes(*f, value);
    if (f->propositional) return false;
    if (f->op == Op::conjunction || f->op == Op::equivalence) return show_operands(*f, value);
    if (f->op == Op::at) return show_at(*f, value);
    if (!value) return false;

    const std::size_t first = last();
    switch (f->op) {
      case Op::next:
        step_to(graph_.none(), *checker_.states(f->operands[0]) & fair_.starts());
        break;
      case Op::until:
        go_to(*checker_.states(f), *checker_.states(f->operands[1]) & fair_.starts());
        branch_along(first, last(), f->operands[0]);
        break;
      case Op::move:
        show_move(*f);
        break;
      case Op::globally:
        fair_.strong() ? sink(f) : circle(*checker_.states(f));
        branch_along(first, last() + 1, f->operands[0]);
        return true;
      case Op::exists:
        return show_choice(f);
      default:
        return false;
    }
    show(f->operands.back(), true);
    return true;
  }

  void take_notes(const FormulaNode& f, bool value) {
    if (f.spelling) {
      const bool as_spelled = value != f.spells_negation;
      const auto note = [&](Note::Kind kind) {
        evidence_.notes.push_back({kind, last(), f.spelling.get(), as_spelled});
      };
      if (!as_spelled && !f.spelling->conjuncts.empty()) return note(Note::Kind::conjunction);
      if (!as_spelled && f.spelling->is_conjunct && !f.propositional) note(Note::Kind::conjunct);
      const bool path_operator = f.op >= Op::next && f.op <= Op::move;
      if (path_operator && !value) note(Note::Kind::all_paths);
    } else if (f.propositional && f.op == Op::conjunction) {
      // It was merged from several of the user's propositions, and has one label for all.
      for (const Formula& operand : f.operands) {
        const bool negated = operand->op == Op::negation;
        const FormulaNode& part = negated ? *operand->operands[0] : *operand;
        if (part.spelling) take_notes(part, value != negated);
      }
    }
  }

  // Shows `f` on a path of its own, which starts at the state with the index `from`.
  void branch(std::size_t from, const Formula& f, bool value) {
    if (f->propositional) return;
    if (branches_ >= kMostBranches || ++attempts_ > kMostAttempts) {
      pruned_ = true;
      return;
    }
    Evidence parent = std::exchange(evidence_, {});
    evidence_.states.push_back(parent.states[from]);
    ++branches_;
    show(f, value);
    Evidence side = std::exchange(evidence_, std::move(parent));

    if (side.states.size() == 1 && !side.loop && !side.ends_in_bottom && side.branches.empty()) {
      --branches_;
      for (Note note : side.notes) {
        note.at = from;
        const auto same = [&](const Note& other) { return other.spelling == note.spelling; };
        if (std::ranges::none_of(evidence_.notes, same)) evidence_.notes.push_back(note);
      }
      return;
    }
    const auto [spelling, negated] = ctl::spelling_of(f);
    evidence_.branches.push_back(
        {spelling != nullptr ? spelling->text : "", value != negated, from, std::move(side)});
  }

  // `f` is true at the states of the path from `first` up to `end`.
  void branch_along(std::size_t first, std::size_t end, const Formula& f) {
    if (f->propositional || !has_path_to_show(f, true)) return;
    for (std::size_t at = first; at < end && !pruned_; ++at) branch(at, f, true);
  }

  // Whether some existential operator at the top of `f` may be true where `f` has `value`.
  static bool has_path_to_show(const Formula& f, bool value) {
    if (f->op == Op::negation) return has_path_to_show(f->operands[0], !value);
    return !f->propositional && (value || f->op < Op::next || f->op == Op::at);
  }

  [[nodiscard]] std::size_t last() const { return evidence_.states.size() - 1; }
  [[nodiscard]] StateId end() const { return evidence_.states.back(); }

  Pathfinder& pathfinder() { return pathfinder_ ? *pathfinder_ : pathfinder_.emplace(graph_); }

  bool holds(const Formula& f) {
    const BitSet care = graph_.only(end());
    return checker_.states(f, &care)->has(end());
  }

  void append(const std::vector<StateId>& way) {
    if (way.empty()) throw std::logic_error("the graph lacks a path that the checker found");
    evidence_.states.insert(evidence_.states.end(), way.begin(), way.end());
  }

  void step_to(const BitSet& through, const BitSet& goal) {
    append(pathfinder().step_to(end(), member_of(through), member_of(goal)));
  }

  void go_to(const BitSet& through, const BitSet& goal) {
    if (!goal.has(end())) step_to(through, goal);
  }

  bool show_operands(const FormulaNode& f, bool value) {
    if (f.op == Op::conjunction && !value) return show_false_operand(f);

    // Each operand is needed.
    std::vector<bool> values;
    for (const Formula& operand : f.operands) values.push_back(f.op == Op::conjunction || holds(operand));
    const std::size_t fork = last();
    bool shown = false;
    for (std::size_t i = 0; i < values.size(); ++i) {
      if (shown) {
        branch(fork, f.operands[i], values[i]);
      } else {
        shown = show(f.operands[i], values[i]);
      }
    }
    return shown;
  }

  // One is enough: the first that is propositional or has a path to show.
  bool show_false_operand(const FormulaNode& f) {
    const std::size_t notes = evidence_.notes.size();
    for (const Formula& operand : f.operands) {
      if (holds(operand)) continue;
      evidence_.notes.resize(notes);
      if (show(operand, false)) return true;
      if (operand->propositional) break;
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
    checker_.bind(f->variable, evidence_.picked.emplace_back(way.empty() ? choices.next() : way.back()));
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
    evidence_.loop = evidence_.states.size() - 1;
    evidence_.states.insert(evidence_.states.end(), cycle.begin() + 1, cycle.end());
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
    evidence_.ends_in_bottom = true;
  }

  Graph& graph_;
  Labelling& labelling_;
  const FairPaths& fair_;
  Checker& checker_;
  std::optional<Pathfinder> pathfinder_;
  Evidence evidence_;  // the path in hand
  std::size_t branches_ = 0;
  std::size_t attempts_ = 0;
  bool pruned_ = false;
};

}  // namespace

Evidence find_evidence(Graph& graph, Labelling& labelling, const FairPaths& fair, Checker& checker,
                       const Formula& formula, StateId start, bool value) {
  return EvidenceBuilder(graph, labelling, fair, checker).build(formula, start, value);
}

}  // namespace lockstep
