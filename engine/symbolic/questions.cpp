#include "engine/symbolic/questions.hpp"

#include "engine/model/explain.hpp"

namespace lockstep::symbolic {

Formula plain_invariant(const Question& question) {
  const Formula formula = path_formula(question);
  if (!formula) return question.formula;
  return question.fairness.empty() && question.system->total() ? ctl::invariant_of(formula) : nullptr;
}

Answer with_verdict(Verdict verdict, std::string reason) {
  Answer answer;
  answer.result.verdict = verdict;
  answer.result.reason = std::move(reason);
  return answer;
}

SymbolicEngine::SymbolicEngine(EngineKind kind, std::span<const Question> questions,
                               const std::function<bool(const Question&)>& shares)
    : questions_(questions), kind_(kind), batch_of_(questions.size()) {
  std::map<const TransitionSystem*, std::size_t> shared;
  for (std::size_t i = 0; i < questions.size(); ++i) {
    if (!questions[i].system) continue;
    order_.push_back(i);
    batch_of_[i] = shares(questions[i])
                       ? shared.try_emplace(questions[i].system.get(), batches_.size()).first->second
                       : batches_.size();
    batches_.resize(std::max(batches_.size(), batch_of_[i] + 1));
    batches_[batch_of_[i]].push_back(i);
  }
  std::ranges::stable_sort(order_, {}, [&](std::size_t i) {
    return std::pair(!plain_invariant(questions[i]), questions[i].system->bits());
  });
}

bool SymbolicEngine::Task::refresh() {
  if (context.is_wanted) std::erase_if(open, std::not_fn(context.is_wanted));
  return !open.empty();
}

Bytes SymbolicEngine::decide(const Batch& batch, RunContext& context, const AnswerSink& sink) {
  const auto start = RunContext::Clock::now();
  Task task{context, batch, nullptr};
  task.answer = [&](std::size_t index, Answer answer) {
    const Question& question = questions_[index];
    PropertyResult& result = answer.result;
    if (result.trace) {
      // An ear can break an invariant about steps.
      const Ears ears = question.property->reads_next ? Ears::keep : question.property->ears_in(context.ears);
      if (const auto flaw = question.model->reject(*result.trace, ears, context.supervisor.halt()))
        throw std::logic_error("a trace of a symbolic engine is no path of the model: " + *flaw);
    }
    result.engine = kind_;
    result.reduction = "none";
    if (result.verdict != Verdict::unknown && !question.note.empty()) result.reason += "; " + question.note;
    result.cost.seconds = std::chrono::duration<double>(RunContext::Clock::now() - start).count();
    std::erase(task.open, index);
    sink(index, std::move(answer));
  };
  const std::optional<Halted> halted = within_limits([&] { work_on(task); });
  context.supervisor.own_bytes = 0;
  if (!halted) return task.bytes;
  Answer given_up = with_verdict(Verdict::unknown, halted->what());
  if (halted->limit() == Limit::capacity && context.options.engine != EngineChoice::automatic)
    given_up.result.reason += "; try --engine auto";
  given_up.cut_short = true;
  given_up.limit = halted->limit();
  for (const std::size_t index : std::exchange(task.open, {})) task.answer(index, given_up);
  return task.bytes;
}

GateSystem SymbolicEngine::gates_for(const Batch& batch, const Halt& halt) const {
  std::vector<Formula> formulas;
  for (const std::size_t index : batch)
    std::ranges::copy(formulas_of(questions_[index]), std::back_inserter(formulas));
  return questions_[batch.front()].system->gates(atoms_of(formulas), halt);
}

Answer SymbolicEngine::broken_invariant(const Question& question, const Path& path, std::string reason,
                                        const Halt& halt) {
  Answer answer = with_verdict(Verdict::fails, std::move(reason));
  if (!question.wanted.evidence) return answer;
  const Property& property = *question.property;
  Trace trace = question.system->describe(path, {plain_invariant(question), property.reads_next}, halt);
  mark_events(trace, *question.model, property, halt);
  answer.result.remark = name_broken_conjuncts(trace, *question.model, property, halt);
  answer.result.trace = share(std::move(trace));
  return answer;
}

}  // namespace lockstep::symbolic
