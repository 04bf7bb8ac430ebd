// Properties that need the graph: one search, then the checker and the evidence for each.
#include <fmt/format.h>

#include "engine/check/endless.hpp"
#include "engine/check/evidence.hpp"
#include "engine/task/docket.hpp"

namespace lockstep {
namespace {

// Jobs with the same fairness constraints, labelled together.
class Hearing {
 public:
  Hearing(const Docket& docket, const Plan& plan, Exploration& exploration, const Jobs& jobs)
      : docket_(docket),
        plan_(plan),
        exploration_(exploration),
        graph_(exploration.graph()),
        labelling_(graph_, *plan.system, formulas_of(jobs)),
        fair_(graph_, constraints(*jobs.front()), docket.session.options.fairness == Fairness::strong,
              plan.system->total()) {}

  void decide(const Job& job, const Cost& cost) {
    Checker checker(graph_, labelling_, fair_);
    const BitSet fair_starts = graph_.initial() & fair_.starts();
    const BitSet& starts = job.question.fair_starts_only ? fair_starts : graph_.initial();
    if (fair_starts.empty() && job.property.kind == Property::Kind::ctl) docket_.warn_of_no_fair_path();

    const BitSet failing = starts - *checker.states(job.formula, &starts);
    const bool holds = failing.empty();
    exploration_.update_cost();
    docket_.settle(job, holds ? Verdict::holds : Verdict::fails, plan_, cost);
    if (starts.empty()) return;

    const StateId start = (holds ? starts : failing).next();
    PropertyResult& result = docket_.entry(job).result;
    if (const auto evidence = find_evidence(graph_, labelling_, fair_, checker, job.formula, start, holds)) {
      present(*evidence, result);
    } else if (!holds && job.question.fair_starts_only) {
      result.remark = "it fails at the initial state " + state_text(Graph::Reader(graph_).state(start));
    }
  }

 private:
  static std::vector<Formula> formulas_of(const Jobs& jobs) {
    std::vector<Formula> formulas = jobs.front()->question.fairness;
    for (const Job* job : jobs) formulas.push_back(job->formula);
    return formulas;
  }

  std::vector<BitSet> constraints(const Job& job) {
    std::vector<BitSet> sets;
    for (const Formula& constraint : job.question.fairness) sets.push_back(labelling_.states(constraint));
    return sets;
  }

  [[nodiscard]] std::string state_text(const State& state) const {
    const Trace alone = plan_.system->describe({state, {}}, nullptr, graph_.workspace().halt);
    std::vector<std::string> parts;
    for (std::size_t i = 0; i < alone.variables.size(); ++i) {
      parts.push_back(alone.variables[i] + " = " + alone[alone.steps[0].values[i]]);
    }
    return fmt::format("{}", fmt::join(parts, ", "));
  }

  [[nodiscard]] std::string name_pick(const State& state, const Path& path) const {
    for (std::size_t at = 0; at < path.states.size(); at += state.size()) {
      if (same_state(&path.states[at], state.data(), state.size()))
        return fmt::format("the quantifier picks the state at step {} ({})", at / state.size(),
                           state_text(state));
    }
    return fmt::format("the quantifier picks a state that this path does not pass ({})", state_text(state));
  }

  void present(const Evidence& evidence, PropertyResult& result) {
    Workspace& workspace = graph_.workspace();
    Graph::Reader reader(graph_);
    Path reduced{{}, evidence.loop};
    for (const StateId id : evidence.states) {
      const State state = reader.state(id);
      reduced.states.insert(reduced.states.end(), state.begin(), state.end());
    }
    Path path = exploration_.search().restore(reduced);
    const bool open_end =
        evidence.ends_in_bottom &&
        !close_with_tour(path, *exploration_.stepper(), workspace.meter(Purpose::scratch), workspace.halt);
    Trace trace = plan_.system->describe(path, nullptr, workspace.halt);
    std::vector<std::string> remarks;
    for (const StateId id : evidence.picked) remarks.push_back(name_pick(reader.state(id), path));
    remarks.erase(std::unique(remarks.begin(), remarks.end()), remarks.end());
    if (open_end)
      remarks.emplace_back(
          "from its last state the path goes on for ever over all reachable arcs, too many to list");
    result.remark = fmt::format("{}", fmt::join(remarks, "; "));
    result.trace = std::move(trace);
  }

  const Docket& docket_;
  const Plan& plan_;
  Exploration& exploration_;
  Graph& graph_;
  Labelling labelling_;
  FairPaths fair_;
};

// The first jobs of `rest` that can be heard together without many sets of labels in memory.
Jobs next_hearing(std::span<const Job* const> rest) {
  constexpr std::size_t kMostLabels = 16;
  LabelSet labels;
  const auto fairness_of = [&](const Job* job) {
    std::vector<std::size_t> identities;
    for (const Formula& constraint : job->question.fairness)
      identities.push_back(labels.identify(constraint));
    return identities;
  };
  Jobs jobs;
  for (; !rest.empty(); rest = rest.subspan(1)) {
    for (const Formula& label : rest.front()->labels) labels.add(label);
    if (!jobs.empty() &&
        (labels.size() > kMostLabels || fairness_of(rest.front()) != fairness_of(jobs.front())))
      break;
    jobs.push_back(rest.front());
  }
  return jobs;
}

}  // namespace

bool check_on_graph(const Docket& docket, const Jobs& jobs) {
  const Options& options = docket.session.options;
  const Plan plan = make_plan(jobs, Keep::arcs, docket.session.ears, options.reduce, options.tuning);
  std::span<const Job* const> rest = jobs;  // not yet heard
  Cost cost;
  bool share = false;
  const std::optional<Halted> halted = within_limits([&] {
    Exploration exploration(docket.session, plan, cost);
    exploration.run(&docket.journal, Docket::search_name(jobs, plan));
    share = plan.mission.rule == Rule::chains && better_shared(exploration.search().tally(), *plan.system);
    docket.review(jobs, plan, exploration);
    exploration.graph();
    docket.session.supervisor.begin_phase("checking");
    while (!rest.empty()) {
      const Jobs together = next_hearing(rest);
      Hearing hearing(docket, plan, exploration, together);
      for (const Job* job : together) {
        const std::optional<Halted> stopped = within_limits([&] { hearing.decide(*job, cost); });
        exploration.update_cost();
        if (stopped) docket.abandon({job}, plan, cost, *stopped);
        rest = rest.subspan(1);
      }
    }
  });
  if (halted) docket.abandon({rest.begin(), rest.end()}, plan, cost, *halted);
  docket.charge(jobs, cost);
  return share;
}

}  // namespace lockstep
