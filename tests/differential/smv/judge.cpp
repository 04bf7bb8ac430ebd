#include "tests/differential/smv/judge.hpp"

#include <algorithm>
#include <array>
#include <set>

#include "tests/differential/paths/tableau.hpp"
#include "tests/differential/smv/text.hpp"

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
    : module_(module), space_(space), ears_(ears), tally_(tally), checker_(module, space, ears) {
  for (const Spec& spec : module.specs) {
    if (spec.kind == Spec::Kind::ltl) {
      const Linear& linear = linear_.try_emplace(verdicts_.size(), space, ears, spec.formula).first->second;
      verdicts_.push_back(paths::holds(linear.graph, linear.formula));
    } else {
      verdicts_.push_back(checker_.holds(spec));
    }
  }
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
            [&] { judge_answer(i, outcome.answers[i]); });
  }
  for (const auto& warning : outcome.warnings)
    attempt("the warning " + warning.first, [&] { judge_warning(warning.first, warning.second); });
  return text;
}

void Judge::judge_answer(std::size_t place, const Answer& answer) {
  const Spec& spec = module_.specs[place];
  const bool holds = verdicts_[place];
  if (answer.by_solvers && spec.kind == Spec::Kind::ctl && answer.verdict == Answer::Verdict::left_open)
    return;
  if (spec.is_compute() && answer.refused_by_ranks) return;
  if (spec.is_compute()) return judge_compute(spec, answer);
  demand(answer.verdict == (holds ? Answer::Verdict::holds : Answer::Verdict::fails),
         holds ? "it should hold" : "it should fail");
  demand(answer.value.empty(), "it has a value");
  constexpr const char* kKinds[] = {"invariant", "CTL", "LTL"};
  const std::string kind = std::string("verdicts: ") + kKinds[static_cast<int>(spec.kind)];
  tally_[kind + " holds"] += holds ? 1 : 0;
  tally_["engines: " + answer.engine + (holds ? " holds" : " fails")] += 1;
  tally_[kind + " fails"] += holds ? 0 : 1;
  if (answer.by_automaton) ++tally_["automata: " + answer.engine + (holds ? " holds" : " fails")];

  if (answer.starts && spec.kind == Spec::Kind::ctl) judge_starts(spec, *answer.starts);
  // No path shows that `EF p` is false.
  if (!answer.trace) return demand(holds || spec.kind == Spec::Kind::ctl, "it has no counterexample");
  if (spec.is_invariant()) return judge_invariant(spec.formula, *answer.trace);
  const Walk walk = follow_fairly(*answer.trace);
  demand(space_.is_initial(walk.nodes.front()), "the trace starts at no initial state");
  if (spec.kind == Spec::Kind::ctl) return judge_ctl(spec.formula, holds, walk);
  if (!holds) judge_ltl(linear_.at(place), answer);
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
  demand(space_.is_initial(walk.nodes.front()), "the trace starts at no initial state");
  const Valuation& last = space_.states[walk.nodes.back()];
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

void Judge::judge_ltl(const Linear& linear, const Answer& answer) {
  const Trace& trace = *answer.trace;
  demand(trace.loop || !answer.by_automaton, "the trace is no lasso");
  Walk walk = follow(trace, false, linear.atoms);
  // Inputs that are all Boolean and false look like none.
  const auto is_unshown = [](const Variable& v) {
    return v.role != Variable::Role::input || v.sort == kBoolean;
  };
  if (!trace.loop &&
      (!trace.steps.back().inputs.empty() || std::ranges::all_of(module_.variables, is_unshown))) {
    Interpreter interpreter(module_);
    walk.announced =
        space_.steps(interpreter, valuation(trace.steps.back(), true), interpreter.open(), linear.atoms);
  }
  const std::string flaw = flaw_in(linear.graph, linear.formula, walk);
  demand(flaw.empty(), flaw);
  ++tally_[trace.loop ? "traces: a lasso for LTL" : "traces: finite for LTL"];
}

// The trace goes through fair states, but its loop need not be fair.
void Judge::judge_compute(const Spec& spec, const Answer& answer) {
  if (answer.by_solvers && answer.verdict != Answer::Verdict::holds)
    return demand(answer.verdict != Answer::Verdict::fails && answer.value.empty(), "it should be unknown");
  const std::string value = checker_.value(spec);
  demand(answer.verdict == Answer::Verdict::holds && answer.value == value,
         "it should be " + value + ", not '" + answer.value + "'");
  const bool least = spec.kind == Spec::Kind::min;
  const bool finite = value != "infinity" && value != "undefined";
  const std::size_t length = finite ? std::stoul(value) : 0;
  ++tally_[(least ? "MIN: " : "MAX: ") + (length > 1 ? "2 or more" : value)];
  ++tally_["COMPUTE: " + answer.engine];
  if (finite ? !has_fair_path(checker_.graph()) : least || value == "undefined")
    return demand(!answer.trace, "it should have no trace");

  demand(answer.trace.has_value(), "it has no trace");
  const Walk walk = follow(*answer.trace);
  const std::vector<int>& states = walk.nodes;
  demand(space_.is_initial(states.front()), "the trace starts at no initial state");
  demand(checker_.fair()[states.back()], "the trace ends where no fair path starts");
  demand(walk.loop.has_value() != finite, finite ? "the trace is a lasso" : "the trace is no lasso");
  const Nodes start = checker_.where(spec.formula);
  const Nodes goal = checker_.where(spec.goal);
  const auto is_goal = [&](int state) { return goal[state]; };
  if (finite) {
    demand(length < states.size() && start[states[states.size() - 1 - length]] && goal[states.back()] &&
               std::none_of(states.end() - 1 - std::stol(value), states.end() - 1, is_goal),
           "the end of the trace does not attain the value");
    return;
  }
  const auto after_last_goal = std::find_if(states.rbegin(), states.rend(), is_goal).base();
  demand(after_last_goal - states.begin() <= static_cast<std::ptrdiff_t>(*walk.loop) &&
             std::any_of(after_last_goal, states.end(), [&](int state) { return start[state]; }),
         "the lasso does not avoid the goal from a start on");
}

// The trace must show the outermost operator, if one path can.
void Judge::judge_ctl(const Expr& formula, bool value, const Walk& walk) const {
  demand(checker_.where(formula)[walk.nodes.front()] == value,
         "the trace starts where it has the other value");
  if (formula.op == Op::negation) return judge_ctl(formula.operands[0], !value, walk);
  if (formula.op < Op::ex || formula.bounds) return;
  const Nodes operand = checker_.where(formula.operands.back());
  const auto agrees = [&](int state) { return operand[state] == value; };

  // With a constant operand, there may be nothing to show.
  if (std::ranges::all_of(checker_.graph().state, agrees)) return;
  if (formula.op == (value ? Op::ef : Op::ag) || (value && formula.op == Op::eu)) {
    demand(std::ranges::any_of(walk.nodes, agrees), "the trace does not reach the state that it is to show");
  } else if (formula.op == (value ? Op::eg : Op::af)) {
    demand(walk.loop && std::ranges::all_of(walk.nodes, agrees), "the trace does not stay where it should");
  } else if (formula.op == (value ? Op::ex : Op::ax)) {
    demand(!walk.steps.empty() && agrees(walk.nodes[1 % walk.nodes.size()]),
           "the first step does not show it");
  }
}

void Judge::judge_warning(const std::string& kind, const Trace& trace) const {
  const Walk walk = follow(trace);
  demand(space_.is_initial(walk.nodes.front()), "the trace starts at no initial state");
  if (kind == "deadlock") demand(space_.successors[walk.nodes.back()] == 0, "the trace ends in no deadlock");
  if (kind == "unfair-start") demand(!checker_.fair()[walk.nodes.front()], "a fair path starts there");
}

Judge::Walk Judge::follow(const Trace& trace, bool may_end_with_ear, const std::vector<Expr>& atoms) const {
  const std::size_t length = trace.steps.size();
  demand(length > trace.loop.value_or(0), "the trace is empty, or loops to no step");
  Walk walk{{}, {}, trace.loop};
  for (const Trace::Step& step : trace.steps) {
    const std::optional<int> state = space_.find(valuation(step, false));
    demand(state.has_value(), "a state of the trace is not reachable");
    walk.nodes.push_back(*state);
  }
  Interpreter interpreter(module_);
  for (std::size_t step = 0; step < (trace.loop ? length : length - 1); ++step) {
    const int from = walk.nodes[step];
    const int to = walk.nodes[step + 1 < length ? step + 1 : *trace.loop];
    const std::vector<paths::Step> taken =
        space_.steps(interpreter, valuation(trace.steps[step], true), space_.states[to], atoms);
    demand(!taken.empty(), "step " + std::to_string(step) + " cannot be taken with its inputs");
    const bool dropped = ears_ == Ears::drop && from == to && space_.successors[from] > 1;
    demand(!dropped || (may_end_with_ear && step + 2 == length), "the trace takes an ear that was dropped");
    walk.steps.push_back(taken.front());
  }
  return walk;
}

// The trace and its branches must be fair paths, or the beginnings of such.
Judge::Walk Judge::follow_fairly(const Trace& trace) {
  Walk walk = follow(trace);
  demand(checker_.fair()[walk.nodes.back()], "the trace ends where no fair path starts");
  demand(!walk.loop || loops_fairly(checker_.graph(), walk), "the loop is not fair");
  if (walk.loop && !module_.compassion.empty()) ++tally_["traces: a loop under compassion"];
  tally_["traces: a loop under fairness"] += walk.loop && !module_.fairness.empty() ? 1 : 0;
  tally_["traces: finite under fairness"] += !walk.loop && !module_.fairness.empty() ? 1 : 0;
  tally_["traces: a branch"] += trace.branches.size();
  for (const Trace& branch : trace.branches) {
    demand(branch.from < walk.nodes.size() && follow_fairly(branch).nodes.front() == walk.nodes[branch.from],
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
    const auto entry = shown.find(name_of(module_, i));
    const bool false_input = entry == shown.end() && module_.is_input(i) && variable.sort == kBoolean;
    demand(entry != shown.end() || false_input, "the trace lacks " + name_of(module_, i));
    const auto value = std::ranges::find(variable.values, false_input ? "FALSE" : entry->second,
                                         [&](int each) { return spelling(module_, i, each); });
    demand(value != variable.values.end(),
           "the trace gives " + name_of(module_, i) + " a value outside its type");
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
