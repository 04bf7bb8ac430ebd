#include "engine/explicit/task.hpp"

#include "engine/run/cluster.hpp"
#include "engine/tuning.hpp"

namespace lockstep {

bool better_shared(Exploration& exploration) {
  const SearchStatistics& statistics = exploration.search().statistics();
  const TransitionSystem& system = *exploration.search().config().system;
  if (statistics.roots < threshold::kSmallGraph) return !system.cheap_steps();
  const bool joins_help = !recomputes_arcs(statistics, system, exploration.workspace().tuning);
  return statistics.skipped + (joins_help ? statistics.transient : 0) < statistics.roots / 2;
}

// Every rule preserves initial states, deadlocks and terminal states.
Findings model_findings(Exploration& exploration, const Question& question) {
  Search& search = exploration.first_search();
  Findings findings;
  findings.all_states_searched = true;
  findings.no_initial_state = search.statistics().roots == 0;
  findings.deadlock = search.statistics().deadlocks != 0;
  findings.terminal_state = search.statistics().terminal != 0 && !question.simplifications.any();
  // What was met before a checkpoint is not known.
  if (search.resumed() || !question.wanted.findings) return findings;
  const Program& program = exploration.program();
  if (Cluster* const cluster = exploration.workspace().cluster) {
    for (const std::vector<Word>& met : cluster->gather(program.parts_met(), exploration.workspace().halt))
      program.add_parts_met(met);
  }
  findings.unreached = program.unreached();
  return findings;
}

bool needs_one_process(const Formula& formula) {
  return ctl::contains(formula, {Op::move, Op::exists, Op::future});
}

// A premise is visible until it has been seen, so no rule hides it.
Finding premise_finding(Exploration& exploration, Labels label) {
  if (label == 0) return Finding::unchecked;
  if ((exploration.search().seen() & label) != 0) return Finding::absent;
  return exploration.search().resumed() ? Finding::suspected : Finding::present;
}

Answer given_up(const Plan& plan, const Job& job, const Cost& cost, const Halted& halted,
                const Options& options) {
  Answer answer{result_of(plan, job, Verdict::unknown, cost, options), true, {}, halted.limit()};
  std::string& reason = answer.result.reason = halted.what();
  if (halted.limit() != Limit::memory && halted.limit() != Limit::time) return answer;
  const bool graph = plan.search.keep == Keep::arcs;
  if (halted.limit() == Limit::memory && graph)
    reason = reason.substr(0, reason.starts_with("rank ") ? reason.find(": ") + 2 : 0) +
             "out of memory: the preserved states must fit, though their arcs need not; raise --memory";
  if (graph && !job.demands.obstacle.empty()) {
    reason += ", or reword the formula, which is unreduced because " + job.demands.obstacle;
  } else if (options.reduce != Reduce::automatic) {
    reason += ", or use --reduce auto";
  } else if (plan.search.rule == Rule::none) {
    reason += ", or check it alone with --property, as it shared the full graph with others";
  }
  return answer;
}

}  // namespace lockstep
