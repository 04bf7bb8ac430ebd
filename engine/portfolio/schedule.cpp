#include "engine/portfolio/schedule.hpp"

#include <map>
#include <set>

#include "engine/explicit/engine.hpp"
#include "engine/model/forwarding_system.hpp"
#include "engine/run/checkpoint.hpp"
#include "engine/symbolic/sat/engines.hpp"
#include "engine/symbolic/sets/engine.hpp"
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

// A strongly fair loop has to cover the arcs of the whole model, which a slice does not have. The verdict is
// the same, so a search that was saved in format 1 goes on in its slice.
bool needs_all_arcs(const Question& question, const RunContext& context) {
  const bool has_old_search = context.checkpoint != nullptr && context.checkpoint->format() == 1 &&
                              context.checkpoint->saved_search() != nullptr;
  return context.options.fairness == Fairness::strong && !has_old_search &&
         (question.formula->linear || ctl::contains(question.formula, Op::globally));
}

void reduce_network(const Model& model, Question& question, Ears ears, const RunContext& context) {
  const Tuning& tuning = context.options.tuning;
  const bool strong =
      context.options.fairness == Fairness::strong && tuning.heeds("network under strong fairness");
  model.reduce_network(question, tuning.heeds("network with ears") ? ears : Ears::keep, strong,
                       context.supervisor.halt());
}

std::unique_ptr<Engine> make_engine(EngineKind kind, std::span<const Question> questions,
                                    const RunContext& context) {
  switch (kind) {
    case EngineKind::bdd:
      return symbolic::make_bdd_engine(questions);
    case EngineKind::bmc:
      return symbolic::make_bmc_engine(questions);
    case EngineKind::ic3:
      return symbolic::make_ic3_engine(questions);
    default:
      return make_explicit_engine(questions, context);
  }
}

}  // namespace

Schedule::Schedule(const Model& model, std::span<const Property> properties, const Batch& open,
                   const Asking& asking, EngineKind kind, RunContext& context, const AnswerSink& sink)
    : model_(model), properties_(properties), asking_(asking), kind_(kind) {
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
        questions_[index] = ask(
            index,
            kind == EngineKind::explicit_states ? asking.slicing : std::min(asking.slicing, Slicing::cone),
            context);
        open_[index] = true;
      });
    }
    if (!halted) continue;
    Answer refusal;
    refusal.result.reduction = "none";
    refusal.result.reason = halted->what();
    sink(index, std::move(refusal));
  }
  kind == EngineKind::explicit_states ? share_networks(context.options.tuning) : share_slices(context);
  engine_ = make_engine(kind, questions_, context);
  order_ = engine_->order();
}

Question Schedule::ask(std::size_t index, Slicing slicing, const RunContext& context) {
  const Halt& halt = context.supervisor.halt();
  const Property& property = properties_[index];
  if (property.kind == Property::Kind::ltl && property.reads_step &&
      context.options.fairness == Fairness::strong)
    throw Halted(Limit::capacity,
                 "strong fairness speaks of arcs and not of inputs, which this formula reads");
  const Model& form = kind_ == EngineKind::explicit_states
                          ? model_.explicit_form(context.options.tuning.unfolding_work, halt)
                          : model_;
  if (&form != &model_) context.options.tuning.took("unfolded variables");
  const Ears ears = property.ears_in(context.ears);
  Question question = form.question(property, ears, slicing, halt);
  if (question.simplifications.any() && needs_all_arcs(question, context))
    question = form.question(property, ears, Slicing::merged, halt);
  for (Premise& premise : question.premises) {
    if (premise.formula && premise.formula->linear) premise.formula = nullptr;  // the review asks it apart
  }
  if (slicing >= Slicing::cone && may_reduce_network(question, index, context))
    reduce_network(form, question, ears, context);
  if (ears != context.ears) {
    std::shared_ptr<const TransitionSystem>& kept = with_ears_[question.system.get()];
    if (!kept) kept = with_ears_kept(question.system);
    question.system = kept;
  }
  question.model = &model_;
  question.property = &property;
  question.wanted = asking_.wanted;
  if (context.options.cluster != nullptr) require_distributable(question, context.options);
  if (asking_.wanted.findings && property.kind == Property::Kind::ctl)
    question.initial_states = model_.count_initial_states(halt);
  return question;
}

// What a symbolic engine learns of a system serves all its questions, and costs little more for a few more
// bits.
void Schedule::share_slices(const RunContext& context) {
  std::set<const TransitionSystem*> slices;
  for (const Question& question : questions_) {
    if (question.system) slices.insert(question.system.get());
  }
  if (slices.size() < 2 || asking_.slicing < Slicing::cone) return;
  within_limits([&] {
    const auto whole = static_cast<double>(model_.whole(context.supervisor.halt())->bits());
    const auto is_large = [&](const TransitionSystem* slice) {
      return static_cast<double>(slice->bits()) >= threshold::kSharedSliceBits * whole;
    };
    if (std::ranges::count_if(slices, is_large) < 2) return;
    for (std::size_t index = 0; index < questions_.size(); ++index) {
      if (questions_[index].system && is_large(questions_[index].system.get()))
        questions_[index] = ask(index, Slicing::merged, context);
    }
    context.options.tuning.took("shared slice");
  });
}

void Schedule::reopen(std::size_t index) {
  open_[index] = true;
  done_ = 0;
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

}  // namespace lockstep
