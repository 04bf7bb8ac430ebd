#include "engine/explicit/grouping.hpp"

#include "engine/tuning.hpp"

namespace lockstep {
namespace {

bool needs_full_graph(const Job* job) { return !job->demands.obstacle.empty(); }

// What a search has to keep for a job.
struct GraphNeeds {
  bool full_graph = true;
  std::set<std::size_t> labels;
  std::set<std::size_t> anchors;
  bool next_step = false;
  bool linear = false;

  auto operator<=>(const GraphNeeds&) const = default;

  [[nodiscard]] bool includes(const GraphNeeds& other) const {
    return !full_graph && !other.full_graph && std::ranges::includes(labels, other.labels) &&
           std::ranges::includes(anchors, other.anchors) && (next_step || !other.next_step);
  }
};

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

std::size_t Grouping::leader_of(const Job& job) const {
  const auto leader = leaders_.find(memberships_[job.index].own);
  return leader == leaders_.end() ? job.index : leader->second->front();
}

Batch Grouping::subsumed_by(const Job& job) const {
  Batch all;
  for (const auto& [group, leader] : leaders_) {
    if (leader == &group_of(job)) all.insert(all.end(), group->begin(), group->end());
  }
  return all;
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
  LabelSet known;
  std::map<GraphNeeds, Batch*> groups;
  std::set<const Batch*> branching;  // the groups in which nothing can be bypassed
  for (const Job* job : jobs) {
    GraphNeeds needs;
    if (reduce != Reduce::none && !needs_full_graph(job)) {
      needs = {false, {}, {}, job->demands.next_step, reduce != Reduce::automatic && job->linear};
      for (const Formula& label : job->labels) needs.labels.insert(known.identify(label));
      for (const Formula& anchor : job->demands.anchors) needs.anchors.insert(known.identify(anchor));
    }
    Batch*& group = groups[needs];
    if (group == nullptr) group = &groups_.emplace_back();
    group->push_back(job->index);
    memberships_[job->index].own = group;
    if (!job->bypassable) branching.insert(group);
  }
  if (reduce != Reduce::automatic || groups.size() > threshold::kMostCompared) return;

  // Inclusion is transitive, so one pass ends at a group that nothing subsumes.
  for (const auto& member : groups) {
    const auto* leader = &member;
    for (const auto& other : groups) {
      if (other.first.includes(leader->first) &&
          (branching.contains(other.second) || !branching.contains(leader->second)))
        leader = &other;
    }
    if (leader != &member) leaders_[member.second] = leader->second;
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
