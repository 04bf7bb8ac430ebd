// Properties that need the graph: one search, then the checker, the evidence and the findings for each.
#include "engine/evidence/presentation.hpp"
#include "engine/explicit/check/delay.hpp"
#include "engine/explicit/check/ltl_checker.hpp"
#include "engine/explicit/stored_paths.hpp"
#include "engine/explicit/task.hpp"
#include "engine/run/cluster.hpp"
#include "engine/tuning.hpp"

namespace lockstep {
namespace {

// The graph of a search, and what the batches on it share.
struct SharedGraph {
  const Plan& plan;
  Exploration& exploration;
  Findings findings;           // about the model
  std::optional<BitSet> ears;  // the states that have a dropped ear, if all of them are in the graph
};

std::optional<BitSet> dropped_ears(Exploration& exploration) {
  if (!exploration.search().preserved_all_ears()) return std::nullopt;
  Graph& graph = exploration.graph();
  if (!exploration.program().finds_ears()) return std::nullopt;
  return exploration.search().statistics().eared_roots == 0 ? graph.none()
                                                            : graph.ears(exploration.program());
}

// Jobs with the same fairness constraints, labelled together.
class CtlBatch {
 public:
  CtlBatch(SharedGraph& shared, const Jobs& jobs)
      : shared_(shared),
        graph_(shared.exploration.graph()),
        labelling_(graph_, *shared.plan.system, formulas_of(jobs)),
        fair_(graph_, constraints(*jobs.front()), graph_.workspace().options.fairness == Fairness::strong,
              shared.plan.system->total() || !shared.findings.deadlock) {}

  // The verdict goes into `answer` first, so that it stands if a limit comes later.
  void decide(const Job& job, std::span<const Labels> premises, const Cost& cost, Answer& answer) {
    const Property& property = *job.question.property;
    Checker checker(graph_, labelling_, fair_);
    StoredPaths paths(job.question, shared_.exploration, labelling_, fair_, checker);
    const auto settle = [&](bool holds) {
      shared_.exploration.update_cost();
      answer.result = result_of(shared_.plan, job, holds ? Verdict::holds : Verdict::fails, cost,
                                graph_.workspace().options, shared_.exploration.search().bypassed());
      answer.findings = shared_.findings;
      answer.findings.ears = job.minds_ears ? Finding::suspected : Finding::absent;
    };
    if (property.is_delay()) {
      const Delay delay = delay_of(job, checker);
      settle(true);
      answer.findings.no_fair_path = graph_.is_empty(fair_.starts());
      return present(delay, job.question, paths, graph_.workspace(), answer.result);
    }
    property.kind == Property::Kind::ltl ? decide_ltl(job, paths, settle, answer)
                                         : decide_ctl(job, checker, paths, settle, answer);
    if (!job.question.wanted.findings || answer.result.verdict != Verdict::holds) return;
    for (std::size_t i = 0; i < premises.size(); ++i) {
      answer.findings.idle_premises.push_back(
          review_premise(job.question, job.question.premises[i], premises[i], checker));
    }
  }

 private:
  using Settle = std::function<void(bool holds)>;

  void decide_ctl(const Job& job, Checker& checker, StoredPaths& paths, const Settle& settle,
                  Answer& answer) {
    const Question& question = job.question;
    const BitSet starts = starts_of(job, fair_);
    const BitSet failing = starts - *checker.states(job.formula, &starts);
    const bool holds = graph_.is_empty(failing);
    settle(holds);
    if (question.wanted.evidence && !graph_.is_empty(starts)) {
      const StateId start = graph_.first(holds ? starts : failing);
      present(find_evidence(paths, job.formula, start, holds), question, paths, graph_.workspace(),
              answer.result);
    }
    if (!question.wanted.findings) return;
    if (job.minds_ears && shared_.ears)
      answer.findings.ears =
          holds_with_ears(job, checker, holds) == holds ? Finding::absent : Finding::present;
    if (question.property->kind != Property::Kind::ctl) return;
    review_starts(question, answer.findings);
    count_starts(question, starts, failing, answer);
  }

