#include "engine/verify.hpp"

#include <fmt/format.h>

#include "engine/task/docket.hpp"
#include "engine/task/grouping.hpp"

namespace lockstep {
namespace {

std::map<std::string, std::string> identity_of(const char* command, const Model& model,
                                               const Session& session) {
  return {{"the command", command},
          {"model", fmt::format("{:016x}", model.fingerprint)},
          {"--ears", session.ears == Ears::drop ? "drop" : "keep"}};
}

bool ends_the_run(const Supervisor& supervisor) {
  return supervisor.halt().raised() == Limit::time || supervisor.halt().raised() == Limit::interrupt;
}

class Verification {
 public:
  Verification(const Model& model, std::span<const Property> properties, const Options& options,
               Ledger& ledger)
      : model_(model),
        properties_(properties),
        session_(options, model.default_ears),
        ledger_(ledger),
        journal_(options, identity(), ledger),
        docket_{session_, ledger, journal_} {}

  void run() {
    journal_.record();
    put_questions();
    const Reduce reduce = session_.options.reduce;
    for (Group group; !(group = next_group(jobs_, ledger_, reduce)).jobs.empty();) {
      begin(group.jobs);
      const bool share =
          group.invariants ? watch_invariants(docket_, group.jobs) : check_on_graph(docket_, group.jobs);
      const Job& first = *group.jobs.front();
      for (const Job& job : jobs_) {
        if (share && reduce == Reduce::automatic && job.question.system == first.question.system)
          docket_.entry(job).shares = true;
      }
      trace_deadlock(first);
      // After a limit, the checkpoint of the unfinished search is worth more than the ledger.
      const auto undecided = [&](const Job* job) {
        return docket_.entry(*job).settled && docket_.entry(*job).result.verdict == Verdict::unknown;
      };
      if (std::none_of(group.jobs.begin(), group.jobs.end(), undecided) && !ends_the_run(session_.supervisor))
        journal_.record();
    }
  }

 private:
  [[nodiscard]] std::map<std::string, std::string> identity() const {
    constexpr std::array kReduceNames{"auto", "none", "paper", "paper-offline"};
    std::map<std::string, std::string> identity = identity_of("check", model_, session_);
    identity["--reduce"] = kReduceNames.at(static_cast<std::size_t>(session_.options.reduce));
    identity["--fairness"] = session_.options.fairness == Fairness::strong ? "strong" : "none";
    std::string& names = identity["the list of properties"];
    for (const Property& property : properties_) names += (names.empty() ? "" : ", ") + property.name;
    return identity;
  }

  void put_questions() {
    const bool slice = session_.options.reduce != Reduce::none;
    const Halt& halt = session_.supervisor.halt();
    jobs_.reserve(properties_.size());
    for (std::size_t i = 0; i < properties_.size(); ++i) {
      Ledger::Entry& entry = ledger_.entries[i];
      if (entry.settled) continue;
      const Property& property = properties_[i];
      std::optional<Halted> halted = Halted(Limit::capacity, property.obstacle);
      if (property.kind != Property::Kind::unsupported) {
        halted = within_limits([&] {
          halt.poll();
          jobs_.emplace_back(i, property, model_.question(property, session_.ears, slice, halt),
                             session_.options.fairness);
        });
      }
      if (!halted) continue;
      entry.result.reason = halted->what();
      entry.settled = true;
    }
  }

  void begin(const Jobs& jobs) {
    std::string task = jobs.front()->property.name;
    if (jobs.size() > 1) task += fmt::format(" and {} more", jobs.size() - 1);
    trim_heap();
    session_.supervisor.begin_task(std::move(task));
    session_.supervisor.halt().poll();
  }

  // Called after each search; the first to meet a deadlock has added the warning.
  void trace_deadlock(const Job& job) {
    const auto warning = std::find_if(ledger_.warnings.begin(), ledger_.warnings.end(),
                                      [](const Warning& each) { return each.kind == "deadlock"; });
    if (warning == ledger_.warnings.end() || warning->trace || std::exchange(deadlock_sought_, true)) return;
    Plan plan;
    plan.system = job.question.system.get();
    plan.mission = {plan.system,
                    nullptr,
                    session_.ears,
                    Keep::parents,
                    session_.options.reduce == Reduce::none ? Rule::none : Rule::chains,
                    {}};
    plan.mission.seek_deadlock = true;
    Cost cost;
    within_limits([&] {
      Exploration exploration(session_, plan, cost);
      if (exploration.run() != Search::Outcome::goal) return;
      warning->trace =
          plan.system->describe(exploration.search().path_to_deadlock(), nullptr, session_.supervisor.halt());
    });
    docket_.charge({}, cost);
  }

  const Model& model_;
  std::span<const Property> properties_;
  Session session_;
  Ledger& ledger_;
  Journal journal_;
  Docket docket_;
  std::vector<Job> jobs_;
  bool deadlock_sought_ = false;
};

}  // namespace

CheckResult check(const Model& model, std::span<const Property> asked, const Options& options) {
  std::vector<Property> properties(asked.begin(), asked.end());
  for (Property& property : properties) {  // a search can watch only for propositions
    std::erase_if(property.premises, [](const Premise& premise) {
      return !premise.formula->propositional || premise.scope == Premise::Scope::initial;
    });
  }
  Ledger ledger;
  for (const Property& property : properties) {
    PropertyResult& result = ledger.entries.emplace_back().result;
    result.name = property.name;
    result.line = property.line;
    result.formula = property.text;
    result.reduction = "none";
  }
  ledger.warnings = model.warnings;

  const std::optional<Halted> halted =
      within_limits([&] { Verification(model, properties, options, ledger).run(); });

  CheckResult result{{}, std::move(ledger.warnings), ledger.bytes};
  for (Ledger::Entry& entry : ledger.entries) {
    if (!entry.settled && halted) {
      entry.result.verdict = Verdict::unknown;
      entry.result.reason = halted->what();
    }
    result.properties.push_back(std::move(entry.result));
  }
  return result;
}

ExploreResult explore(const Model& model, const Options& options) {
  ExploreResult result;
  const std::optional<Halted> halted = within_limits([&] {
    Session session(options, model.default_ears);
    Ledger ledger;
    Journal journal(options, identity_of("explore", model, session), ledger);
    journal.record();
    result.bytes = ledger.bytes;
    std::size_t walks = 0;
    const auto walk = [&](const TransitionSystem& system) {
      if (++walks <= ledger.walks.size()) return ledger.walks[walks - 1];
      Plan plan;
      plan.system = &system;
      plan.mission = {&system, nullptr, session.ears, Keep::states, Rule::none, {}};
      Cost cost;
      Exploration exploration(session, plan, cost);
      const std::optional<Halted> stopped =
          within_limits([&] { exploration.run(&journal, Docket::search_name({}, plan)); });
      if (stopped) result.reason = stopped->what();
      result.bytes = exploration.workspace().peaks();
      if (!exploration.started()) return Census{};
      const Tally& tally = exploration.search().tally();
      const Census census{!stopped,       tally.stored,   tally.arcs, exploration.search().depth(),
                          tally.terminal, tally.deadlocks};
      if (!stopped) {
        ledger.walks.push_back(census);
        ledger.bytes = result.bytes;
        within_limits([&] { journal.record(); });  // the count stands without it
      }
      return census;
    };
    result.census = model.census(walk, session.ears, session.supervisor.halt());
  });
  if (halted) result.reason = halted->what();
  return result;
}

}  // namespace lockstep
