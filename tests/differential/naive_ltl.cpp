#include "tests/differential/naive_ltl.hpp"

#include <algorithm>

#include "tests/differential/paths/tableau.hpp"
#include "tests/differential/paths/walk.hpp"
#include "tests/differential/replay.hpp"

namespace naive {
namespace {

bool has_input(const Expr& f) { return f.op == Op::input || std::ranges::any_of(f.operands, has_input); }

bool is_observed(const Model& model, const Expr& f, const Locals& state, Bits inputs) {
  const auto operand = [&](std::size_t i) { return is_observed(model, f.operands[i], state, inputs); };
  // clang-format off
  switch (f.op) {
    case Op::truth: return true;
    case Op::signal: return (emitted(model, state) >> f.a & 1) != 0;
    case Op::input: return (inputs >> f.a & 1) != 0;
    case Op::negation: return !operand(0);
    case Op::both: return operand(0) && operand(1);
    case Op::either: return operand(0) || operand(1);
    case Op::iff: return operand(0) == operand(1);
    case Op::implies: return !operand(0) || operand(1);
    case Op::in_state: return state[f.a] == f.b;
    case Op::in_group: return state[f.a] / model.automata[f.a].group_size == f.b;
    case Op::is: return std::ranges::equal(state, model.automata, {}, {}, &Automaton::initial);
    default: throw std::logic_error("this operator has no value in a step");
  }
  // clang-format on
}

}  // namespace

bool Ltl::reads_inputs() const {
  std::vector<const paths::Formula*> open{&formula};
  for (std::size_t i = 0; i < open.size(); ++i) {
    if (open[i]->op == paths::Op::atom && has_input(atoms[open[i]->atom])) return true;
    for (const paths::Formula& operand : open[i]->operands) open.push_back(&operand);
  }
  return false;
}

LtlJudge::LtlJudge(const Model& model, const Graph& graph, Ltl ltl)
    : model_(model), graph_(graph), ltl_(std::move(ltl)) {
  system_.initial = {0};
  system_.fairness.justice = (paths::Mask{1} << model.fairness.size()) - 1;
  const bool reads_inputs = std::ranges::any_of(ltl_.atoms, has_input);
  for (int from = 0; from < graph.size(); ++from) {
    const std::vector<int>& after = graph.after[from];
    std::set<paths::Step> found;
    for (Bits inputs = 0; reads_inputs && inputs < Bits{1} << model.inputs; ++inputs) {
      for (const paths::Step& each : steps_from(from, inputs)) found.insert(each);
    }
    for (std::size_t i = 0; !reads_inputs && i < after.size(); ++i) found.insert(step(from, 0, after[i]));
    system_.steps[system_.add_node(from)].assign(found.begin(), found.end());
    if (model.strong_fairness) system_.fairness.successors.emplace_back(after.begin(), after.end());
  }
  holds_ = paths::holds(system_, ltl_.formula);
}

paths::Step LtlJudge::step(int from, Bits inputs, int to) const {
  const auto mask_of = [&](const std::vector<Expr>& formulas) {
    paths::Mask mask = 0;
    for (std::size_t i = 0; i < formulas.size(); ++i)
      mask |= (is_observed(model_, formulas[i], graph_.states[from], inputs) ? 1U : 0U) << i;
    return mask;
  };
  return {to, mask_of(ltl_.atoms), mask_of(model_.fairness)};
}

// The graph says which ears are kept.
std::vector<paths::Step> LtlJudge::steps_from(int from, Bits inputs) const {
  std::vector<paths::Step> found;
  paths::Step each = step(from, inputs, 0);
  for (const Locals& next : steps(model_, graph_.states[from], inputs)) {
    each.to = graph_.numbers.at(next);
    if (std::ranges::count(graph_.after[from], each.to) != 0) found.push_back(each);
  }
  return found;
}

std::string LtlJudge::flaw_in(const lockstep::Trace& trace) const {
  paths::Walk walk{states_on(model_, graph_, trace), {}, trace.loop};
  const std::size_t last = walk.nodes.size() - 1;
  for (std::size_t i = 0; i < last + (trace.loop ? 1 : 0); ++i) {
    const int to = walk.nodes[i < last ? i + 1 : *trace.loop];
    walk.steps.push_back(step(walk.nodes[i], inputs_at(model_, trace, i), to));
  }
  walk.announced = steps_from(walk.nodes[last], inputs_at(model_, trace, last));
  return paths::flaw_in(system_, ltl_.formula, walk);
}

std::string LtlJudge::objection(const lockstep::PropertyResult& result, bool needs_lasso) const {
  if (result.verdict == lockstep::Verdict::unknown) return "no verdict";
  if ((result.verdict == lockstep::Verdict::holds) != holds_)
    return holds_ ? "wrong verdict: it holds" : "wrong verdict: it fails";
  if (!result.value.empty()) return "it has a value";
  if (!result.trace) return holds_ ? "" : "there is no trace";
  try {
    if (holds_) {
      states_on(model_, graph_, *result.trace);
      return {};
    }
    return needs_lasso && !result.trace->loop ? "the trace is no lasso" : flaw_in(*result.trace);
  } catch (const Objection& found) {
    return found.what();
  }
}

}  // namespace naive
