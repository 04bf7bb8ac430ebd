#include "tests/differential/data/ctl.hpp"

#include <stdexcept>

#include "tests/differential/naive_checker.hpp"

namespace naive::data {
namespace {

using Plain = naive::Expr;
using PlainOp = naive::Op;

PlainOp plain_op(Op op) {
  // clang-format off
  static const std::map<Op, PlainOp> kOps{
      {Op::negation, PlainOp::negation}, {Op::both, PlainOp::both}, {Op::either, PlainOp::either},
      {Op::implies, PlainOp::implies}, {Op::iff, PlainOp::iff}, {Op::is, PlainOp::is}, {Op::at, PlainOp::at},
      {Op::future, PlainOp::future}, {Op::past, PlainOp::past}, {Op::exists, PlainOp::exists},
      {Op::forall, PlainOp::forall}, {Op::ex, PlainOp::ex}, {Op::ef, PlainOp::ef}, {Op::eg, PlainOp::eg},
      {Op::ax, PlainOp::ax}, {Op::af, PlainOp::af}, {Op::ag, PlainOp::ag}, {Op::eu, PlainOp::eu},
      {Op::ew, PlainOp::ew}, {Op::au, PlainOp::au}, {Op::aw, PlainOp::aw}, {Op::ex_move, PlainOp::ex_move},
      {Op::ax_move, PlainOp::ax_move}};
  // clang-format on
  return kOps.at(op);
}

Plain written_out(Op op, Range ticks, const Plain& f) {
  if (op == Op::af || op == Op::ag) return !written_out(op == Op::af ? Op::eg : Op::ef, ticks, !f);
  const Plain now = f & Plain{PlainOp::ef, {Plain{}}};
  Plain rest = now;
  for (int tick = ticks.high - 1; tick >= 0; --tick) {
    rest = {PlainOp::ex, {rest}};
    if (tick >= ticks.low) rest = op == Op::ef ? now | rest : now & rest;
  }
  return rest;
}

// `f`, for which the nodes of `sink` are neither goals nor members of a range.
Plain avoiding(Plain f, const Plain& sink) {
  for (Plain& operand : f.operands) operand = avoiding(operand, sink);
  if (f.op < PlainOp::exists) return f;
  if (f.op >= PlainOp::ax) {
    f.operands.back() = f.operands.back() | sink;
    return f;
  }
  f.operands[0] = f.operands[0] & !sink;
  if (f.op == PlainOp::eu || f.op == PlainOp::ew) f.operands[1] = f.operands[1] & !sink;
  return f;
}

class Translation {
 public:
  Translation(const StateSpace& space, const paths::System& system, const Expr& formula)
      : space_(space), formula_(translate(formula)) {
    add_nodes(system);
    add_signals(system);
  }

  [[nodiscard]] paths::Nodes decide() const {
    const Set found = Checker(model_, graph_).where(formula_);
    paths::Nodes states(space_.states.size() + 1);
    for (std::size_t n = 0; n < nodes_.size(); ++n) states[nodes_[n].first] = found[n] != 0;
    return states;
  }

 private:
  Plain translate(const Expr& f) {
    if (is_proposition(f)) {
      propositions_.push_back(f);
      return {PlainOp::signal, {}, static_cast<int>(propositions_.size()) - 1};
    }
    if (f.range) return written_out(f.op, *f.range, translate(f.operands[0]));
    if (f.op == Op::ex_move || f.op == Op::ax_move) {
      Indices member;
      for (std::size_t i = 1; i < f.operands.size(); ++i) member.push_back(f.operands[i].a);
      return {plain_op(f.op), {translate(f.operands[0])}, space_.interpreter.instance_of(f.a, member)};
    }
    Plain plain{plain_op(f.op), {}, f.a};
    for (const Expr& operand : f.operands) plain.operands.push_back(translate(operand));
    return plain;
  }

  // Conditions that read no input are those of the node's own state.
  void add_nodes(const paths::System& system) {
    const bool split = space_.model.has_fairness_on_inputs();
    std::map<std::pair<int, paths::Mask>, int> numbers;
    const auto node_of = [&](int state, paths::Mask met) {
      const std::pair node{state, state == space_.size() ? system.fairness.justice
                                  : split                ? met
                                                         : space_.choices[state][0].conditions};
      const auto [entry, fresh] = numbers.try_emplace(node, static_cast<int>(nodes_.size()));
      if (fresh) nodes_.push_back(node);
      return entry->second;
    };
    node_of(0, 0);
    while (graph_.after.size() < nodes_.size()) {
      std::vector<int> after;
      for (const paths::Step& step : system.steps[nodes_[graph_.after.size()].first])
        after.push_back(node_of(step.to, step.conditions));
      graph_.after.push_back(after);
    }
    graph_.before.resize(nodes_.size());
    for (int from = 0; from < std::ssize(nodes_); ++from) {
      for (const int to : graph_.after[from]) graph_.before[to].push_back(from);
    }
  }

  // One more condition, that a state has a step, keeps a deadlock from counting as a bottom component.
  void add_signals(const paths::System& system) {
    const int first = static_cast<int>(propositions_.size());
    const int last = first + static_cast<int>(space_.model.fairness.size());
    if (last >= 31) throw std::logic_error("the formula has too many propositions");
    for (int signal = first; signal <= last; ++signal)
      model_.fairness.push_back({PlainOp::signal, {}, signal});
    if (space_.has_fault()) formula_ = avoiding(formula_, {PlainOp::signal, {}, last + 1});
    model_.strong_fairness = !system.fairness.successors.empty();

    std::map<Local, int> locals;
    naive::Automaton emitter;
    for (const auto& [state, met] : nodes_) {
      Locals& numbers = graph_.states.emplace_back();
      const bool is_sink = state == space_.size();
      for (const Local& local : space_.states[is_sink ? 0 : state])
        numbers.push_back(locals.try_emplace(local, static_cast<int>(locals.size())).first->second);
      numbers.push_back(emitter.size());
      const Bits live = system.steps[state].empty() ? 0 : 1;
      const Bits own = is_sink ? Bits{2} << last : space_.observe(propositions_, state, 0);
      emitter.states.push_back({own | met << first | live << last});
    }
    model_.automata.assign(space_.states[0].size(), {std::vector<naive::State>(locals.size())});
    model_.automata.push_back(emitter);
  }

  const StateSpace& space_;
  std::vector<Expr> propositions_;
  Plain formula_;
  std::vector<std::pair<int, paths::Mask>> nodes_;
  naive::Model model_;
  Graph graph_;
};

}  // namespace

paths::Nodes where(const StateSpace& space, const paths::System& system, const Expr& formula) {
  return Translation(space, system, formula).decide();
}

}  // namespace naive::data
