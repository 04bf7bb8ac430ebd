#include "engine/explicit/plan.hpp"

#include "engine/explicit/check/fair_walk.hpp"

namespace lockstep {
namespace {

constexpr const char* kTooManyLabels = "more than 64 propositions would have to stay visible";

Rule choose_rule(const Jobs& jobs, Keep keep, Reduce reduce, const Tuning& tuning) {
  const bool graph = keep == Keep::arcs;
  const auto any = [&](auto test) { return graph && std::any_of(jobs.begin(), jobs.end(), test); };
  if (reduce == Reduce::none || any([](const Job* job) { return !job->demands.obstacle.empty(); }))
    return Rule::none;
  if (reduce == Reduce::automatic) return Rule::chains;
  const bool branching = any([](const Job* job) { return !job->linear; });
  return branching && tuning.heeds("branching") ? Rule::paper_branching : Rule::paper_trace;
}

// Sections VI.iii and iv. An automaton's first move from a state that matters has to be visible. So the local
// states that it can be in there are told apart, from each other and from the rest.
void add_origins(const Watch& watch, const TransitionSystem& system, LabelSet& labels) {
  const Formula origins = system.project(watch.atoms, watch.where);
  labels.add_parts(origins);
  for (const Atom atom : watch.atoms) labels.add_parts(ctl::all_of({origins, ctl::atom(atom)}));
}

// The paper's complete set of propositions (section VI): the labels, and those that mark the anchors.
void complete_propositions(const Jobs& jobs, LabelSet& labels, SearchConfig& config) {
  std::vector<Formula> anchors;
  std::vector<Formula> ranges;
  for (const Job* job : jobs) {
    for (const Formula& label : job->labels) labels.add(label);
    anchors.insert(anchors.end(), job->demands.anchors.begin(), job->demands.anchors.end());
    ranges.insert(ranges.end(), job->demands.ranges.begin(), job->demands.ranges.end());
    config.reduction.absorb = config.reduction.absorb && !job->demands.next_step;
  }
  if (!anchors.empty()) config.reduction.visibility.pinned = labels.add_exact(ctl::any_of(anchors));
  if (!ranges.empty() && config.rule != Rule::chains)
    config.reduction.ranged = labels.add_exact(ctl::any_of(ranges));
  config.reduction.visibility.visible = low_bits(labels.size());
}

// An invariant that is true in every reachable state is true on the fair paths. But only the graph tells for
// sure whether there are any, and whether they meet the premises. So it is spared only if a walk has shown
// both.
bool may_ignore_fairness(const Question& question, const RunContext& context) {
  if (context.options.reduce != Reduce::automatic || context.options.fairness == Fairness::strong ||
      !question.system->cheap_steps() || !question.simplifications.bisimilar() ||
      question.initial_states.value_or(1) != 1 || !question.fairness.compassion.empty())
    return false;
  std::vector<Formula> premises;
  for (const Premise& premise : question.premises) {
    if (!watchable(premise)) return false;
    premises.push_back(premise.formula);
  }
  bool shown = false;
  within_limits([&] {
    shown = walks_show_fair_paths(*question.system, question.fairness.justice, premises, context.ears,
                                  context.supervisor.halt());
  });
  return shown;
}

}  // namespace

Job::Job(std::size_t number, const Question& asked, const RunContext& context, bool may_walk)
    : index(number), question(asked) {
  const bool strong = context.options.fairness == Fairness::strong;
  const bool total = question.system->total();
  formula = path_formula(question);
  if (!formula) {
    invariant = question.formula;
  } else {
    if ((!strong || total) && !question.wanted.initial_states) invariant = ctl::invariant_of(formula);
    if (invariant && is_fair_invariant(question) && !(may_walk && may_ignore_fairness(question, context)))
      invariant = nullptr;
  }

  const Formula checked = formula ? formula : ctl::ag(invariant);
  demands = demands_of(checked);
  if (strong && checked->linear) demands.obstacle = "a strongly fair path has to take every arc";
  linear = demands.linear && !strong;
  bypassable = demands.bypassable && !strong;

  // An ear adds a successor and a cycle, but leads to no new state. Under strong fairness the cycle does not
  // count.
  const bool minds_cycles = demands.minds_cycles || !question.fairness.empty() || !total;
  minds_ears = question.property->ears_in(context.ears) == Ears::drop && question.wanted.findings &&
               formula && !question.property->is_delay() &&
               (demands.minds_successors || (minds_cycles && !strong));

  LabelSet parts;
  parts.add_parts(checked, !demands.obstacle.empty());
  if (demands.obstacle.empty()) {
    for (const Watch& watch : demands.watches) add_origins(watch, *question.system, parts);
  }
  for (const Formula& constraint : question.fairness.conditions()) parts.add_parts(constraint);
  labels = parts.formulas();
  if (labels.size() + 2 > kMaxLabels && demands.obstacle.empty()) demands.obstacle = kTooManyLabels;
}

Plan make_plan(const Jobs& jobs, Keep keep, Reduce reduce, const RunContext& context) {
  const Tuning& tuning = context.options.tuning;
  Plan plan;
  SearchConfig& config = plan.search;
  plan.system = config.system = jobs.front()->question.system.get();
  config.ears = context.ears;
  config.keep = keep;
  config.rule = choose_rule(jobs, keep, reduce, tuning);

  LabelSet labels;
  if (keep != Keep::arcs) {
    for (const Job* job : jobs)
      config.goals |= plan.goals.emplace_back(labels.add_exact(ctl::negation(job->invariant)));
  } else if (config.rule != Rule::none) {
    complete_propositions(jobs, labels, config);
    if (labels.size() > kMaxLabels) {
      labels = {};
      config.rule = Rule::none;
      config.reduction = {};
    }
  }
  for (const Job* job : jobs) {
    std::vector<Labels>& premises = plan.premises.emplace_back();
    for (const Premise& premise : job->question.premises) {
      config.premise_labels |=
          premises.emplace_back(watchable(premise) ? labels.add_exact(premise.formula) : 0);
    }
  }
  config.reduction.visibility.ears = keep == Keep::arcs && std::ranges::any_of(jobs, &Job::minds_ears);
  config.bypass =
      keep == Keep::arcs && config.rule == Rule::chains &&
      (std::ranges::all_of(jobs, &Job::bypassable) || (tuning.bypass_joins && !tuning.heeds("branching")));
  plan.labels = labels.formulas();
  plan.labels.resize(std::min(labels.size(), kMaxLabels));
  // The off-line rule walks a stored graph forwards, which ranks cannot. The on-line one gives the same
  // verdicts.
  plan.offline =
      reduce == Reduce::paper_offline && config.rule != Rule::none && context.options.cluster == nullptr;
  return plan;
}

PropertyResult result_of(const Plan& plan, const Job& job, Verdict verdict, const Cost& cost,
                         const Options& options, bool bypassed) {
  PropertyResult result;
  result.verdict = verdict;
  result.cost = cost;
  result.reduction = rule_name(plan, bypassed);
  result.reason = rule_reason(plan, job, options, bypassed);
  const bool judged =
      plan.search.rule == Rule::chains && cost.states_expanded > 4 * options.tuning.guard_window;
  if (judged && cost.states_stored > cost.states_expanded / 10 * 9)
    result.reason += "; little could be skipped, so the reduction backed off";
  return result;
}

std::string rule_name(const Plan& plan, bool bypassed) {
  const std::string paper = plan.offline ? "paper, off-line" : "paper";
  switch (plan.search.rule) {
    case Rule::chains:
      if (bypassed) return "trace rule (chains and joins)";
      return plan.search.keep == Keep::arcs ? "branching rule (chains)" : "invariant rule (chains and joins)";
    case Rule::paper_trace:
      return "trace rule (" + paper + ")";
    case Rule::paper_branching:
      return "branching rule (" + paper + ")";
    default:
      return "none";
  }
}

std::string rule_reason(const Plan& plan, const Job& job, const Options& options, bool bypassed) {
  const Rule rule = plan.search.rule;
  std::string reason;
  if (options.reduce == Reduce::none) {
    reason = "--reduce none was asked for";
  } else if (rule == Rule::none) {
    reason = job.demands.obstacle.empty() ? "it shares the full graph with other properties"
                                          : "unreduced, because " + job.demands.obstacle;
  } else if (plan.search.keep != Keep::arcs) {
    reason = "while an invariant holds, every arc is invisible and none is kept";
    if (rule == Rule::chains && options.reduce != Reduce::automatic)
      reason += "; the paper's rule ran out of memory";
  } else if (rule == Rule::paper_trace || bypassed) {
    reason = job.linear ? "the formula depends on stuttering traces alone"
                        : "the formula depends on stuttering traces, and on what preserved states can reach";
  } else if (rule == Rule::chains) {
    reason = "the formula cannot tell the states of a forced invisible run apart";
  } else {
    reason = job.demands.linear && !job.linear ? "strong fairness" : "the formula";
    reason += " depends on where choices are made, so the branching condition was added to the paper's rule";
  }
  if (rule != Rule::none && !job.demands.anchors.empty()) {
    reason += job.demands.next_step ? "; the states that a next-step operator refers to are preserved"
                                    : "; the states that `in s` can name are preserved";
  }
  return job.question.note.empty() ? reason : reason + "; " + job.question.note;
}

}  // namespace lockstep
