#include "engine/task/grouping.hpp"

#include <set>

namespace lockstep {
namespace {

// Each takes a label for its violation, and as far as there is room one for each premise.
Jobs invariants_with(const Job& first, const Jobs& open) {
  Jobs jobs;
  std::size_t labels = 0;
  for (const Job* job : open) {
    if (job->question.system != first.question.system) continue;
    labels += 1 + job->question.premises.size();
    if (!jobs.empty() && labels > kMaxLabels) break;
    jobs.push_back(job);
  }
  return jobs;
}

Jobs graph_with(const Job& first, Jobs open, bool shares, Reduce reduce) {
  std::erase_if(open, [&](const Job* job) { return job->question.system != first.question.system; });
  const auto unreduced = [](const Job* job) { return !job->demands.obstacle.empty(); };
  if (reduce == Reduce::none || (shares && std::any_of(open.begin(), open.end(), unreduced))) return open;

  LabelSet labels;
  const auto needs = [&](const Job* job) {
    std::set<std::size_t> identities;
    for (const Formula& label : job->labels) identities.insert(2 * labels.identify(label));
    for (const Formula& anchor : job->demands.anchors) identities.insert(2 * labels.identify(anchor) + 1);
    return std::tuple(identities, job->demands.next_step, reduce == Reduce::automatic || job->linear);
  };
  const auto wanted = needs(&first);
  Jobs jobs;
  for (const Job* job : open) {
    if (unreduced(job) != unreduced(&first)) continue;
    if (!unreduced(job) && shares) {
      for (const Formula& label : job->labels) labels.add(label);
      if (labels.size() + 2 > kMaxLabels) break;
    }
    if (unreduced(job) || shares || needs(job) == wanted) jobs.push_back(job);
  }
  return jobs;
}

}  // namespace

Group next_group(const std::vector<Job>& jobs, const Ledger& ledger, Reduce reduce) {
  Jobs watched;
  Jobs others;
  for (const Job& job : jobs) {
    const Ledger::Entry& entry = ledger.entries[job.index];
    if (!entry.settled) (job.invariant && !entry.needs_graph ? watched : others).push_back(&job);
  }
  if (!watched.empty()) return {invariants_with(*watched.front(), watched), true};
  if (others.empty()) return {};
  const Job& first = *others.front();
  return {graph_with(first, others, ledger.entries[first.index].shares, reduce), false};
}

}  // namespace lockstep