  // Ears only add paths, so a formula that fails without them fails with them too.
  void decide_ltl(const Job& job, StoredPaths& paths, const Settle& settle, Answer& answer) {
    const Question& question = job.question;
    std::optional<LtlChecker> checker(std::in_place, job.formula, labelling_, fair_);
    const bool holds = checker->holds();
    settle(holds);
    if (!holds && question.wanted.evidence) {
      const Evidence lasso = checker->counterexample();
      checker.reset();
      present(lasso, question, paths, graph_.workspace(), answer.result);
    }
    if (!question.wanted.findings) return;
    if (!holds || (shared_.ears && graph_.is_empty(*shared_.ears))) {
      answer.findings.ears = Finding::absent;
    } else if (job.minds_ears && shared_.ears) {
      checker.emplace(job.formula, labelling_, fair_with_ears());
      answer.findings.ears = checker->holds() ? Finding::absent : Finding::present;
    }
    review_starts(question, answer.findings);
  }

  Delay delay_of(const Job& job, Checker& checker) {
    const BitSet from = *checker.states(job.formula->operands[0]);
    const BitSet to = *checker.states(job.formula->operands[1]);
    const bool shortest = job.question.property->kind == Property::Kind::min_delay;
    return (shortest ? shortest_delay : longest_delay)(graph_, fair_.starts(), from, to);
  }

  static std::vector<Formula> formulas_of(const Jobs& jobs) {
    std::vector<Formula> formulas = jobs.front()->question.fairness.conditions();
    for (const Job* job : jobs) formulas.push_back(job->formula);
    return formulas;
  }

  FairnessConstraints<BitSet> constraints(const Job& job) {
    return job.question.fairness.map([&](const Formula& condition) { return labelling_.states(condition); });
  }

  [[nodiscard]] BitSet starts_of(const Job& job, const FairPaths& fair) const {
    return job.question.fair_starts_only ? graph_.initial() & fair.starts() : graph_.initial();
  }

  // No skipped state has an ear, so this graph with its ears put back is a reduced graph for --ears keep.
  const FairPaths& fair_with_ears() {
    return fair_with_ears_ ? *fair_with_ears_ : fair_with_ears_.emplace(fair_, *shared_.ears);
  }

  bool holds_with_ears(const Job& job, Checker& without_ears, bool holds) {
    if (graph_.is_empty(*shared_.ears)) return holds;
    Checker checker(without_ears, fair_with_ears());
    const BitSet starts = starts_of(job, fair_with_ears());
    return graph_.is_empty(starts - *checker.states(job.formula, &starts));
  }

  void review_starts(const Question& question, Findings& findings) {
    const BitSet unfair = graph_.initial() - fair_.starts();
    findings.no_fair_path = graph_.same(unfair, graph_.initial());
    if (findings.no_fair_path) return;
    if (!question.simplifications.bisimilar()) {
      // One initial state here stands for several of the model, which may differ.
      if (!question.fairness.empty()) findings.unfair_start = Finding::unchecked;
      return;
    }
    const Halt& halt = graph_.workspace().halt;
    if (!graph_.is_empty(unfair) && question.fair_starts_only) {
      findings.unfair_start = Finding::present;
      const StateId state = graph_.first(unfair);
      findings.unfair_state = share(question.system->describe({graph_.states_of({&state, 1}), {}}, {}, halt));
    }
  }

  void count_starts(const Question& question, const BitSet& starts, const BitSet& failing, Answer& answer) {
    if (answer.findings.no_fair_path || !question.simplifications.bisimilar() ||
        question.initial_states.value_or(0) < 2)
      return;
    const auto total =
        graph_.same(starts, graph_.initial()) ? question.initial_states : count_initial(starts);
    const auto failed = count_initial(failing);
    if (total && failed) answer.result.initial_states = {*total, *total - *failed};
  }

  // How many initial states of the model these stand for.
  std::optional<std::uint64_t> count_initial(const BitSet& initial) {
    const std::optional<std::uint64_t> own = count_own_initial(initial);
    if (graph_.on_any_rank(!own) || !own) return std::nullopt;
    return graph_.cluster() != nullptr ? graph_.cluster()->sum(*own, graph_.workspace().halt) : own;
  }

  std::optional<std::uint64_t> count_own_initial(const BitSet& initial) {
    if (initial.empty()) return 0;
    Graph::Reader reader(graph_);
    std::vector<Word> states;
    initial.for_each([&](StateId id) { std::ranges::copy(reader.state(id), std::back_inserter(states)); });
    return shared_.plan.system->count_initial_states(states, graph_.workspace().halt);
  }

