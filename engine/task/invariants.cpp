// Invariants are watched while the model is explored. No arcs are kept, and predecessors only at the very
// start, so a run that succeeds pays next to nothing for traces. After a later failure the search is repeated
// with a history.
#include "engine/check/endless.hpp"
#include "engine/task/docket.hpp"

namespace lockstep {
namespace {

class InvariantTask {
 public:
  InvariantTask(const Docket& docket, const Jobs& jobs)
      : docket_(docket),
        jobs_(jobs),
        plan_(make_plan(jobs, Keep::states, docket.session.ears,
                        docket.entry(*jobs.front()).lean ? Reduce::automatic : docket.session.options.reduce,
                        docket.session.options.tuning)) {}

  bool share = false;

  void run() {
    const std::optional<Halted> halted = within_limits([&] {
      const std::optional<std::uint64_t> work = watch();
      if (work) retrace(*work);
    });
    if (halted && !try_leaner(*halted)) docket_.abandon(given_up(*halted), plan_, cost_, *halted);
    docket_.charge(jobs_, cost_);
    docket_.charge(jobs_, tracing_cost_);
  }

 private:
  // The paper's scratch space and its off-line graph cannot go to disk. The default rule needs neither.
  bool try_leaner(const Halted& halted) {
    if (halted.limit() != Limit::memory || plan_.mission.rule != Rule::paper_trace) return false;
    for (const Job* job : jobs_) {
      Ledger::Entry& entry = docket_.entry(*job);
      entry.lean = true;
      entry.settled = entry.settled && (entry.result.verdict != Verdict::fails || entry.result.trace);
    }
    return true;
  }

  // If it was a trace that found no room, the invariants that are not broken can be watched again without
  // one.
  [[nodiscard]] Jobs given_up(const Halted& halted) const {
    if (broken_ == 0 || halted.limit() == Limit::time || halted.limit() == Limit::interrupt) return jobs_;
    Jobs jobs;
    for (std::size_t i = 0; i < jobs_.size(); ++i) {
      if ((plan_.goals[i] & broken_) != 0 || docket_.entry(*jobs_[i]).settled) jobs.push_back(jobs_[i]);
    }
    return jobs;
  }

  // `AG p` speaks of infinite paths only, so a violation counts if the model can go on from there.
  [[nodiscard]] bool any_violation_counts(const Job& job) const {
    return !job.formula || plan_.system->total();
  }

  // Returns the work up to a violation that is yet to be traced, if there is one.
  std::optional<std::uint64_t> watch() {
    Exploration exploration(docket_.session, plan_, cost_);
    Search::Outcome outcome = exploration.run(&docket_.journal, Docket::search_name(jobs_, plan_));
    for (; outcome == Search::Outcome::goal && exploration.search().has_history();
         outcome = exploration.search().run()) {
      broken_ = exploration.search().seen() & plan_.mission.goals;
      if (convict_all(exploration, cost_)) return std::nullopt;
    }
    if (outcome == Search::Outcome::complete) acquit(exploration, cost_);
    if (outcome != Search::Outcome::goal) return std::nullopt;
    exploration.update_cost();
    broken_ = exploration.search().seen() & plan_.mission.goals;
    for (std::size_t i = 0; i < jobs_.size(); ++i) {
      if ((plan_.goals[i] & broken_ & ~traced_) != 0 && any_violation_counts(*jobs_[i]))
        docket_.settle(*jobs_[i], Verdict::fails, plan_, cost_);
    }
    return exploration.search().work();
  }

  // The search goes on a while for the other invariants. So each restart has at least twice the work of the
  // last, and many failures cost no more than a few.
  void retrace(std::uint64_t work) {
    constexpr std::uint64_t kLeastWork = 1 << 16;
    Plan plan = plan_;
    plan.mission.keep = Keep::parents;
    Exploration exploration(docket_.session, plan, tracing_cost_);
    Search::Outcome outcome = exploration.run();
    for (; outcome == Search::Outcome::goal;
         outcome = exploration.search().run((broken_ & ~traced_) != 0 ? UINT64_MAX : 2 * work + kLeastWork)) {
      if (convict_all(exploration, tracing_cost_)) return;
    }
    if (outcome == Search::Outcome::complete) acquit(exploration, tracing_cost_);
    // A search that gave up work may have missed what the first one found. Those start again.
    for (std::size_t i = 0; i < jobs_.size(); ++i) {
      if ((plan.goals[i] & broken_ & ~traced_) == 0) continue;
      if (outcome == Search::Outcome::complete) throw std::logic_error("a repeated search lost a violation");
      docket_.entry(*jobs_[i]).settled = false;
    }
  }

  // Traces the violations that the search has newly found. Returns whether no invariant is left.
  bool convict_all(Exploration& exploration, const Cost& cost) {
    const Labels found = exploration.search().seen() & plan_.mission.goals & ~traced_;
    for (std::size_t i = 0; i < jobs_.size(); ++i) {
      if ((plan_.goals[i] & found) != 0) convict(*jobs_[i], plan_.goals[i], exploration, cost);
    }
    return (traced_ |= found) == plan_.mission.goals;
  }

  void convict(const Job& job, Labels goal, Exploration& exploration, const Cost& cost) {
    Workspace& workspace = exploration.workspace();
    const auto fail = [&] {
      exploration.update_cost();
      if (!docket_.entry(job).settled) docket_.settle(job, Verdict::fails, plan_, cost);
    };
    if (any_violation_counts(job)) fail();
    workspace.supervisor.begin_phase("making a trace");
    const Path path = exploration.search().path_to(goal);
    const Word* const last = &path.states[path.states.size() - plan_.system->words()];
    if (!any_violation_counts(job) &&
        goes_on_forever(*exploration.stepper(), last, workspace.meter(Purpose::scratch), workspace.halt) !=
            true) {
      docket_.entry(job).needs_graph = true;
      return;
    }
    fail();
    docket_.entry(job).result.trace = plan_.system->describe(path, job.invariant, workspace.halt);
  }

  // The search is complete.
  void acquit(Exploration& exploration, const Cost& cost) {
    Search& search = exploration.search();
    exploration.update_cost();
    bool on_paths = false;
    for (std::size_t i = 0; i < jobs_.size(); ++i) {
      if ((plan_.goals[i] & (search.seen() | broken_)) != 0) continue;
      docket_.settle(*jobs_[i], Verdict::holds, plan_, cost);
      on_paths = on_paths || jobs_[i]->formula;
    }
    share = better_shared(search.tally(), *plan_.system);
    docket_.review(jobs_, plan_, exploration);
    if (!on_paths || (search.tally().deadlocks == 0 && search.tally().roots != 0)) return;
    Workspace& workspace = exploration.workspace();
    if (goes_on_forever(*exploration.stepper(), nullptr, workspace.meter(Purpose::scratch), workspace.halt) ==
        false) {
      docket_.warn_of_no_fair_path();
    }
  }

  const Docket& docket_;
  const Jobs& jobs_;
  Plan plan_;
  Cost cost_;
  Cost tracing_cost_;
  Labels broken_ = 0;
  Labels traced_ = 0;
};

}  // namespace

bool watch_invariants(const Docket& docket, const Jobs& jobs) {
  InvariantTask task(docket, jobs);
  task.run();
  return task.share;
}

}  // namespace lockstep
