#include "tests/differential/data/judge.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "tests/differential/data/ctl.hpp"
#include "tests/differential/data/walks.hpp"
#include "tests/differential/paths/tableau.hpp"

namespace naive::data {
namespace {

using lockstep::Verdict;

template <class Judgement>
std::string attempt(const std::string& subject, Judgement judgement) {
  try {
    judgement();
    return {};
  } catch (const Objection& objection) {
    return fmt::format("{}: {}\n", subject, objection.what());
  }
}

std::span<const Expr> atoms_of(const Property& property) {
  return property.linear ? property.parts : std::span<const Expr>();
}

}  // namespace

Judge::Judge(const StateSpace& space, const lockstep::Options& options, Shortcuts& reached)
    : space_(space),
      reached_(reached),
      keep_ears_(options.ears ? *options.ears == lockstep::Ears::keep
                              : space.model.keeps_ears.value_or(false)),
      strong_fairness_(options.fairness == lockstep::Fairness::strong),
      has_fault_(space.has_fault()) {
  for (const Property& property : space.model.properties) {
    Answer answer{property, keep_ears_ || property.has_bounds(), {}, {}, false};
    answer.system = space.system(answer.keep_ears, strong_fairness_, atoms_of(property));
    if (property.linear && has_fault_)
      answer.system.steps.back().clear();  // a path into a fault is not infinite
    answer.fair = staying(answer.system, paths::Nodes(answer.system.state.size(), true));
    answer.holds = property.linear ? holds(answer.system, *property.linear)
                                   : where(space, answer.system, property.parts[0]).at(0);
    answers_.push_back(std::move(answer));
  }
}

std::string Judge::objections(const lockstep::ExploreResult& result) const {
  if (has_fault_) return "explore misses the fault\n";
  const lockstep::GraphSize& size = result.graph_size;
  const std::vector counted{size.states, size.arcs, size.depth, size.terminal_states, size.deadlocks};
  if (size.complete && counted == space_.counts(keep_ears_)) return {};
  return fmt::format("explore counts {}, not {} {}\n", fmt::join(counted, " "),
                     fmt::join(space_.counts(keep_ears_), " "), result.reason);
}

std::string Judge::objections(const lockstep::FaultReport& fault, bool excused) {
  return attempt(fault.message, [&] {
    demand(has_fault_, "no fault is reachable");
    if (!fault.trace) return demand(excused, "it has no trace");
    const paths::Walk walk = walk_of(space_, *fault.trace, true);
    demand(walk.nodes.front() == 0, "the trace does not start at the initial state");
    demand(space_.is_faulty(walk.nodes.back()), "the trace ends where there is no fault");
    reached_.add(walk.nodes.size() > 10 ? "fault: far" : "fault: near");
  });
}

std::string Judge::objections(const lockstep::CheckResult& result, bool excused) {
  std::string text = result.fault ? objections(*result.fault, excused) : "";
  if (has_fault_ && !result.fault && !excused) text += "the fault is missed\n";
  for (std::size_t i = 0; i < answers_.size(); ++i) {
    const lockstep::PropertyResult& each = result.properties.at(i);
    text += attempt(fmt::format("{} [{}: {}]", each.name, each.reduction, each.reason), [&] {
      has_fault_ ? judge_beside_fault(answers_[i], each) : judge_verdict(answers_[i], each, excused);
    });
  }
  for (const lockstep::Warning& warning : result.warnings) {
    if (!warning.trace || has_fault_) continue;
    text += attempt(warning.message, [&] {
      const paths::Walk walk = walk_of(space_, *warning.trace, true);
      demand(walk.nodes.front() == 0, "the trace does not start at the initial state");
      if (warning.kind != "deadlock") return;
      demand(space_.successors[walk.nodes.back()].empty(), "the trace ends in no deadlock");
      reached_.add("trace: to a deadlock");
    });
  }
  return text;
}

// Whether the language says what it means on the model without its faulty steps.
bool Judge::is_settled(const Property& property) const {
  for (const Global& state : space_.states) {
    const auto has_values = [&](const Expr& part) {
      return space_.interpreter.has_values(part, state, space_.inputs[0]);
    };
    if (!std::ranges::all_of(property.parts, has_values)) return false;
  }
  return true;
}

void Judge::judge_beside_fault(const Answer& answer, const lockstep::PropertyResult& result) {
  // BMC may find a witness, which takes no faulty step, before any engine has met the fault.
  const bool has_witness = result.engine == lockstep::EngineKind::bmc && result.trace;
  demand(result.verdict != Verdict::holds || has_witness, "it holds in spite of a fault");
  if (!is_settled(answer.property)) return;
  // A formula of LTL may also be refuted by a finite path that goes on into a fault.
  const bool by_prefix = answer.property.linear && result.trace && !result.trace->loop;
  if (result.verdict == Verdict::fails && !by_prefix) {
    demand(!answer.holds, "WRONG VERDICT: it holds without the faulty steps");
    reached_.add("beside a fault: fails");
  }
  if (!result.trace) return;
  const paths::Walk walk = walk_of(space_, *result.trace, true, atoms_of(answer.property));
  demand(walk.nodes.front() == 0, "the trace does not start at the initial state");
  if (answer.property.linear && walk.loop)
    demand(!is_true_on(*answer.property.linear, walk), "it is true on the lasso");
}

void Judge::judge_verdict(const Answer& answer, const lockstep::PropertyResult& result, bool excused) {
  const Property& property = answer.property;
  // As docs/ltl.md says, strong fairness leaves some formulas open.
  if (result.verdict == Verdict::unknown)
    return demand(excused || (strong_fairness_ && property.linear), "no verdict");
  const char* const verdict = answer.holds ? "holds" : "fails";
  demand((result.verdict == Verdict::holds) == answer.holds, fmt::format("WRONG VERDICT: it {}", verdict));
  const auto count = [&](std::string_view what, bool met) {
    if (met) reached_.add(fmt::format("{}: {}", what, verdict));
  };
  const auto reads_inputs = [&](const Expr& atom) { return space_.model.reads_inputs(atom); };
  const auto has = [&](Op a, Op b) {
    return contains(property.parts[0], [&](const Expr& f) { return f.op == a || f.op == b; });
  };
  count(name_of(result.engine), true);
  count(property.linear ? "LTL" : "CTL", true);
  count("LTL on inputs", std::ranges::any_of(property.parts, reads_inputs));
  count("bounds", property.has_bounds());
  count("moves", has(Op::ax_move, Op::ex_move));
  count("quantifiers", has(Op::forall, Op::exists));
  count("fairness on inputs", space_.model.has_fairness_on_inputs());
  count("strong fairness", strong_fairness_);
  count("no fair path", !answer.fair[0]);

  if (!result.trace) return demand(answer.holds || !property.linear, "it has no counterexample");
  const paths::Walk walk = walk_of(space_, *result.trace, answer.keep_ears, atoms_of(property));
  demand(walk.nodes.front() == 0, "the trace does not start at the initial state");
  demand(!walk.loop || loops_fairly(answer.system, walk), "the loop is not fair");
  reached_.add(walk.loop ? "trace: a lasso" : "trace: finite");
  judge_branches(answer, walk, result.branches);
  if (!property.linear) return judge_outermost(answer, property.parts[0], answer.holds, walk);
  const std::string flaw = answer.holds ? "" : flaw_in(answer.system, *property.linear, walk);
  demand(flaw.empty(), flaw);
}

void Judge::judge_branches(const Answer& answer, const paths::Walk& parent,
                           const std::vector<lockstep::Branch>& branches) {
  for (const lockstep::Branch& branch : branches) {
    const paths::Walk walk = walk_of(space_, *branch.trace, answer.keep_ears);
    demand(branch.from < parent.nodes.size() && parent.nodes[branch.from] == walk.nodes.front(),
           "a branch does not start at the state of its parent");
    demand(!walk.loop || loops_fairly(answer.system, walk), "the loop of a branch is not fair");
    reached_.add("trace: a branch");
    judge_branches(answer, walk, branch.branches);
  }
}

// The trace must show the outermost operator, if one path can.
void Judge::judge_outermost(const Answer& answer, const Expr& f, bool value, const paths::Walk& walk) const {
  if (f.op == Op::negation) return judge_outermost(answer, f.operands[0], !value, walk);
  const bool reaches = f.op == (value ? Op::ef : Op::ag);
  const bool stays = f.op == (value ? Op::eg : Op::af);
  if (!reaches && !stays) return;
  const paths::Nodes operand = where(space_, answer.system, f.operands[0]);
  const auto agrees = [&](int state) { return operand[state] == value; };
  if (std::ranges::all_of(answer.system.state, agrees)) return;  // there may be nothing to show
  const auto shows = [&](int state) { return agrees(state) && answer.fair[state]; };
  std::vector<int> states = walk.nodes;
  bool is_whole = walk.loop.has_value();
  if (f.range) {
    for (std::size_t at = walk.loop.value_or(0); walk.loop && std::ssize(states) <= f.range->high; ++at)
      states.push_back(states[at]);
    is_whole = std::ssize(states) > f.range->high;
    if (is_whole) states.resize(f.range->high + 1);
    states.erase(states.begin(), states.begin() + std::min<std::ptrdiff_t>(f.range->low, std::ssize(states)));
  }
  demand(reaches ? std::ranges::any_of(states, shows) : is_whole && std::ranges::all_of(states, shows),
         "the trace is not evidence for the verdict");
}

}  // namespace naive::data
