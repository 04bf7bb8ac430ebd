#include "tests/differential/evidence.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <set>
#include <utility>

#include "tests/differential/replay.hpp"

namespace naive {
namespace {

// That a formula has a value.
struct Specification {
  const Expr* formula;
  bool value;

  [[nodiscard]] Specification operand(std::size_t i) const {
    const bool flipped = formula->op == Op::negation || (formula->op == Op::implies && i == 0);
    return {&formula->operands[i], value != flipped};
  }
  [[nodiscard]] bool is_boolean() const {
    return formula->op == Op::negation || formula->op == Op::both || formula->op == Op::either ||
           formula->op == Op::implies;
  }
  [[nodiscard]] bool needs_all_operands() const { return value == (formula->op == Op::both); }
  [[nodiscard]] bool is_about_some_path() const {
    return formula->op >= Op::ex && value == (formula->op < Op::ax);
  }
};

class Judge {
 public:
  Judge(Checker& checker, std::vector<int> path, std::optional<std::size_t> loop)
      : checker_(checker), path_(std::move(path)), loop_(loop) {}

  // Whether a true claim at `state` can only be true because of some path.
  bool calls_for_path(Specification claim, int state) {
    if (!claim.is_boolean()) return claim.is_about_some_path();
    bool some = false;
    bool all = true;
    for (std::size_t i = 0; i < claim.formula->operands.size(); ++i) {
      if (!is_true(claim.operand(i), state)) continue;
      const bool calls = calls_for_path(claim.operand(i), state);
      some = some || calls;
      all = all && calls;
    }
    return claim.needs_all_operands() ? some : all;
  }

  // Whether the path from position `at` is evidence for the claim.
  bool shows(Specification claim, std::size_t at) {
    return is_true(claim, path_[at]) && (!calls_for_path(claim, path_[at]) || follows(claim, at));
  }

  // Whether the path is evidence for the body of an outermost quantifier, with some state of its range.
  bool shows_instance(Specification claim) {
    const Set range = checker_.where(claim.formula->operands[0]);
    const Specification body = claim.operand(1);
    const Expr& f = *body.formula;
    const bool anchored = f.op == Op::at && f.a == 1;
    const bool through = f.op == claim.formula->op && f.operands[0].op == Op::future && f.operands[0].a == 1;
    for (int state = 0; state < checker_.graph().size(); ++state) {
      bound_ = {0, state};
      followed_.clear();
      if (range[state] == 0 || !is_true(body, 0)) continue;
      if (!anchored && !through && shows(body, 0)) return true;
      for (std::size_t at = 0; at < path_.size(); ++at) {
        if (path_[at] == state && (through || (anchored && shows(body.operand(0), at)))) return true;
      }
    }
    return false;
  }

 private:
  bool is_true(Specification claim, int state) {
    return (checker_.where(*claim.formula, bound_)[state] != 0) == claim.value;
  }

  // Each position that the path takes from `at` on, and the start of its loop once more at the end.
  [[nodiscard]] std::vector<std::size_t> onward(std::size_t at) const {
    std::vector<std::size_t> positions;
    for (std::size_t i = at; i < path_.size(); ++i) positions.push_back(i);
    for (std::size_t i = loop_.value_or(path_.size()); loop_ && i <= std::max(at, *loop_); ++i)
      positions.push_back(i);
    return positions;
  }

  // Whether the path from `at` follows some part of the claim. Where it goes for an inner quantifier or for a
  // side of an equivalence is not judged.
  bool follows(Specification claim, std::size_t at) {
    if (is_propositional(*claim.formula) || !is_true(claim, path_[at])) return false;
    if (claim.is_boolean()) {
      return follows(claim.operand(0), at) ||
             (claim.formula->op != Op::negation && follows(claim.operand(1), at));
    }
    if (claim.formula->op < Op::ex) return claim.formula->op != Op::is;
    const auto key = std::make_pair(claim.formula, at);
    if (!followed_.contains(key)) followed_.emplace(key, claim.is_about_some_path() && is_witness(claim, at));
    return followed_.at(key);
  }

  bool is_witness(Specification claim, std::size_t at) {
    const Specification p = claim.operand(0);
    switch (claim.formula->op) {
      case Op::ex:
      case Op::ax:
        return onward(at).size() > 1 && ends_in({p}, onward(at)[1]);
      case Op::ef:
      case Op::ag:
        return reaches(std::nullopt, {p}, at);
      case Op::eg:
      case Op::af:
        return stays(p, at);
      case Op::eu:
        return reaches(p, {claim.operand(1)}, at);
      case Op::ew:
        return reaches(p, {claim.operand(1)}, at) || stays(p, at);
      case Op::aw:
        return reaches(claim.operand(1), {p, claim.operand(1)}, at);
      case Op::au:
        return reaches(claim.operand(1), {p, claim.operand(1)}, at) || stays(claim.operand(1), at);
      default:
        return first_move_shows(claim.formula->a, p, at);
    }
  }

  // All the goals are true at a fair state, and the path goes on to follow one if any calls for it.
  bool ends_in(const std::vector<Specification>& goals, std::size_t at) {
    const int state = path_[at];
    bool called = false;
    bool shown = false;
    for (const Specification goal : goals) {
      if (checker_.fair()[state] == 0 || !is_true(goal, state)) return false;
      called = called || calls_for_path(goal, state);
      shown = shown || follows(goal, at);
    }
    return shown || !called;
  }

