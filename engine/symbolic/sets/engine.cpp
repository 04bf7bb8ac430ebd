#include "engine/symbolic/sets/engine.hpp"

#include <fmt/core.h>

#include "engine/symbolic/questions.hpp"
#include "engine/symbolic/sets/decision.hpp"

namespace lockstep::symbolic {
namespace {

// Three digits, from a million on.
std::string roughly(const Natural& count) {
  const std::string digits = count.decimal();
  return digits.size() <= 6 ? digits
                            : fmt::format("{}.{}e{}", digits[0], digits.substr(1, 2), digits.size() - 1);
}

// One question cannot be put aside for another, so those that need fewer fixpoints go first.
int difficulty(const Question& question) {
  const Formula formula = path_formula(question);
  if (plain_invariant(question) || ctl::invariant_of(formula)) return 0;
  return formula->linear || ctl::contains(formula, Op::exists) ? 3
         : ctl::contains(formula, Op::globally)                ? 2
                                                               : 1;
}

class BddEngine final : public SymbolicEngine {
 public:
  explicit BddEngine(std::span<const Question> questions)
      : SymbolicEngine(EngineKind::bdd, questions, [](const Question&) { return true; }) {}

 private:
  void work_on(Task& task) override {
    Workspace workspace(task.context);
    workspace.supervisor.begin_phase("exploring");
    Encoding encoding(gates_for(task.open, workspace.halt), questions_[task.open.front()].system->words(),
                      workspace);
    StateGraph graph(encoding);
    if (watch_invariants(graph, task)) {
      workspace.supervisor.begin_phase("checking");
      decide_rest(graph, task);
    }
    if (encoding.manager().reorderings() != 0) workspace.tuning.took("reordering");
    task.bytes = workspace.peaks();
  }

  // Returns whether all reachable states are known, and some question is still open.
  bool watch_invariants(StateGraph& graph, Task& task) {
    std::map<std::size_t, Bdd> broken;
    for (const std::size_t index : task.open) {
      const Formula invariant = plain_invariant(questions_[index]);
      if (invariant && !(questions_[index].wanted.initial_states && path_formula(questions_[index])))
        broken[index] = !graph.encoding().states_of(invariant);
    }
    const auto visit = [&](const Bdd& level) {
      task.refresh();
      for (const std::size_t index : Batch(task.open)) {
        const auto bad = broken.find(index);
        if (bad == broken.end() || !level.meets(bad->second)) continue;
        const Path path = path_of(graph.path(graph.initial(), graph.reached(), level & bad->second));
        const std::string reason =
            fmt::format("a set of reachable states at depth {} breaks it", graph.depth());
        task.answer(index, broken_invariant(questions_[index], path, reason, task.context.supervisor.halt()));
        broken.erase(bad);
      }
      return !task.open.empty();
    };
    return graph.explore(visit);
  }

  // The manager survives no limit but that on the states of a quantifier, which comes between operations.
  void decide_rest(StateGraph& graph, Task& task) {
    const std::string reason =
        fmt::format("fixpoints over sets of its {} reachable states", roughly(graph.count(graph.reached())));
    Decider decider(graph);
    std::ranges::stable_sort(task.open, {}, [&](std::size_t index) { return difficulty(questions_[index]); });
    while (task.refresh()) {
      const std::size_t index = task.open.front();
      const Question& question = questions_[index];
      Answer answer = with_verdict(Verdict::unknown, reason);
      const std::optional<Halted> halted = within_limits([&] { decider.decide(question, answer); });
      if (halted) {
        answer.end_at(*halted, answer.result.verdict == Verdict::holds ? question.premises.size() : 0);
        answer.limit = halted->limit();
        if (answer.result.verdict == Verdict::unknown) answer.result.reason = halted->what();
      }
      task.answer(index, std::move(answer));
      if (halted && halted->limit() != Limit::capacity) throw Halted(*halted);
    }
  }
};

}  // namespace

std::unique_ptr<Engine> make_bdd_engine(std::span<const Question> questions) {
  return std::make_unique<BddEngine>(questions);
}

ExploreResult count_with_bdds(const TransitionSystem& system, RunContext& context) {
  ExploreResult result;
  result.engine = EngineKind::bdd;
  Workspace workspace(context);
  const std::optional<Halted> halted = within_limits([&] {
    workspace.supervisor.begin_phase("exploring");
    Encoding encoding(system.gates({}, workspace.halt), system.words(), workspace);
    StateGraph graph(encoding);
    graph.explore([&](const Bdd& /*level*/) {
      result.graph_size.depth = graph.depth();
      return true;
    });
    const Natural states = graph.count(graph.reached());
    result.graph_size.states = states.saturated();
    const ExactSize exact{states, graph.count_arcs(context.ears), graph.count(graph.terminal_states()),
                          graph.count(graph.deadlocks())};
    result.graph_size = {true,          exact.states.saturated(),          exact.arcs.saturated(),
                         graph.depth(), exact.terminal_states.saturated(), exact.deadlocks.saturated()};
    result.exact = exact;
  });
  if (halted) std::tie(result.reason, result.limit) = std::pair(halted->what(), halted->limit());
  result.bytes = workspace.peaks();
  return result;
}

}  // namespace lockstep::symbolic
