#include "engine/explicit/task.hpp"

#include "engine/tuning.hpp"

namespace lockstep {

bool better_shared(const SearchStatistics& statistics, const TransitionSystem& system) {
  if (statistics.roots < threshold::kSmallGraph) return !system.cheap_steps();
  // In a graph with long lists nothing is bypassed, so joins promise no saving there.
  const bool dense = statistics.arcs >= Tuning().long_list * statistics.roots;
  return statistics.skipped + (dense ? 0 : statistics.transient) < statistics.roots / 2;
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
  if (!search.resumed() && question.wanted.findings) findings.unreached = exploration.program().unreached();
  return findings;
}

// A premise is visible until it has been seen, so no rule hides it.
Finding premise_finding(Exploration& exploration, Labels label) {
  if (label == 0) return Finding::unchecked;
  if ((exploration.search().seen() & label) != 0) return Finding::absent;
  return exploration.search().resumed() ? Finding::suspected : Finding::present;
}

Answer given_up(const Plan& plan, const Job& job, const Cost& cost, const Halted& halted,
                const Options& options) {
  Answer answer{result_of(plan, job, Verdict::unknown, cost, options), true, {}};
  answer.result.reason = halted.what();
  if (halted.limit() == Limit::memory && plan.search.keep == Keep::arcs) {
    answer.result.reason =
        "out of memory: the preserved states must fit, though their arcs need not; raise --memory";
    if (options.reduce != Reduce::automatic) answer.result.reason += ", or use --reduce auto";
  }
  return answer;
}

}  // namespace lockstep
