#include "tests/differential/smv/judge.hpp"

#include <algorithm>
#include <array>
#include <set>

namespace naive::smv {
namespace {

struct Objection {
  std::string text;
};

void demand(bool condition, const std::string& otherwise) {
  if (!condition) throw Objection{otherwise};
}

}  // namespace

Judge::Judge(const Module& module, const StateSpace& space, Ears ears, Tally& tally)
    : module_(module), space_(space), ears_(ears), tally_(tally), checker_(module, space, space.graph(ears)) {
  for (const Spec& spec : module.specs) verdicts_.push_back(checker_.holds(spec));
  const auto is_unfair = [&](int state) { return !checker_.fair()[state]; };
  tally["graphs: an initial state starts no fair path"] +=
      std::ranges::any_of(checker_.graph().initial, is_unfair) ? 1 : 0;
}

std::string Judge::objections(const Outcome& outcome) {
  if (outcome.answers.size() != module_.specs.size()) return "some properties have no answer\n";
  std::string text;
  const auto attempt = [&](const std::string& subject, const auto& judge) {
    try {
      judge();
    } catch (const Objection& objection) {
      text += subject + ": " + objection.text + "\n";
    }
  };
  for (std::size_t i = 0; i < verdicts_.size(); ++i) {
    attempt("p" + std::to_string(i) + " (" + outcome.answers[i].reason + ")",
            [&] { judge_answer(module_.specs[i], verdicts_[i], outcome.answers[i]); });
  }
  for (const auto& warning : outcome.warnings)
    attempt("the warning " + warning.first, [&] { judge_warning(warning.first, warning.second); });
  return text;
}

void Judge::judge_answer(const Spec& spec, bool holds, const Answer& answer) {
  if (answer.verdict == Answer::Verdict::unsupported && spec.may_be_unsupported) return;
  if (answer.verdict == Answer::Verdict::left_open && (answer.engine == "ic3" || answer.engine == "bmc") &&
      !spec.is_invariant())
    return;
  demand(answer.verdict == (holds ? Answer::Verdict::holds : Answer::Verdict::fails),
         holds ? "it should hold" : "it should fail");
  constexpr const char* kKinds[] = {"invariant", "LTL over a step", "CTL", "LTL"};
  const std::string kind = std::string("verdicts: ") + kKinds[static_cast<int>(spec.kind)];
  tally_[kind + " holds"] += holds ? 1 : 0;
  tally_["engines: " + answer.engine + (holds ? " holds" : " fails")] += 1;
  tally_[kind + " fails"] += holds ? 0 : 1;

  if (answer.starts && spec.kind == Spec::Kind::ctl) judge_starts(spec, *answer.starts);
  if (!answer.trace) return demand(holds || fails_without_a_path(spec), "it has no counterexample");
  if (spec.is_invariant()) return judge_invariant(spec.formula, *answer.trace);
  const Walk walk = follow_fairly(*answer.trace);
  demand(space_.is_initial(walk.states.front()), "the trace starts at no initial state");
  if (spec.kind == Spec::Kind::ctl) return judge_ctl(spec.formula, holds, walk);
  if (!holds) judge_ltl(spec, walk);
}

// No path shows that `EF p` is false, and none is needed where an initial state alone refutes a formula of
// LTL.
bool Judge::fails_without_a_path(const Spec& spec) const {
  if (spec.kind != Spec::Kind::ltl) return spec.kind == Spec::Kind::ctl;
  const Nodes refuted = checker_.where_on_all_paths(make(Op::negation, {spec.formula}));
  return std::ranges::any_of(checker_.graph().initial,
                             [&](int state) { return checker_.fair()[state] && refuted[state]; });
}

void Judge::judge_starts(const Spec& spec, const Answer::Starts& starts) const {
  const Nodes good = checker_.where(spec.formula);
  Answer::Starts right;
  for (const int state : checker_.graph().initial) {
    right.total += checker_.fair()[state] ? 1 : 0;
    right.satisfying += checker_.fair()[state] && good[state] ? 1 : 0;
  }
  demand(starts.total == right.total && starts.satisfying == right.satisfying,
         "it should hold in " + std::to_string(right.satisfying) + " of " + std::to_string(right.total) +
             " initial states");
}

// An invariant about steps is broken by the last step of the trace, or by the inputs at its end. Those may be
// left out if any will do.
void Judge::judge_invariant(const Expr& invariant, const Trace& trace) const {
  const bool of_steps = reads_step(module_, invariant);
  const Walk walk = follow(trace, of_steps);
  demand(space_.is_initial(walk.states.front()), "the trace starts at no initial state");
  const Valuation& last = space_.states[walk.states.back()];
  Interpreter interpreter(module_);
  if (!of_steps) return demand(interpreter.value_in(last, invariant) == 0, "it is true where the trace ends");

  const std::size_t length = trace.steps.size();
  const std::array broken{make(Op::negation, {invariant})};
  if (length > 1 && observe(trace.steps[length - 2], last, broken) == 1U) return;
  std::set<Mask> outcomes;
  interpreter.steps(last, interpreter.open(), broken,
                    [&](const Valuation& /*next*/, Mask met) { outcomes.insert(met); });
  if (trace.steps.back().inputs.empty() && outcomes == std::set<Mask>{1}) return;
  demand(observe(trace.steps.back(), interpreter.open(), broken) == 1U,
         "no step at the end of the trace breaks it");
}

// The trace becomes the only way into the graph. A lasso never gets there.
void Judge::judge_ltl(const Spec& spec, const Walk& walk) const {
  Graph graph = checker_.graph();
  if (walk.loop) graph = {{}, {}, {}, graph.conditions};
  const int first = graph.size();
  for (std::size_t step = 0; step < walk.fair.size(); ++step) graph.add_node(walk.states[step]);
  const int end = walk.loop ? static_cast<int>(*walk.loop) : walk.states.back();
  for (int node = first; node < graph.size(); ++node)
    graph.into[node + 1 < graph.size() ? node + 1 : end].push_back({node, walk.fair[node - first]});
  graph.initial = {walk.fair.empty() ? end : first};
  demand(!Checker(module_, space_, std::move(graph)).holds(spec),
         "it is true on every path that begins with the trace");
}

// The trace must show the outermost operator, if one path can.
void Judge::judge_ctl(const Expr& formula, bool value, const Walk& walk) const {
  demand(checker_.where(formula)[walk.states.front()] == value,
         "the trace starts where it has the other value");
  if (formula.op == Op::negation) return judge_ctl(formula.operands[0], !value, walk);
  if (formula.op < Op::ex || formula.bounds) return;
  const Nodes operand = checker_.where(formula.operands.back());
  const auto agrees = [&](int state) { return operand[state] == value; };

  // With a constant operand, there may be nothing to show.
  if (std::ranges::all_of(checker_.graph().state, agrees)) return;
  if (formula.op == (value ? Op::ef : Op::ag) || (value && formula.op == Op::eu)) {
    demand(std::ranges::any_of(walk.states, agrees), "the trace does not reach the state that it is to show");
  } else if (formula.op == (value ? Op::eg : Op::af)) {
    demand(walk.loop && std::ranges::all_of(walk.states, agrees), "the trace does not stay where it should");
  } else if (formula.op == (value ? Op::ex : Op::ax)) {
    demand(!walk.fair.empty() && agrees(walk.states[1 % walk.states.size()]),
           "the first step does not show it");
  }
}

void Judge::judge_warning(const std::string& kind, const Trace& trace) const {
  const Walk walk = follow(trace);
  demand(space_.is_initial(walk.states.front()), "the trace starts at no initial state");
  if (kind == "deadlock") demand(space_.successors[walk.states.back()] == 0, "the trace ends in no deadlock");
  if (kind == "unfair-start") demand(!checker_.fair()[walk.states.front()], "a fair path starts there");
}

Judge::Walk Judge::follow(const Trace& trace, bool may_end_with_ear) const {
  const std::size_t length = trace.steps.size();
  demand(length > trace.loop.value_or(0), "the trace is empty, or loops to no step");
  Walk walk{{}, {}, trace.loop};
  for (const Trace::Step& step : trace.steps) {
    const std::optional<int> state = space_.find(valuation(step, false));
    demand(state.has_value(), "a state of the trace is not reachable");
    walk.states.push_back(*state);
  }
  for (std::size_t step = 0; step < (trace.loop ? length : length - 1); ++step) {
    const int from = walk.states[step];
    const int to = walk.states[step + 1 < length ? step + 1 : *trace.loop];
    const std::optional<Mask> fair = observe(trace.steps[step], space_.states[to], module_.fairness);
    demand(fair.has_value(), "step " + std::to_string(step) + " cannot be taken with its inputs");
    const bool dropped = ears_ == Ears::drop && from == to && space_.successors[from] > 1;
    demand(!dropped || (may_end_with_ear && step + 2 == length), "the trace takes an ear that was dropped");
    walk.fair.push_back(*fair);
  }
  return walk;
}

// The trace and its branches must be fair paths, or the beginnings of such.
Judge::Walk Judge::follow_fairly(const Trace& trace) {
  Walk walk = follow(trace);
  demand(checker_.fair()[walk.states.back()], "the trace ends where no fair path starts");
  if (walk.loop) {
    Mask met = 0;
    for (std::size_t step = *walk.loop; step < walk.fair.size(); ++step) met |= walk.fair[step];
    demand(met + 1 == Mask{1} << module_.fairness.size(), "the loop is not fair");
  }
  tally_["traces: a loop under fairness"] += walk.loop && !module_.fairness.empty() ? 1 : 0;
  tally_["traces: finite under fairness"] += !walk.loop && !module_.fairness.empty() ? 1 : 0;
  tally_["traces: a branch"] += trace.branches.size();
  for (const Trace& branch : trace.branches) {
    demand(
        branch.from < walk.states.size() && follow_fairly(branch).states.front() == walk.states[branch.from],
        "a branch does not start at the state of its parent");
  }
  return walk;
}

Valuation Judge::valuation(const Trace::Step& step, bool with_inputs) const {
  Valuation values(module_.size(), kOpen);
  for (int i = 0; i < module_.size(); ++i) {
    if (module_.is_input(i) && !with_inputs) continue;
    const Variable& variable = module_.variables[i];
    const auto& shown = module_.is_input(i) ? step.inputs : step.values;
    const auto entry = shown.find(name_of(i));
    const bool false_input = entry == shown.end() && module_.is_input(i) && variable.sort == kBoolean;
    demand(entry != shown.end() || false_input, "the trace lacks " + name_of(i));
    const auto value = std::ranges::find(variable.values, false_input ? "FALSE" : entry->second,
                                         [&](int each) { return spelling(variable.sort, each); });
    demand(value != variable.values.end(), "the trace gives " + name_of(i) + " a value outside its type");
    values[i] = *value;
  }
  return values;
}

// The conditions that are true in some step to `to` with the inputs of `from`; nothing if there is no such
// step.
std::optional<Mask> Judge::observe(const Trace::Step& from, const Valuation& to,
                                   std::span<const Expr> conditions) const {
  std::optional<Mask> seen;
  Interpreter(module_).steps(valuation(from, true), to, conditions,
                             [&](const Valuation& /*next*/, Mask met) { seen = seen.value_or(0) | met; });
  return seen;
}

}  // namespace naive::smv
