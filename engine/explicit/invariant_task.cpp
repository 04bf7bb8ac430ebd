// Invariants are watched while the model is explored. No arcs are kept, and predecessors only at the very
// start, so a run that succeeds pays next to nothing for traces. After a later failure the search is repeated
// with a history.
#include <map>

#include "engine/evidence/endless.hpp"
#include "engine/explicit/task.hpp"
#include "engine/model/explain.hpp"
#include "engine/tuning.hpp"

namespace lockstep {
namespace {

// One search for some invariants, and its repeat. It may leave some of them for a search without the others.
class InvariantTask {
 public:
  InvariantTask(const Jobs& jobs, Reduce reduce, RunContext& context, const AnswerSink& sink,
                TaskOutcome& outcome)
      : context_(context),
        sink_(sink),
        outcome_(outcome),
        jobs_(jobs),
        plan_(make_plan(jobs, Keep::states, reduce, context)) {
    for (std::size_t i = 0; i < jobs.size(); ++i)
      invariants_.push_back({jobs[i], plan_.goals[i], &plan_.premises[i]});
  }

  // Returns false if the paper's rule ran out of memory. Its scratch space and its off-line graph cannot go
  // to disk, and the default rule needs neither.
  bool run() {
    const std::optional<Halted> halted = within_limits(context_.options, [&] {
      if (const std::optional<std::uint64_t> work = watch()) retrace(*work);
    });
    outcome_.bytes.raise_to(cost_.bytes);
    outcome_.bytes.raise_to(tracing_cost_.bytes);
    if (halted && halted->limit() == Limit::memory && plan_.search.rule == Rule::paper_trace &&
        context_.options.cluster == nullptr)
      return false;
    if (halted) give_up(*halted);
    return true;
  }

  [[nodiscard]] Jobs left_over() const {
    Jobs jobs;
    for (const Invariant& invariant : invariants_) {
      if (!invariant.done) jobs.push_back(invariant.job);
    }
    return jobs;
  }

 private:
  struct Invariant {
    const Job* job;
    Labels goal;
    const std::vector<Labels>* premises;
    std::optional<Cost> failed = {};  // what it took to know that it fails
    bool done = false;
  };

  // `AG p` speaks of infinite paths only, so a violation counts if the model can go on from there.
  [[nodiscard]] bool any_violation_counts(const Job& job) const {
    return !job.formula || plan_.system->total();
  }

  [[nodiscard]] bool all_done() const { return std::ranges::all_of(invariants_, &Invariant::done); }

  [[nodiscard]] bool awaits_trace(const Invariant& invariant) const {
    return !invariant.done && (invariant.goal & broken_) != 0;
  }

  [[nodiscard]] Answer answer_of(const Invariant& invariant, Verdict verdict, const Cost& cost) const {
    return {result_of(plan_, *invariant.job, verdict, cost, context_.options), false, {}};
  }

  void report(Invariant& invariant, Answer answer) {
    sink_(invariant.job->index, std::move(answer));
    invariant.done = true;
  }

  // For a violation that may lie on no fair infinite path.
  void leave_to_graph(Invariant& invariant) {
    outcome_.need_graph.push_back(invariant.job);
    invariant.done = true;
  }

  // Returns the work up to a violation that is yet to be traced, if there is one.
  std::optional<std::uint64_t> watch() {
    Exploration exploration(context_, plan_, cost_);
    for (Search::Outcome outcome = exploration.run_saved(jobs_); outcome != Search::Outcome::stopped;
         outcome = exploration.search().run()) {
      if (outcome == Search::Outcome::complete) {
        report_holding(exploration, cost_);
        break;
      }
      note_violations(exploration, cost_);
      if (exploration.search().has_history()) trace_violations(exploration);
      if (all_done()) break;
      if (std::ranges::any_of(invariants_, [&](const Invariant& each) { return awaits_trace(each); }))
        return exploration.search().work();
    }
    return std::nullopt;
  }

  // The search goes on a while for the other invariants. So each restart has at least twice the work of the
  // last, and many failures cost no more than a few.
  void retrace(std::uint64_t work) {
    const auto untraced = [&] {
      return std::ranges::any_of(invariants_, [&](const Invariant& each) { return awaits_trace(each); });
    };
    Plan plan = plan_;
    plan.search.keep = Keep::parents;
    Exploration exploration(context_, plan, tracing_cost_);
    Search::Outcome outcome = exploration.run();
    while (outcome == Search::Outcome::goal) {
      note_violations(exploration, tracing_cost_);
      trace_violations(exploration);
      if (all_done()) return;
      outcome =
          exploration.search().run(untraced() ? UINT64_MAX : 2 * work + threshold::kLeastWorkAfterFailure);
    }
    // A search that gave up work may have missed what the first one found. Those are left over.
    if (outcome != Search::Outcome::complete) return;
    if (untraced()) throw std::logic_error("a repeated search lost a violation");
    report_holding(exploration, tracing_cost_);
  }

  void note_violations(Exploration& exploration, const Cost& cost) {
    exploration.update_cost();
    broken_ |= exploration.search().seen() & plan_.search.goals;
    for (Invariant& invariant : invariants_) {
      if (awaits_trace(invariant) && invariant.job->formula && !invariant.job->question.fairness.empty())
        leave_to_graph(invariant);
      if (!awaits_trace(invariant) || invariant.failed || !any_violation_counts(*invariant.job)) continue;
      invariant.failed = cost;
      if (!invariant.job->question.wanted.evidence)
        report(invariant, answer_of(invariant, Verdict::fails, cost));
    }
    latest_cost_ = cost;
  }

