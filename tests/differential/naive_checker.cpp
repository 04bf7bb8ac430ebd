#include "tests/differential/naive_checker.hpp"

#include <algorithm>

namespace naive {
namespace {

Set operator~(Set s) {
  for (char& member : s) member ^= 1;
  return s;
}

Set operator&(Set s, const Set& t) {
  for (std::size_t n = 0; n < s.size(); ++n) s[n] = static_cast<char>(s[n] & t[n]);
  return s;
}

Set operator|(const Set& s, const Set& t) { return ~(~s & ~t); }

// `found` and all that `arcs` lead to from it, by the arcs that `allowed` accepts.
template <class Allowed>
Set closure(Set found, const Adjacency& arcs, Allowed allowed) {
  std::vector<int> open;
  for (std::size_t n = 0; n < found.size(); ++n) {
    if (found[n] != 0) open.push_back(static_cast<int>(n));
  }
  while (!open.empty()) {
    const int from = open.back();
    open.pop_back();
    for (const int to : arcs[from]) {
      if (found[to] != 0 || !allowed(from, to)) continue;
      found[to] = 1;
      open.push_back(to);
    }
  }
  return found;
}

// Variables are numbered by the depth of their quantifiers.
bool mentions_variable_below(const Expr& f, int depth) {
  if (f.op >= Op::is && f.op <= Op::past && f.a != 0 && f.a < depth) return true;
  return std::any_of(f.operands.begin(), f.operands.end(),
                     [&](const Expr& operand) { return mentions_variable_below(operand, depth); });
}

}  // namespace

Checker::Checker(const Model& model, const Graph& graph)
    : model_(model), graph_(graph), all_(graph.states.size(), 1), constraints_{all_} {
  for (const Expr& constraint : model.fairness) constraints_.push_back(where(constraint));
  fair_ = forever(all_);
}

template <class Test>
Set Checker::select(Test test) const {
  Set found(graph_.states.size());
  for (int n = 0; n < graph_.size(); ++n) found[n] = test(n) ? 1 : 0;
  return found;
}

Set Checker::where(const Expr& f, const Bindings& bound) {
  if (mentions_variable_below(f, static_cast<int>(bound.size()))) return evaluate(f, bound);
  if (!closed_.contains(&f)) closed_.emplace(&f, evaluate(f, bound));
  return closed_.at(&f);
}

Set Checker::evaluate(const Expr& f, const Bindings& bound) {
  const auto operand = [&](std::size_t i) { return where(f.operands[i], bound); };
  const auto named = [&] { return select([&](int n) { return n == bound[f.a]; }); };
  const auto any_arc = [](int, int) { return true; };
  switch (f.op) {
    case Op::truth:
      return all_;
    case Op::signal:
      return select([&](int n) { return (emitted(model_, graph_.states[n]) >> f.a & 1) != 0; });
    case Op::negation:
      return ~operand(0);
    case Op::both:
      return operand(0) & operand(1);
    case Op::either:
      return operand(0) | operand(1);
    case Op::implies:
      return ~operand(0) | operand(1);
    case Op::iff:
      return select([p = operand(0), q = operand(1)](int n) { return p[n] == q[n]; });
    case Op::in_state:
      return select([&](int n) { return graph_.states[n][f.a] == f.b; });
    case Op::in_group:
      return select([&](int n) { return graph_.states[n][f.a] / model_.automata[f.a].group_size == f.b; });
    case Op::is:
      return named();
    case Op::at:
      return operand(0)[bound[f.a]] != 0 ? all_ : ~all_;
    case Op::future:
      return closure(named(), graph_.after, any_arc);
    case Op::past:
      return closure(named(), graph_.before, any_arc);
    case Op::exists:
    case Op::forall:
      return quantified(f, bound);
    default:
      return temporal(f, operand(0), f.operands.size() > 1 ? operand(1) : Set{});
  }
}

Set Checker::quantified(const Expr& f, Bindings bound) {
  const Set range = where(f.operands[0], bound);
  Set result = f.op == Op::forall ? all_ : ~all_;
  for (bound.push_back(0); bound.back() < graph_.size(); ++bound.back()) {
    if (range[bound.back()] == 0) continue;
    const Set body = where(f.operands[1], bound);
    result = f.op == Op::forall ? result & body : result | body;
  }
  return result;
}

Set Checker::temporal(const Expr& f, const Set& p, const Set& q) const {
  switch (f.op) {
    case Op::ex:
      return preceding(p & fair_);
    case Op::ef:
      return until(all_, p & fair_);
    case Op::eg:
      return forever(p);
    case Op::eu:
      return until(p, q & fair_);
    case Op::ew:
      return until(p, q & fair_) | forever(p);
    case Op::ex_move:
      return first_move(f.a, p & fair_);
    case Op::ax:
      return ~preceding(~p & fair_);
    case Op::af:
      return ~forever(~p);
    case Op::ag:
      return ~until(all_, ~p & fair_);
    case Op::au:
      return ~until(~q, ~p & ~q & fair_) & ~forever(~q);
    case Op::aw:
      return ~until(~q, ~p & ~q & fair_);
    default:
      return ~first_move(f.a, ~p & fair_);
  }
}

Set Checker::preceding(const Set& goal) const {
  return select([&](int n) {
    return std::any_of(graph_.after[n].begin(), graph_.after[n].end(), [&](int t) { return goal[t] != 0; });
  });
}

Set Checker::until(const Set& stay, const Set& goal) const {
  return closure(goal, graph_.before, [&](int, int to) { return stay[to] != 0; });
}

// The states with a fair path that never leaves `stay`.
Set Checker::forever(const Set& stay) const {
  Set kept = stay;
  if (model_.strong_fairness) {
    // Such a path ends in a bottom component that lies within `stay` and meets every constraint.
    for (const Set& constraint : constraints_) kept = kept & until(all_, constraint);
    return until(stay, ~until(all_, ~kept));
  }
  for (Set previous; previous != kept;) {
    previous = kept;
    for (const Set& constraint : constraints_) kept = kept & preceding(until(kept, kept & constraint));
  }
  return kept;
}

Set Checker::first_move(int automaton, const Set& goal) const {
  const auto stays = [&](int n, int t) { return graph_.states[n][automaton] == graph_.states[t][automaton]; };
  const Set about_to = select([&](int n) {
    return std::any_of(graph_.after[n].begin(), graph_.after[n].end(),
                       [&](int t) { return goal[t] != 0 && !stays(n, t); });
  });
  return closure(about_to, graph_.before, stays);
}

}  // namespace naive
