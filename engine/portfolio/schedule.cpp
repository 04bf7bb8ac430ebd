#include "engine/portfolio/schedule.hpp"

#include <map>
#include <numeric>

#include "engine/explicit/engine.hpp"
#include "engine/run/checkpoint.hpp"
#include "engine/tuning.hpp"

namespace lockstep {
namespace {

// A saved search of the whole network goes on there.
bool may_reduce_network(const Question& question, std::size_t index, const RunContext& context) {
  const SearchKey* const saved = context.checkpoint != nullptr ? context.checkpoint->saved_search() : nullptr;
  if (saved != nullptr && saved->variant == 0 && std::ranges::binary_search(saved->properties, index))
    return false;
  return question.system->bits() > context.options.tuning.small_network_bits;
}

void reduce_network(const Model& model, Question& question, const RunContext& context) {
  const Tuning& tuning = context.options.tuning;
  const bool strong =
      context.options.fairness == Fairness::strong && tuning.heeds("network under strong fairness");
  model.reduce_network(question, tuning.heeds("network with ears") ? context.ears : Ears::keep, strong,
                       context.supervisor.halt());
}

}  // namespace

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
        if (asking.slicing != Slicing::none && may_reduce_network(question, index, context))
          reduce_network(model, question, context);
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
  share_networks(context.options.tuning);
  engine_ = make_explicit_engine(questions_, context);
  order_ = engine_->order();
}

// A network with few bits less may have as many states, as when an observer is left out. So its invariants
// join those of a finer one.
void Schedule::share_networks(const Tuning& tuning) {
  std::vector<Question*> invariants;
  std::vector<Question> kinds;  // the first invariant on each system
  for (Question& question : questions_) {
    if (!question.system || !question.fairness.empty() || !invariant_of(*question.property)) continue;
    invariants.push_back(&question);
    if (std::ranges::find(kinds, question.system, &Question::system) == kinds.end())
      kinds.push_back(question);
    if (kinds.size() > threshold::kMostCompared) return;
  }
  std::map<const TransitionSystem*, const Question*> finest;
  for (const Question& kind : kinds) {
    const Question*& best = finest[kind.system.get()] = &kind;
    const double most_bits = threshold::kSharedNetworkBits * static_cast<double>(kind.system->bits());
    for (const Question& other : kinds) {
      if (static_cast<double>(other.system->bits()) <= most_bits && other.system->refines(*best->system))
        best = &other;
    }
  }
  for (Question* question : invariants) {
    const Question& best = *finest[question->system.get()];
    if (best.system == question->system) continue;
    tuning.took("shared network");
    question->system = best.system;
    question->note = best.note.empty() ? "" : "it shares the reduced network of " + best.property->name;
    question->simplifications = best.simplifications;
  }
}

Batch Schedule::with_subsumed(Batch batch) const {
  std::ranges::copy_if(engine_->subsumed(batch.front()), std::back_inserter(batch),
                       [&](std::size_t index) { return open_[index]; });
  std::ranges::sort(batch);
  batch.erase(std::unique(batch.begin(), batch.end()), batch.end());
  return batch;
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
