#include "engine/task/docket.hpp"

#include <fmt/format.h>

namespace lockstep {

std::string Docket::search_name(const Jobs& jobs, const Plan& plan) {
  std::string name =
      fmt::format("{} bits, {}, {} labels:", plan.system->bits(), rule_name(plan), plan.labels.size());
  for (const Job* job : jobs) name += fmt::format(" {}", job->index);
  return name + (plan.mission.keep == Keep::arcs ? " with arcs" : "");
}

void Docket::settle(const Job& job, Verdict verdict, const Plan& plan, const Cost& cost) const {
  PropertyResult& result = entry(job).result;
  result.reduction = rule_name(plan);
  result.reason = rule_reason(plan, job, session.options);
  const bool judged =
      plan.mission.rule == Rule::chains && cost.states_expanded > 4 * session.options.tuning.guard_window;
  if (judged && cost.states_stored > cost.states_expanded / 10 * 9)
    result.reason += "; little could be skipped, so the reduction backed off";
  result.cost = cost;
  result.verdict = verdict;
  entry(job).settled = true;
}

void Docket::abandon(const Jobs& jobs, const Plan& plan, const Cost& cost, const Halted& halted) const {
  std::string reason = halted.what();
  if (halted.limit() == Limit::memory && plan.mission.keep == Keep::arcs) {
    reason = "out of memory: the preserved states must fit, though their arcs need not; raise --memory";
    if (session.options.reduce != Reduce::automatic) reason += ", or use --reduce auto";
  }
  for (const Job* job : jobs) {
    PropertyResult& result = entry(*job).result;
    if (!entry(*job).settled) {
      settle(*job, Verdict::unknown, plan, cost);
      result.reason = reason;
    } else if (result.verdict == Verdict::fails && !result.trace && result.remark.empty()) {
      result.remark = std::string("no trace was made: ") + halted.what();
    }
  }
}

void Docket::charge(const Jobs& jobs, const Cost& cost) const {
  const auto raise = [&](Bytes& peak) {
    for (const auto field :
         {&Bytes::states, &Bytes::arcs, &Bytes::worklist, &Bytes::scratch, &Bytes::checker, &Bytes::disk}) {
      peak.*field = std::max(peak.*field, cost.bytes.*field);
    }
  };
  raise(ledger.bytes);
  for (const Job* job : jobs) raise(entry(*job).result.cost.bytes);
}

void Docket::warn(const std::string& kind, const std::string& message) const {
  const auto same = [&](const Warning& warning) { return warning.message == message; };
  if (std::none_of(ledger.warnings.begin(), ledger.warnings.end(), same))
    ledger.warnings.push_back({kind, message, {}});
}

void Docket::warn_of_no_fair_path() const {
  warn("no-fair-path",
       "no fair infinite path starts at an initial state, so every A formula is true for want of a path");
}

// Every rule preserves deadlocks and terminal states, and a premise is visible until it has been seen.
void Docket::review(const Jobs& jobs, const Plan& plan, Exploration& exploration) const {
  for (std::size_t i = 0; i < jobs.size(); ++i) {
    for (std::size_t k = 0; k < plan.premises[i].size(); ++k) {
      if (plan.premises[i][k] == 0 || (exploration.search().seen() & plan.premises[i][k]) != 0) continue;
      warn("premise", fmt::format("{}: the premise `{}` is never true", jobs[i]->property.name,
                                  jobs[i]->question.premises[k].text));
    }
  }
  Search& search = exploration.first_search();
  if (search.tally().deadlocks != 0 && jobs.front()->property.kind != Property::Kind::no_fair_path) {
    warn("deadlock",
         "a state with no successor is reachable; path quantifiers ignore the paths that end there");
  }
  if (search.tally().terminal != 0 && jobs.front()->question.note.empty()) {
    warn("terminal", "a terminal state is reachable: once there, the model never changes again");
  }
  if (search.resumed()) return;  // what was met before the checkpoint is not known
  for (const std::string& message : exploration.program().unreached()) warn("unreached", message);
}

bool better_shared(const Tally& tally, const TransitionSystem& system) {
  constexpr std::uint64_t kSmall = 50000;
  return tally.roots < kSmall ? !system.cheap_steps() : tally.skipped < tally.roots / 2;
}

}  // namespace lockstep
