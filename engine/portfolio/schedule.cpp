#include "engine/portfolio/schedule.hpp"

#include <numeric>

#include "engine/explicit/engine.hpp"

namespace lockstep {

Schedule::Schedule(const Model& model, std::span<const Property> properties, const Batch& open,
                   const Asking& asking, RunContext& context, const AnswerSink& sink) {
  constexpr std::size_t kBytesPerQuestion = 1200;  // with the engine's plan for it, and its findings
  const Halt& halt = context.supervisor.halt();
  halt.require_room(properties.size() * kBytesPerQuestion);
  questions_.resize(properties.size());
  open_.resize(properties.size());
  for (const std::size_t index : open) {
    const Property& property = properties[index];
    std::optional<Halted> halted = Halted(Limit::capacity, property.obstacle);
    if (property.kind != Property::Kind::unsupported) {
      halted = within_limits([&] {
        halt.poll();
        Question question = model.question(property, context.ears, asking.slicing, halt);
        question.model = &model;
        question.property = &property;
        question.wanted = asking.wanted;
        if (asking.wanted.findings && property.kind == Property::Kind::ctl)
          question.initial_states = model.count_initial_states(halt);
        questions_[index] = std::move(question);
        open_[index] = true;
      });
    }
    if (!halted) continue;
    Answer refusal;
    refusal.result.reduction = "none";
    refusal.result.reason = halted->what();
    sink(index, std::move(refusal));
  }
  engine_ = make_explicit_engine(questions_, context);
  order_ = engine_->order();
}

Batch Schedule::batch_of(std::size_t index) const {
  Batch batch = engine_->companions(index);
  std::erase_if(batch, [&](std::size_t member) { return !open_[member]; });
  return batch;
}

Batch Schedule::next() {
  while (done_ < order_.size() && !open_[order_[done_]]) ++done_;
  return done_ < order_.size() ? batch_of(order_[done_]) : Batch();
}

std::vector<Batch> Schedule::waiting(const Batch& running) const {
  std::vector<bool> left = open_;
  for (const std::size_t index : running) left[index] = false;
  std::vector<Batch> batches;
  for (const std::size_t index : std::span(order_).subspan(done_)) {
    if (!left[index]) continue;
    Batch& batch = batches.emplace_back(batch_of(index));
    std::erase_if(batch, [&](std::size_t member) { return !left[member]; });
    for (const std::size_t member : batch) left[member] = false;
  }
  return batches;
}

std::vector<Answer> decide_aside(const Model& model, std::span<const Property> properties,
                                 const Asking& asking, const Options& options, std::uint64_t most_work) {
  std::vector<Answer> answers(properties.size());
  if (properties.empty()) return answers;
  within_limits([&] {
    RunContext context(options, model.default_ears);
    context.most_work = most_work;
    Batch all(properties.size());
    std::iota(all.begin(), all.end(), 0);
    const AnswerSink keep = [&](std::size_t index, Answer answer) { answers[index] = std::move(answer); };
    Schedule schedule(model, properties, all, asking, context, keep);
    for (Batch batch; !context.supervisor.stopping() && !(batch = schedule.next()).empty();) {
      context.supervisor.forget_shortage();
      schedule.engine().decide(batch, context, keep);
      for (const std::size_t index : batch) schedule.close(index);
    }
  });
  return answers;
}

}  // namespace lockstep
