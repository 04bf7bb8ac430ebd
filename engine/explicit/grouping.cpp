#include "engine/explicit/grouping.hpp"

#include <map>

namespace lockstep {
namespace {

bool needs_full_graph(const Job* job) { return !job->demands.obstacle.empty(); }

// Cuts `jobs` into runs that have at most `most` labels between them, or are of one job.
std::vector<Jobs> runs_of(const Jobs& jobs, std::size_t most,
                          const std::function<void(const Job&, LabelSet&)>& add) {
  std::vector<Jobs> runs;
  LabelSet labels;
  for (const Job* job : jobs) {
    add(*job, labels);
    if (runs.empty() || labels.size() > most) {
      runs.emplace_back();
      labels = {};
      add(*job, labels);
    }
    runs.back().push_back(job);
  }
  return runs;
}

}  // namespace

Grouping::Grouping(const Jobs& jobs, Reduce reduce)
    : memberships_(jobs.empty() ? 0 : jobs.back()->index + 1) {
  std::map<std::pair<const TransitionSystem*, bool>, Jobs> kinds;
  for (const Job* job : jobs) kinds[{job->question.system.get(), job->invariant != nullptr}].push_back(job);
  for (const auto& [kind, members] : kinds) {
    if (kind.second) {
      group_invariants(members);
    } else {
      group_by_labels(members, reduce);
      group_for_sharing(members);
    }
  }
}

const Batch& Grouping::group_of(const Job& job) const {
  const Membership& membership = memberships_[job.index];
  return *(sharing_.contains(job.question.system.get()) ? membership.shared : membership.own);
}

// Each takes a label for its violation, and one for each premise.
void Grouping::group_invariants(const Jobs& jobs) {
  const auto add = [](const Job& job, LabelSet& labels) {
    labels.add_exact(ctl::negation(job.invariant));
    for (const Premise& premise : job.question.premises) {
      if (watchable(premise)) labels.add_exact(premise.formula);
    }
  };
  for (const Jobs& run : runs_of(jobs, kMaxLabels, add)) {
    Batch& group = groups_.emplace_back();
    for (const Job* job : run) {
      group.push_back(job->index);
      memberships_[job->index] = {&group, &group};
    }
  }
}

void Grouping::group_by_labels(const Jobs& jobs, Reduce reduce) {
  struct Needs {
    bool full_graph = true;
    std::set<std::size_t> labels;
    std::set<std::size_t> anchors;
    bool next_step = false;
    bool linear = false;

    auto operator<=>(const Needs&) const = default;
  };

  LabelSet known;
  std::map<Needs, Batch*> groups;
  for (const Job* job : jobs) {
    Needs needs;
    if (reduce != Reduce::none && !needs_full_graph(job)) {
      needs = {false, {}, {}, job->demands.next_step, reduce != Reduce::automatic && job->linear};
      for (const Formula& label : job->labels) needs.labels.insert(known.identify(label));
      for (const Formula& anchor : job->demands.anchors) needs.anchors.insert(known.identify(anchor));
    }
    Batch*& group = groups[needs];
    if (group == nullptr) group = &groups_.emplace_back();
    group->push_back(job->index);
    memberships_[job->index].own = group;
  }
}

// If one of them needs the full graph, that serves all. Two labels are left for anchors and ranges.
void Grouping::group_for_sharing(const Jobs& jobs) {
  const auto add = [](const Job& job, LabelSet& labels) {
    for (const Formula& label : job.labels) labels.add(label);
  };
  const bool full_graph = std::ranges::any_of(jobs, needs_full_graph);
  for (const Jobs& run : full_graph ? std::vector<Jobs>{jobs} : runs_of(jobs, kMaxLabels - 2, add)) {
    Batch& group = groups_.emplace_back();
    for (const Job* job : run) {
      group.push_back(job->index);
      memberships_[job->index].shared = &group;
    }
  }
}

}  // namespace lockstep
