#include "engine/symbolic/sat/engines.hpp"

#include <fmt/core.h>

#include "engine/logic/structure.hpp"
#include "engine/model/explain.hpp"
#include "engine/symbolic/questions.hpp"
#include "engine/symbolic/sat/ic3.hpp"
#include "engine/symbolic/sat/unrolling.hpp"
#include "engine/tuning.hpp"

namespace lockstep::symbolic {
namespace {

class SatEngine : public SymbolicEngine {
 protected:
  using SymbolicEngine::SymbolicEngine;

  // `path` is what `violation` asks for.
  static Answer settled_by(const Path& path, const Violation& violation, const Question& question,
                           std::string reason, RunContext& context) {
    const Halt& halt = context.supervisor.halt();
    if (plain_invariant(question)) return broken_invariant(question, path, std::move(reason), halt);
    Answer answer = with_verdict(violation.is_witness ? Verdict::holds : Verdict::fails, std::move(reason));
    leave_open(question, violation, answer);
    if (!question.wanted.evidence) return answer;
    Trace trace = question.system->describe(path, {}, halt);
    mark_events(trace, *question.model, *question.property, halt);
    answer.result.remark = name_broken_conjuncts(trace, *question.model, *question.property, halt);
    answer.result.trace = share(std::move(trace));
    return answer;
  }

  // These engines never see all states, so the portfolio has to ask again about what deserves a warning.
  static void leave_open(const Question& question, const Violation& violation, Answer& answer) {
    if (!question.wanted.findings) return;
    Findings& findings = answer.findings;
    if (answer.result.verdict == Verdict::holds)
      findings.idle_premises.assign(question.premises.size(), Finding::unchecked);
    if (violation.without_ears) findings.ears = Finding::suspected;
    if (!question.property->is_formula_of_paths() || (question.fairness.empty() && question.system->total()))
      return;
    findings.unfair_start = Finding::unchecked;
    findings.fair_path_unchecked = (answer.result.verdict == Verdict::holds) != violation.is_witness;
  }
};

class BmcEngine final : public SatEngine {
 public:
  explicit BmcEngine(std::span<const Question> questions)
      : SatEngine(EngineKind::bmc, questions,
                  [](const Question& question) { return plain_invariant(question) != nullptr; }) {}

 private:
  void work_on(Task& task) override {
    Supervisor& supervisor = task.context.supervisor;
    supervisor.begin_phase("unrolling");
    const Batch batch = task.open;
    GateSystem gates = gates_for(batch, supervisor.halt());
    std::vector<Violation> violations;
    Literals goals;
    std::map<std::size_t, std::size_t> numbers;  // by question
    for (const std::size_t index : batch) {
      numbers[index] = goals.size();
      const Violation& violation =
          violations.emplace_back(violation_of(questions_[index], gates, task.context));
      goals.push_back(violation.fair.empty() ? violation.bad : add_loop_detector(gates, violation));
    }

    Unrolling unrolling(gates, goals, supervisor.halt());
    for (unrolling.extend(); task.refresh();) {
      supervisor.halt().poll();
      supervisor.depth = unrolling.length() - 1;
      task.bytes.checker = supervisor.own_bytes = unrolling.bytes();
      task.context.yield();
      std::vector<std::size_t> wanted;
      for (const std::size_t index : task.open) wanted.push_back(numbers[index]);
      const std::optional<Stimulus> stimulus = unrolling.reach(wanted);
      if (!stimulus) {
        if (unrolling.length() == task.context.options.tuning.longest_unrolling)
          throw Halted(Limit::capacity, "no path of the greatest length that is tried settles it");
        unrolling.extend();
        continue;
      }
      const Simulation simulation(gates, *stimulus, violations, supervisor.halt());
      for (const std::size_t number : wanted) {
        const Question& question = questions_[batch[number]];
        if (const std::optional<Path> path = simulation.path_for(number, question.system->words()))
          task.answer(batch[number],
                      settled_by(*path, violations[number], question,
                                 "the solver found a path, after ruling out all shorter ones", task.context));
      }
      if (task.open.size() < wanted.size()) continue;
      simulation.report_fault();
      throw std::logic_error("the path of the unrolling settles nothing");
    }
  }
};

class Ic3Engine final : public SatEngine {
 public:
  explicit Ic3Engine(std::span<const Question> questions)
      : SatEngine(EngineKind::ic3, questions, [](const Question&) { return false; }) {}

 private:
  // What has been proved of one system. Its latches have the same literals in all its gates.
  struct Knowledge {
    bool faultless = false;
    std::vector<Cube> unreachable;
    std::optional<Findings> findings;
  };

