#include "engine/symbolic/sets/decision.hpp"

#include "engine/evidence/presentation.hpp"
#include "engine/symbolic/questions.hpp"
#include "engine/symbolic/sets/delay.hpp"
#include "engine/symbolic/sets/ltl_checker.hpp"
#include "engine/symbolic/sets/paths.hpp"
#include "engine/tuning.hpp"

namespace lockstep::symbolic {

Path path_of(const States& states) {
  Path path;
  for (const State& state : states) std::ranges::copy(state, std::back_inserter(path.states));
  return path;
}

void Decider::decide(const Question& question, Answer& answer) {
  if (!path_formula(question)) {
    answer.result.verdict = Verdict::holds;  // or the search would have found it broken
    answer.findings.all_states_searched = true;
    if (!question.wanted.findings) return;
    answer.findings = model_findings(question);
    for (const Premise& premise : question.premises) {
      answer.findings.idle_premises.push_back(!premise.formula ? Finding::unchecked
                                              : encoding_.states_of(premise.formula).meets(graph_.reached())
                                                  ? Finding::absent
                                                  : Finding::present);
    }
    return;
  }

  const Ears ears = encoding_.gates.hides_motion ? Ears::keep : workspace_.context.ears;
  if (question.property->is_delay()) return decide_delay(question, ears, answer);
  if (question.property->kind == Property::Kind::ltl) return decide_ltl(question, ears, answer);
  Evaluation evaluation = evaluate(question, ears);
  answer.result.verdict = evaluation.failing.empty() ? Verdict::holds : Verdict::fails;
  answer.findings.all_states_searched = true;
  if (question.wanted.evidence) add_evidence(question, evaluation, answer.result);
  if (!question.wanted.findings) return;
  answer.findings = model_findings(question);
  if (ears == Ears::drop) review_ears(question, answer);
  if (question.property->kind != Property::Kind::ctl) return;
  review_starts(question, evaluation.fair, answer.findings);
  if (!answer.findings.no_fair_path) count_starts(question, evaluation, answer.result);
  if (evaluation.failing.empty()) review_premises(question, evaluation.checker, answer.findings);
}

// Ears only add paths, so a formula that fails without them fails with them too.
void Decider::decide_ltl(const Question& question, Ears ears, Answer& answer) {
  if (workspace_.options.fairness == Fairness::strong)
    throw Halted(Limit::capacity, "only the explicit engine decides this formula under strong fairness");
  answer.findings.all_states_searched = true;
  decide_by_tableau(question, encoding_.gates, workspace_, answer.result);
  if (!question.wanted.findings) return;
  answer.findings = model_findings(question);
  const bool holds = answer.result.verdict == Verdict::holds;
  if (holds && ears == Ears::drop && (graph_.has_lost_ears() || !graph_.dropped_ears().empty()))
    answer.findings.ears = Finding::suspected;
  const FairSets& fair = fair_sets(question, ears);
  review_starts(question, fair, answer.findings);
  SetChecker checker(graph_, fair, 0);
  if (holds) review_premises(question, checker, answer.findings);
}

void Decider::decide_delay(const Question& question, Ears ears, Answer& answer) {
  const FairSets& fair = fair_sets(question, ears);
  SetChecker checker(graph_, fair, 0);
  const Bdd from = checker.where(question.formula->operands[0]);
  const Bdd to = checker.where(question.formula->operands[1]);
  const FairSets any_path(graph_, {}, false, ears);
  SetPaths paths(graph_, any_path, checker);
  const Delay delay = question.property->kind == Property::Kind::min_delay
                          ? shortest_delay(graph_, paths, fair, from, to)
                          : longest_delay(graph_, paths, fair, from, to);
  answer.findings.all_states_searched = true;
  present(delay, question, paths, workspace_, answer.result);
  if (!question.wanted.findings) return;
  answer.findings = model_findings(question);
  answer.findings.no_fair_path = fair.starts().empty();
}

const FairSets& Decider::fair_sets(const Question& question, Ears ears) {
  const std::pair key(question.fairness.map([&](const Formula& f) { return encoding_.gates.lower(f).code; }),
                      ears);
  if (const auto known = fair_sets_.find(key); known != fair_sets_.end()) return known->second;
  FairnessConstraints<Bdd> constraints =
      question.fairness.map([&](const Formula& f) { return encoding_.states_of(f) & graph_.reached(); });
  const bool strong = workspace_.options.fairness == Fairness::strong;
  return fair_sets_.try_emplace(key, graph_, std::move(constraints), strong, ears).first->second;
}

// In a race, a quantifier that has to try many states is left to the pipeline.
Decider::Evaluation Decider::evaluate(const Question& question, Ears ears) {
  const FairSets& fair = fair_sets(question, ears);
  const bool alone = workspace_.options.engine == EngineChoice::bdd;
  Evaluation evaluation{
      fair, {graph_, fair, alone ? UINT64_MAX : threshold::kMostBindings}, graph_.initial(), {}};
  if (question.fair_starts_only) evaluation.starts &= fair.starts();
  evaluation.failing =
      evaluation.starts - evaluation.checker.where(path_formula(question), &evaluation.starts);
  return evaluation;
}

void Decider::add_evidence(const Question& question, Evaluation& evaluation, PropertyResult& result) {
  if (evaluation.starts.empty()) return;
  const bool holds = evaluation.failing.empty();
  SetPaths paths(graph_, evaluation.fair, evaluation.checker);
  const StateId start = paths.number_of(encoding_.pick(holds ? evaluation.starts : evaluation.failing));
  present(find_evidence(paths, path_formula(question), start, holds), question, paths, workspace_, result);
}

SharedTrace Decider::trace_to(const Question& question, const Bdd& goal) {
  const Path path = path_of(graph_.path(graph_.initial(), graph_.reached(), goal));
  return share(question.system->describe(path, {}, workspace_.halt));
}

const Findings& Decider::model_findings(const Question& question) {
  if (findings_) return *findings_;
  Findings findings;
  findings.all_states_searched = true;
  findings.no_initial_state = graph_.initial().empty();
  findings.deadlock = !graph_.deadlocks().empty();
  if (findings.deadlock) findings.deadlock_state = trace_to(question, graph_.deadlocks());
  findings.terminal_state = !question.simplifications.any() && !graph_.terminal_states().empty();

  std::optional<std::size_t> projected;  // the word whose values are in `values`
  Bdd values;
  std::vector<bool> valuation(encoding_.is_now.size());
  findings.unreached = question.system->unreached([&](std::size_t word, std::uint32_t value) {
    const std::vector<std::uint32_t>& latches = encoding_.gates.words[word].latches;
    if (std::exchange(projected, word) != word) {
      std::vector<bdd::Variable> others;
      for (std::size_t i = 0; i < encoding_.now.size(); ++i) {
        if (encoding_.gates.latches[i].word != word) others.push_back(encoding_.now[i]);
      }
      values = graph_.reached().exists(encoding_.manager().cube(others));
    }
    for (std::size_t bit = 0; bit < latches.size(); ++bit)
      valuation[encoding_.now[latches[bit]]] = (value >> bit & 1) != 0;
    return values.at(valuation);
  });
  return findings_.emplace(std::move(findings));
}

void Decider::review_ears(const Question& question, Answer& answer) {
  const Formula formula = path_formula(question);
  const bool about_paths = ctl::contains(formula, Op::next) || ctl::contains(formula, Op::globally) ||
                           !question.fairness.empty() || !graph_.deadlocks().empty();
  if (graph_.has_lost_ears()) answer.findings.ears = Finding::suspected;
  if (!about_paths || graph_.dropped_ears().empty()) return;
  answer.findings.ears = Finding::suspected;  // if a limit comes now
  Evaluation kept = evaluate(question, Ears::keep);
  PropertyResult result;
  result.verdict = kept.failing.empty() ? Verdict::holds : Verdict::fails;
  if (result.verdict == answer.result.verdict) return void(answer.findings.ears = Finding::absent);
  answer.findings.ears = Finding::present;
  answer.findings.ear_state = trace_to(question, graph_.dropped_ears());
  if (!kept.fair.strong) add_evidence(question, kept, result);
  answer.findings.with_ears = std::make_shared<const PropertyResult>(std::move(result));
}

void Decider::review_starts(const Question& question, const FairSets& fair, Findings& findings) {
  const Bdd unfair = graph_.initial() - fair.starts();
  findings.no_fair_path = unfair == graph_.initial();
  if (findings.no_fair_path) return;
  if (!unfair.empty() && question.fair_starts_only) {
    findings.unfair_start = Finding::present;
    findings.unfair_state = trace_to(question, unfair);
  }
}

void Decider::count_starts(const Question& question, const Evaluation& evaluation, PropertyResult& result) {
  if (question.initial_states.value_or(2) < 2) return;
  const bool known = evaluation.starts == graph_.initial() && question.initial_states;
  const auto total = known ? question.initial_states : count_initial(question, evaluation.starts);
  const auto failed = count_initial(question, evaluation.failing);
  if (total && failed) result.initial_states = {*total, *total - *failed};
}

// How many initial states of the model these stand for.
std::optional<std::uint64_t> Decider::count_initial(const Question& question, Bdd states) {
  const std::optional<std::uint64_t> count = graph_.count(states).fitting();
  if (states.empty() || !question.simplifications.any()) return count;
  if (!count || *count > threshold::kListedInitialStates) return std::nullopt;
  States listed;
  while (!states.empty()) states -= encoding_.only(listed.emplace_back(encoding_.pick(states)));
  return question.system->count_initial_states(path_of(listed).states, workspace_.halt);
}

void Decider::review_premises(const Question& question, SetChecker& checker, Findings& findings) {
  for (const Premise& premise : question.premises) {
    Finding& idle = findings.idle_premises.emplace_back(Finding::unchecked);
    if (!premise.formula) continue;
    const Bdd read =
        premise.scope == Premise::Scope::initial ? graph_.initial() & checker.fair() : checker.fair();
    idle = read.meets(checker.where(premise.formula, &read)) ? Finding::absent : Finding::present;
  }
}

}  // namespace lockstep::symbolic
