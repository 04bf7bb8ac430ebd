#include "engine/evidence/evidence.hpp"

#include <algorithm>
#include <utility>

namespace lockstep {
namespace {

constexpr std::size_t kMostBranches = 12;  // in one tree; a reader would not follow more
constexpr std::size_t kMostAttempts = 64;  // at a branch, most of which may come to nothing

class EvidenceBuilder {
 public:
  explicit EvidenceBuilder(PathSource& source) : source_(source) {}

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
      case Op::move:
      case Op::within:
      case Op::after:
        append(source_.way_for(f, end()));
        break;
      case Op::until:
      case Op::throughout:
        append(source_.way_for(f, end()));
        branch_along(first, last(), f->operands[0]);
        break;
      case Op::globally:
        evidence_.close(source_.lasso_for(f, end()));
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

  bool holds(const Formula& f) { return source_.holds(f, end()); }

  void append(std::span<const StateId> way) {
    evidence_.states.insert(evidence_.states.end(), way.begin(), way.end());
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

  bool show_choice(const Formula& f) {
    const auto [picked, reachable] = source_.choose(f, end());
    evidence_.picked.push_back(picked);
    // A state that is then chosen from the future of this one is reached through this one.
    const Formula& body = f->operands[1];
    const bool onward = body->op == Op::exists && body->operands[0]->op == Op::future &&
                        body->operands[0]->variable == f->variable;
    const bool visited = onward && reachable && visit(picked);
    if (show(body, true) || visited) return true;
    return reachable && visit(picked);
  }

  bool show_at(const FormulaNode& f, bool value) {
    if (f.variable == kInitialState) return end() == source_.bound(f.variable) && show(f.operands[0], value);
    if (!visit(source_.bound(f.variable))) return false;
    show(f.operands[0], value);
    return true;
  }

  bool visit(StateId state) {
    if (state == end()) return true;
    const PathSource::Way way = source_.way_to(end(), state);
    append(way);
    return !way.empty();
  }

  PathSource& source_;
  Evidence evidence_;  // the path in hand
  std::size_t branches_ = 0;
  std::size_t attempts_ = 0;
  bool pruned_ = false;
};

}  // namespace

void Evidence::close(Lasso lasso) {
  states.insert(states.end(), lasso.stem.begin(), lasso.stem.end());
  ends_in_bottom = lasso.cycle.empty();
  if (ends_in_bottom) return;
  std::rotate(lasso.cycle.begin(), std::ranges::find(lasso.cycle, states.back()), lasso.cycle.end());
  loop = states.size() - 1;
  states.insert(states.end(), lasso.cycle.begin() + 1, lasso.cycle.end());
}

void Evidence::shorten_lasso() {
  if (!loop) return;
  const std::span<const StateId> cycle = std::span(states).subspan(*loop);
  std::size_t period = 1;
  while (cycle.size() % period != 0 ||
         !std::ranges::equal(cycle.subspan(period), cycle.first(cycle.size() - period)))
    ++period;
  states.resize(*loop + period);
  for (; *loop > 0 && states[*loop - 1] == states.back(); --*loop) states.pop_back();
}

Evidence find_evidence(PathSource& source, const Formula& formula, StateId start, bool value) {
  return EvidenceBuilder(source).build(formula, start, value);
}

}  // namespace lockstep