  // The graph was reduced for the property and not for the premise. A state of it that has the premise is
  // real, but if there is none, one may have been skipped.
  Finding review_premise(const Question& question, const Premise& premise, Labels label, Checker& checker) {
    const Finding watched = premise_finding(shared_.exploration, label);
    const bool all_fair = graph_.same(fair_.starts(), graph_.all()) &&
                          (question.simplifications.bisimilar() || question.fairness.empty());
    if (watched == Finding::present || (watched == Finding::absent && all_fair)) return watched;
    if (!premise.formula || (graph_.cluster() != nullptr && needs_one_process(premise.formula)))
      return Finding::unchecked;

    labelling_.add({&premise.formula, 1});
    const bool at_start = premise.scope == Premise::Scope::initial;
    const BitSet read = at_start ? graph_.initial() & fair_.starts() : fair_.starts();
    if (!graph_.is_empty(read & *checker.states(premise.formula, &read)))
      return question.simplifications.bisimilar() ? Finding::absent : Finding::unchecked;
    const bool exact = shared_.plan.search.rule == Rule::none || (at_start && premise.formula->propositional);
    return exact ? Finding::present : Finding::suspected;
  }

  SharedGraph& shared_;
  Graph& graph_;
  Labelling labelling_;
  FairPaths fair_;
  std::optional<FairPaths> fair_with_ears_;
};

// The first jobs of `rest` that can be labelled together without many sets of states in memory.
Jobs next_batch(std::span<const Job* const> rest) {
  LabelSet labels;
  const auto fairness_of = [&](const Job* job) {
    return job->question.fairness.map([&](const Formula& condition) { return labels.identify(condition); });
  };
  Jobs jobs;
  for (; !rest.empty(); rest = rest.subspan(1)) {
    for (const Formula& label : rest.front()->labels) labels.add(label);
    if (!jobs.empty() && (labels.size() > threshold::kLabelsPerBatch ||
                          fairness_of(rest.front()) != fairness_of(jobs.front())))
      break;
    jobs.push_back(rest.front());
  }
  return jobs;
}

}  // namespace

TaskOutcome check_on_graph(const Jobs& jobs, RunContext& context, const AnswerSink& sink) {
  const Options& options = context.options;
  const Plan plan = make_plan(jobs, Keep::arcs, options.reduce, context);
  TaskOutcome outcome;
  Cost cost;
  std::size_t answered = 0;

  const auto answer_next = [&](CtlBatch& batch, Exploration& exploration) {
    const Job& job = *jobs[answered];
    Answer answer;
    if (options.cluster != nullptr) options.cluster->note(job.index);
    const std::optional<Halted> halted =
        within_limits(options, [&] { batch.decide(job, plan.premises[answered], cost, answer); });
    exploration.update_cost();
    if (halted && answer.result.verdict == Verdict::unknown) {
      answer = given_up(plan, job, cost, *halted, options);
    } else if (halted) {
      answer.end_at(*halted, plan.premises[answered].size());
    }
    sink(job.index, std::move(answer));
    ++answered;
  };

  const std::optional<Halted> halted = within_limits(options, [&] {
    Exploration exploration(context, plan, cost);
    exploration.run_saved(jobs);
    outcome.better_shared = plan.search.rule == Rule::chains && better_shared(exploration);
    SharedGraph shared{plan, exploration, model_findings(exploration, jobs.front()->question), {}};
    exploration.graph();
    context.supervisor.begin_phase("checking");
    if (std::ranges::any_of(jobs, &Job::minds_ears)) shared.ears = dropped_ears(exploration);
    while (answered < jobs.size()) {
      const Jobs together = next_batch(std::span(jobs).subspan(answered));
      CtlBatch batch(shared, together);
      for (std::size_t left = together.size(); left > 0; --left) answer_next(batch, exploration);
    }
  });
  for (; answered < jobs.size(); ++answered)
    sink(jobs[answered]->index, given_up(plan, *jobs[answered], cost, *halted, options));
  outcome.bytes = cost.bytes;
  return outcome;
}

}  // namespace lockstep