  void work_on(Task& task) override {
    RunContext& context = task.context;
    context.supervisor.begin_phase("proving");
    const std::size_t index = task.open.front();
    const Question& question = questions_[index];
    Knowledge& known = knowledge_[question.system.get()];
    const GateSystem system = gates_for(task.open, context.supervisor.halt());
    GateSystem gates = system;
    const Violation violation = violation_of(question, gates, context);
    rule_out_faults(system, known, context);

    for (std::size_t rounds = 0;; rounds = 2 * rounds + 1) {
      std::optional<GateSystem> counting;
      if (!violation.fair.empty()) counting = gates;
      const Literal bad = counting ? add_round_counter(*counting, violation, rounds) : violation.bad;
      const auto outcome = search(counting ? *counting : gates, bad, violation,
                                  plain_invariant(question) != nullptr, known, context);
      if (const Invariant* const invariant = std::get_if<Invariant>(&outcome)) {
        std::string reason = fmt::format("an inductive invariant of {} clause{}, checked by a second solver",
                                         invariant->size(), invariant->size() == 1 ? "" : "s");
        if (counting)
          reason += fmt::format(", bounds the rounds of every path that might refute it by {}", rounds);
        Answer answer =
            with_verdict(violation.is_witness ? Verdict::fails : Verdict::holds, std::move(reason));
        if (question.wanted.findings && !known.findings)
          known.findings = look_at_start(system, question, context);
        answer.findings = known.findings.value_or(Findings{});
        answer.findings.all_states_searched = true;
        leave_open(question, violation, answer);
        return task.answer(index, std::move(answer));
      }
      const Simulation simulation(gates, std::get<Stimulus>(outcome), {&violation, 1},
                                  context.supervisor.halt());
      if (const std::optional<Path> path = simulation.path_for(0, question.system->words()))
        return task.answer(index, settled_by(*path, violation, question,
                                             "IC3 found a path, which need not be the shortest", context));
      if (!counting) throw std::logic_error("the path of IC3 settles nothing");
      context.options.tuning.took("more rounds");
    }
  }

  // The first bad state of a path is reached by real steps, so it does no harm to waive the constraints
  // there. An invariant of the system alone, under its own constraints or weaker ones, serves later problems
  // too.
  static std::variant<Invariant, Stimulus> search(GateSystem& gates, Literal bad, const Violation& violation,
                                                  bool of_system, Knowledge& known, RunContext& context) {
    Literals constraints = gates.step;
    if (violation.bad_without_step) constraints = {gates.logic.either(all_of(gates.logic, gates.step), bad)};
    const SafetyProblem problem{gates, constraints, bad, known.unreachable};
    if (!known.unreachable.empty()) context.options.tuning.took("shared lemmas");
    std::variant<Invariant, Stimulus> outcome = run_ic3(problem, context);
    if (const Invariant* const invariant = std::get_if<Invariant>(&outcome)) {
      if (!proves(*invariant, problem, context.supervisor.halt()))
        throw std::logic_error("an invariant of IC3 does not pass its check");
      if (of_system && known.unreachable.size() < threshold::kMostSharedLemmas)
        known.unreachable.insert(known.unreachable.end(), invariant->begin(), invariant->end());
    }
    return outcome;
  }

  static void rule_out_faults(const GateSystem& system, Knowledge& known, RunContext& context) {
    if (known.faultless || system.faults.empty()) return;
    GateSystem gates = system;
    const Violation fault = faulty_step(gates);
    const auto outcome = search(gates, fault.bad, fault, true, known, context);
    if (const Stimulus* const stimulus = std::get_if<Stimulus>(&outcome)) {
      Simulation(gates, *stimulus, {}, context.supervisor.halt()).report_fault();
      throw std::logic_error("the path of IC3 has no fault");
    }
    known.faultless = true;
  }

  // A proof is easy if there is no initial state, or if the constraints soon end every path.
  static Findings look_at_start(const GateSystem& gates, const Question& question,
                                const RunContext& context) {
    const Halt& halt = context.supervisor.halt();
    const bool drops_ears = context.ears == Ears::drop && !gates.hides_motion;
    Findings findings;
    Unrolling unrolling(gates, {}, halt);
    Stimulus longest;
    ClauseSolver::Answer answer = ClauseSolver::Answer::possible;
    for (const std::size_t most = question.system->total() ? 1 : threshold::kStepsBeforeDeadlock;
         unrolling.length() < most && answer == ClauseSolver::Answer::possible;) {
      unrolling.extend();
      answer = unrolling.any_path(longest, threshold::kConflictsBeforeDeadlock);
    }
    if (answer != ClauseSolver::Answer::impossible) return findings;
    (longest.inputs.empty() ? findings.no_initial_state : findings.deadlock) = true;
    if (findings.deadlock) {
      const Path path = Simulation(gates, longest, {}, halt)
                            .first_states(longest.inputs.size(), gates.latches.size(),
                                          question.system->words(), drops_ears);
      findings.deadlock_state = share(question.system->describe(path, {}, halt));
    }
    return findings;
  }

  std::map<const TransitionSystem*, Knowledge> knowledge_;
};

}  // namespace

std::unique_ptr<Engine> make_bmc_engine(std::span<const Question> questions) {
  return std::make_unique<BmcEngine>(questions);
}
std::unique_ptr<Engine> make_ic3_engine(std::span<const Question> questions) {
  return std::make_unique<Ic3Engine>(questions);
}

}  // namespace lockstep::symbolic