  bool reaches(std::optional<Specification> meanwhile, const std::vector<Specification>& goals,
               std::size_t at) {
    for (const std::size_t position : onward(at)) {
      if (ends_in(goals, position)) return true;
      if (meanwhile && !is_true(*meanwhile, path_[position])) break;
    }
    return false;
  }

  bool stays(Specification claim, std::size_t at) {
    const std::vector<std::size_t> positions = onward(at);
    return loops_fairly() && std::all_of(positions.begin(), positions.end(),
                                         [&](std::size_t i) { return is_true(claim, path_[i]); });
  }

  bool first_move_shows(int automaton, Specification goal, std::size_t at) {
    const std::vector<Locals>& states = checker_.graph().states;
    for (const std::size_t position : onward(at)) {
      if (states[path_[position]][automaton] != states[path_[at]][automaton])
        return ends_in({goal}, position);
    }
    return false;
  }

  bool loops_fairly() {
    if (!loop_) return false;
    const std::vector<int> cycle(path_.begin() + static_cast<std::ptrdiff_t>(*loop_), path_.end());
    for (const Expr& constraint : checker_.model().fairness) {
      const Set met = checker_.where(constraint);
      if (std::none_of(cycle.begin(), cycle.end(), [&](int state) { return met[state] != 0; })) return false;
    }
    if (!checker_.model().strong_fairness) return true;
    std::set<std::pair<int, int>> taken;
    for (std::size_t i = 0; i < cycle.size(); ++i) taken.emplace(cycle[i], cycle[(i + 1) % cycle.size()]);
    return std::all_of(cycle.begin(), cycle.end(), [&](int state) {
      const std::vector<int>& targets = checker_.graph().after[state];
      return std::all_of(targets.begin(), targets.end(), [&](int t) { return taken.contains({state, t}); });
    });
  }

  Checker& checker_;
  std::vector<int> path_;
  std::optional<std::size_t> loop_;
  Bindings bound_{0};
  std::map<std::pair<const Expr*, std::size_t>, bool> followed_;
};

void require_shortest(Checker& checker, const Expr& invariant, std::size_t length) {
  const Set good = checker.where(invariant);
  const auto nearest = std::find(good.begin(), good.end(), 0) - good.begin();
  const auto least = static_cast<std::size_t>(checker.graph().depth[nearest]) + 1;
  if (length != least)
    throw Objection(fmt::format("the trace has {} steps, but {} are enough", length, least));
}

// Each branch leaves its parent at the step that it names, and is a path from there. `whole` leads from the
// initial state through the parent, which begins at its step `offset`.
void judge_branches(Checker& checker, const lockstep::Trace& whole, std::size_t offset,
                    const std::vector<lockstep::Branch>& branches) {
  for (const lockstep::Branch& branch : branches) {
    const std::size_t fork = offset + branch.from;
    if (fork >= whole.steps.size()) throw Objection("a branch starts beyond its parent");
    lockstep::Trace joined;
    joined.append(whole, 0, fork);
    joined.append(*branch.trace, 0, branch.trace->steps.size());
    if (branch.trace->loop) joined.loop = fork + *branch.trace->loop;
    const std::vector<int> path = states_on(checker.model(), checker.graph(), joined);
    if (path[fork] != states_on(checker.model(), checker.graph(), whole)[fork])
      throw Objection("a branch starts elsewhere");
    judge_branches(checker, joined, fork, branch.branches);
  }
}

void judge_evidence(Checker& checker, Specification claim, const lockstep::SharedTrace& trace,
                    bool shortest) {
  const Expr& f = *claim.formula;
  const bool picks_state = f.op == (claim.value ? Op::exists : Op::forall);
  if (!trace) {
    if (picks_state || Judge(checker, {0}, std::nullopt).calls_for_path(claim, 0))
      throw Objection("there is no trace");
    return;
  }
  Judge judge(checker, states_on(checker.model(), checker.graph(), *trace), trace->loop);
  if (!judge.shows(claim, 0)) throw Objection("the trace is not evidence for the verdict");
  if (picks_state && !judge.shows_instance(claim))
    throw Objection("the trace is evidence for no state of the range");
  const bool fairness = checker.model().strong_fairness || !checker.model().fairness.empty();
  if (shortest && !fairness && f.op == Op::ag && is_propositional(f.operands[0]) && !claim.value) {
    require_shortest(checker, f.operands[0], trace->steps.size());
  }
}

}  // namespace

std::string objection(Checker& checker, const Expr& property, const lockstep::PropertyResult& result,
                      bool shortest) {
  const bool holds = checker.where(property)[0] != 0;
  if (result.verdict == lockstep::Verdict::unknown) return "no verdict";
  if ((result.verdict == lockstep::Verdict::holds) != holds) {
    return holds ? "wrong verdict: it holds" : "wrong verdict: it fails";
  }
  try {
    judge_evidence(checker, {&property, holds}, result.trace, shortest);
    if (result.trace) judge_branches(checker, *result.trace, 0, result.branches);
  } catch (const Objection& found) {
    return found.what();
  }
  return {};
}

}  // namespace naive
