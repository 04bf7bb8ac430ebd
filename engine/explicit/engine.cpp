#include "engine/explicit/engine.hpp"

#include "engine/explicit/grouping.hpp"
#include "engine/explicit/task.hpp"
#include "engine/run/cluster.hpp"

namespace lockstep {
namespace {

class ExplicitEngine final : public Engine {
 public:
  ExplicitEngine(std::span<const Question> questions, const RunContext& context) : jobs_(questions.size()) {
    const bool may_walk = std::ranges::count_if(questions, is_fair_invariant) <= threshold::kWalkedInvariants;
    Jobs all;
    for (std::size_t i = 0; i < questions.size(); ++i) {
      context.supervisor.halt().poll();
      if (questions[i].system) all.push_back(&jobs_[i].emplace(i, questions[i], context, may_walk));
    }
    grouping_.emplace(all, context.options.reduce);
  }

  [[nodiscard]] Batch order() const override {
    Batch all;
    std::vector<bool> listed(jobs_.size());
    for (const bool invariants : {true, false}) {
      for (const std::optional<Job>& job : jobs_) {
        if (!job || (job->invariant != nullptr) != invariants) continue;
        for (const std::size_t index : {grouping_->leader_of(*job), job->index}) {
          if (!listed[index]) all.push_back(index);
          listed[index] = true;
        }
      }
    }
    return all;
  }

  [[nodiscard]] const Batch& companions(std::size_t question) const override {
    return grouping_->group_of(*jobs_[question]);
  }

  [[nodiscard]] Batch subsumed(std::size_t question) const override {
    return grouping_->subsumed_by(*jobs_[question]);
  }

  Bytes decide(const Batch& batch, RunContext& context, const AnswerSink& sink) override {
    Jobs jobs;
    for (const std::size_t index : batch) jobs.push_back(&*jobs_[index]);
    const TransitionSystem& system = *jobs.front()->question.system;
    if (Cluster* const cluster = context.options.cluster) {
      for (const Job* job : jobs) cluster->note(job->question.property->name);
    }

    // A saved search goes on as it began, even if that was a second attempt.
    const SearchKey* saved = context.checkpoint != nullptr ? context.checkpoint->saved_search() : nullptr;
    if (saved != nullptr && saved->properties != batch) saved = nullptr;
    const Reduce reduce = context.options.reduce;
    const bool saved_graph = saved != nullptr && saved->keeps_arcs && reduce != Reduce::paper_offline;
    const bool saved_chains = saved != nullptr && saved->rule == static_cast<std::uint64_t>(Rule::chains);

    Bytes bytes;
    const auto note = [&](TaskOutcome outcome) {
      bytes.raise_to(outcome.bytes);
      if (outcome.better_shared && reduce == Reduce::automatic) grouping_->share_graphs(system);
      return std::move(outcome.need_graph);
    };
    if (!saved_graph && std::ranges::all_of(jobs, [](const Job* job) { return job->invariant != nullptr; }))
      jobs = note(watch_invariants(jobs, saved_chains ? Reduce::automatic : reduce, context, sink));
    if (!jobs.empty()) {
      context.supervisor.forget_shortage();
      note(check_on_graph(jobs, context, sink));
    }
    return bytes;
  }

  SharedTrace path_to(SpecialState special, std::size_t question, RunContext& context) override {
    Plan plan;
    plan.system = jobs_[question]->question.system.get();
    const Rule rule = context.options.reduce == Reduce::none ? Rule::none : Rule::chains;
    plan.search = {plan.system, nullptr, context.ears, Keep::parents, rule, {}};
    plan.search.sought = special;
    plan.search.reduction.visibility.ears = special == SpecialState::ear;
    Cost cost;
    Exploration exploration(context, plan, cost);
    if (exploration.run() != Search::Outcome::goal) return nullptr;
    return share(
        plan.system->describe(exploration.search().path_to_special(), {}, context.supervisor.halt()));
  }

 private:
  std::vector<std::optional<Job>> jobs_;  // by question
  std::optional<Grouping> grouping_;
};

}  // namespace

std::unique_ptr<Engine> make_explicit_engine(std::span<const Question> questions, const RunContext& context) {
  return std::make_unique<ExplicitEngine>(questions, context);
}

void require_distributable(const Question& question, const Options& options) {
  const Property& property = *question.property;
  const char* obstacle = nullptr;
  if (property.is_delay()) {
    obstacle = "COMPUTE";
  } else if (property.kind == Property::Kind::ltl && options.fairness == Fairness::strong) {
    obstacle = "LTL under strong fairness";
  } else if (question.formula && needs_one_process(question.formula)) {
    obstacle = "a formula with state variables or `EX[a]`";
  }
  if (obstacle != nullptr)
    throw Halted(Limit::capacity,
                 std::string(obstacle) + " cannot be decided on several ranks; use one process");
}

ExploreResult count_explicitly(const TransitionSystem& system, RunContext& context) {
  Plan plan;
  plan.system = &system;
  plan.search = {&system, nullptr, context.ears, Keep::states, Rule::none, {}};
  Cost cost;
  Exploration exploration(context, plan, cost);
  const std::optional<Halted> halted = within_limits(context.options, [&] { exploration.run_saved({}); });

  ExploreResult result{{},
                       halted ? halted->what() : "",
                       exploration.workspace().peaks(),
                       halted ? halted->limit() : Limit::none};
  if (!exploration.started()) return result;
  const SearchStatistics& statistics = exploration.search().statistics();
  result.graph_size = {!halted,
                       statistics.stored,
                       statistics.arcs,
                       exploration.search().depth(),
                       statistics.terminal,
                       statistics.deadlocks};
  return result;
}

}  // namespace lockstep