  void trace_violations(Exploration& exploration) {
    for (Invariant& invariant : invariants_) {
      if (!invariant.done && (invariant.goal & exploration.search().seen()) != 0)
        report_violation(invariant, exploration);
    }
  }

  void report_violation(Invariant& invariant, Exploration& exploration) {
    const Job& job = *invariant.job;
    Workspace& workspace = exploration.workspace();
    workspace.supervisor.begin_phase("making a trace");
    const Path path = exploration.search().path_to(invariant.goal);
    if (!invariant.failed) {
      const Word* const last = &path.states[path.states.size() - plan_.system->words()];
      if (goes_on_forever(*exploration.stepper(), last, workspace.meter(Purpose::scratch), workspace.halt) !=
          true) {
        return leave_to_graph(invariant);
      }
      invariant.failed = latest_cost_;
    }

    Answer answer = answer_of(invariant, Verdict::fails, *invariant.failed);
    answer.result.trace = trace_of(path, job);
    const Question& question = job.question;
    answer.result.remark =
        name_broken_conjuncts(*answer.result.trace, *question.model, *question.property, workspace.halt);
    if (job.formula && !plan_.system->total()) answer.findings.unfair_start = Finding::unchecked;
    report(invariant, std::move(answer));
  }

  // Invariants that break in the same state share one trace, unless it has to show something of their own.
  SharedTrace trace_of(const Path& path, const Job& job) {
    const Property& property = *job.question.property;
    const bool own = property.reads_step || !job.question.simplifications.bisimilar() ||
                     has_events(path.states.size() / plan_.system->words(), property);
    const State last(path.states.end() - static_cast<std::ptrdiff_t>(plan_.system->words()),
                     path.states.end());
    if (const auto known = traces_.find(last); !own && known != traces_.end()) return known->second;

    const Halt& halt = context_.supervisor.halt();
    Trace trace = plan_.system->describe(path, {job.invariant, property.reads_next}, halt);
    mark_events(trace, *job.question.model, property, halt);
    return own ? share(std::move(trace)) : traces_[last] = share(std::move(trace));
  }

  // The search is complete, so what is not broken holds.
  void report_holding(Exploration& exploration, const Cost& cost) {
    exploration.update_cost();
    outcome_.better_shared = better_shared(exploration);
    const Findings common = model_findings(exploration, jobs_.front()->question);

    // Where paths can end, some states may lie on no infinite one.
    const bool paths_matter =
        common.deadlock && std::ranges::any_of(jobs_, [](const Job* job) { return job->formula != nullptr; });
    Workspace& workspace = exploration.workspace();
    const bool no_path =
        paths_matter && goes_on_forever(*exploration.stepper(), nullptr, workspace.meter(Purpose::scratch),
                                        workspace.halt) == false;

    for (Invariant& invariant : invariants_) {
      if (invariant.done) continue;
      Answer answer = answer_of(invariant, Verdict::holds, cost);
      Findings& findings = answer.findings = common;
      const bool in_doubt = common.deadlock && invariant.job->formula;
      findings.no_fair_path = in_doubt && no_path;
      findings.unfair_start = in_doubt && !no_path ? Finding::unchecked : Finding::absent;
      for (const Labels label : *invariant.premises) {
        const Finding idle = premise_finding(exploration, label);
        findings.idle_premises.push_back(idle == Finding::absent && in_doubt ? Finding::unchecked : idle);
      }
      report(invariant, std::move(answer));
    }
  }

  // If it was a trace that found no room, the invariants that are not broken can be watched again without
  // one.
  void give_up(const Halted& halted) {
    const bool tracing =
        std::ranges::any_of(invariants_, [&](const Invariant& each) { return awaits_trace(each); });
    const bool for_good = !tracing || halted.limit() == Limit::time || halted.limit() == Limit::interrupt ||
                          context_.options.cluster != nullptr;
    for (Invariant& invariant : invariants_) {
      if (invariant.done || !(for_good || awaits_trace(invariant))) continue;
      Answer answer = given_up(plan_, *invariant.job, cost_, halted, context_.options);
      if (invariant.failed) {
        answer.result = answer_of(invariant, Verdict::fails, *invariant.failed).result;
        answer.result.remark = std::string("no trace was made: ") + halted.what();
      }
      report(invariant, std::move(answer));
    }
  }

  RunContext& context_;
  const AnswerSink& sink_;
  TaskOutcome& outcome_;
  const Jobs& jobs_;
  Plan plan_;
  std::vector<Invariant> invariants_;
  std::map<State, SharedTrace> traces_;  // by their last state
  Cost cost_;
  Cost tracing_cost_;
  Cost latest_cost_;
  Labels broken_ = 0;  // the goals that either search has met
};

}  // namespace

TaskOutcome watch_invariants(Jobs jobs, Reduce reduce, RunContext& context, const AnswerSink& sink) {
  TaskOutcome outcome;
  while (!jobs.empty()) {
    context.supervisor.forget_shortage();
    InvariantTask task(jobs, reduce, context, sink, outcome);
    if (!task.run()) reduce = Reduce::automatic;
    jobs = task.left_over();
  }
  return outcome;
}

}  // namespace lockstep
