#include "engine/portfolio/race.hpp"

#include <numeric>

#include "engine/portfolio/turns.hpp"
#include "engine/tuning.hpp"

namespace lockstep {
namespace {

std::vector<EngineKind> rivals_for(EngineChoice choice, EngineKind lead) {
  if (choice == EngineChoice::automatic) return {EngineKind::bdd, EngineKind::bmc, EngineKind::ic3};
  if (choice == EngineChoice::sat) return {lead == EngineKind::bmc ? EngineKind::ic3 : EngineKind::bmc};
  return {};
}

std::size_t place_of(EngineKind kind) { return static_cast<std::size_t>(kind); }

Batch all_of_them(std::size_t count) {
  Batch all(count);
  std::iota(all.begin(), all.end(), 0);
  return all;
}

}  // namespace

Race::Race(Schedule& schedule, RunContext& context, AnswerSink deliver)
    : schedule_(schedule),
      context_(context),
      deliver_(std::move(deliver)),
      rivals_(rivals_for(context.options.engine, schedule.kind())),
      open_(schedule.open()) {
  if (rivals_.empty()) return;
  scheduler_.emplace(context, schedule.kind());
  for (const EngineKind kind : rivals_) enter(kind);
  context.on_yield = [this] { deliver_mail(); };
}

Race::~Race() { context_.on_yield = nullptr; }

void Race::enter(EngineKind kind) {
  scheduler_->add(kind, [this, kind](RunContext& context) { compete(kind, context); });
}

// ---- On any thread ----

// If it is the first to answer, the engines that have nothing left to do are stopped.
bool Race::claim(std::size_t index, EngineKind winner) {
  if (!open_[index]) return false;
  open_[index] = false;
  for (Entry& entry : entries_) {
    while (!entry.batch.empty() && !open_[entry.batch.back()]) entry.batch.pop_back();
    if (entry.supervisor != nullptr && entry.batch.empty() && &entry != &entries_[place_of(winner)])
      entry.supervisor->abandon_task();
  }
  return true;
}

// An engine works on a batch for as long as one of these lives.
class Race::Entered {
 public:
  Entered(Race& race, EngineKind kind, Supervisor& supervisor, const Batch& batch, std::string task)
      : race_(race),
        entry_(race.entries_[place_of(kind)]),
        leads_(race.scheduler_ && kind == race.schedule_.kind()) {
    {
      const std::lock_guard hold(race.lock_);
      entry_ = {&supervisor, batch};
      supervisor.begin_task(std::move(task));
      if (std::ranges::none_of(batch, [&](std::size_t index) { return race.open_[index]; }))
        supervisor.abandon_task();
    }
    if (leads_) race.scheduler_->set_lead(Scheduler::Lead::racing);
  }
  Entered(const Entered&) = delete;
  Entered& operator=(const Entered&) = delete;

  ~Entered() {
    if (leads_) race_.scheduler_->set_lead(Scheduler::Lead::elsewhere);
    const std::lock_guard hold(race_.lock_);
    std::exchange(entry_, {}).supervisor->end_task();
  }

 private:
  Race& race_;
  Entry& entry_;
  bool leads_;
};

// ---- On a rival's thread ----

// The lead's batch comes first, as that has proved hard.
Batch Race::untried(std::vector<bool>& tried) {
  const std::lock_guard hold(lock_);
  Batch some;
  const auto take = [&](std::size_t index) {
    if (!open_[index] || tried[index] || some.size() == threshold::kQuestionsOfRival) return;
    tried[index] = true;
    some.push_back(index);
  };
  std::ranges::for_each(entries_[place_of(schedule_.kind())].batch, take);
  for (std::size_t index = 0; index < open_.size(); ++index) take(index);
  return some;
}

void Race::compete(EngineKind kind, RunContext& context) {
  std::vector<bool> tried(schedule_.properties().size());
  for (Batch some; !context.supervisor.stopping() && !(some = untried(tried)).empty();) {
    std::vector<Property> properties;
    for (const std::size_t index : some) properties.push_back(schedule_.properties()[index]);
    Schedule own(schedule_.model(), properties, all_of_them(some.size()), schedule_.asking(), kind, context,
                 [](std::size_t, const Answer&) {});
    const AnswerSink sink = [&](std::size_t number, Answer answer) {
      own.close(number);
      post(kind, some[number], std::move(answer));
    };
    context.is_wanted = [&](std::size_t number) {
      const std::lock_guard hold(lock_);
      return open_[some[number]];
    };
    for (Batch batch; !context.supervisor.stopping() && !(batch = own.next()).empty();) {
      Batch shared;
      for (const std::size_t number : batch) shared.push_back(some[number]);
      const Entered entered(*this, kind, context.supervisor, shared, {});
      const Turns turns(own, batch, context, sink);
      own.engine().decide(batch, context, sink);
      for (const std::size_t number : batch) own.close(number);
    }
  }
}

void Race::post(EngineKind kind, std::size_t index, Answer answer) {
  const std::lock_guard hold(lock_);
  if (answer.result.verdict == Verdict::unknown) {
    if (answer.limit == Limit::memory) short_of_memory_[place_of(kind)] = true;
    return;
  }
  if (!open_[index]) return;
  if (std::ranges::count(entries_[place_of(EngineKind::explicit_states)].batch, index) != 0) {
    answer.result.cost.states_stored = context_.supervisor.states_stored;
    answer.result.cost.states_expanded = context_.supervisor.states_expanded;
  }
  mail_.emplace_back(index, std::move(answer));
  has_mail_ = true;
  claim(index, kind);
}

// ---- On the caller's thread ----

bool Race::deliver_mail() {
  bool any = false;
  for (; has_mail_; any = true) {
    std::unique_lock hold(lock_);
    auto [index, answer] = std::move(mail_.front());
    mail_.pop_front();
    has_mail_ = !mail_.empty();
    hold.unlock();
    if (const auto own = unknown_.extract(index)) {
      const double seconds = answer.result.cost.seconds;
      answer.result.cost = own.mapped().result.cost;
      answer.result.cost.seconds = seconds;
    }
    schedule_.close(index);
    deliver_(index, std::move(answer));
  }
  return any;
}

void Race::run(const Batch& batch, std::string task, const std::function<void()>& lead) {
  {
    const Entered entered(*this, schedule_.kind(), context_.supervisor, batch, std::move(task));
    if (scheduler_) scheduler_->rethrow();
    lead();
  }
  if (scheduler_) scheduler_->rethrow();
  deliver_mail();
}

void Race::offer(std::size_t index, Answer answer) {
  if (answer.limit == Limit::superseded && answer.result.verdict == Verdict::unknown) return;
  schedule_.close(index);
  if (scheduler_ && answer.result.verdict == Verdict::unknown)
    return void(unknown_[index] = std::move(answer));
  {
    const std::lock_guard hold(lock_);
    if (!claim(index, schedule_.kind())) return;
  }
  unknown_.erase(index);
  deliver_(index, std::move(answer));
}

void Race::await(const std::function<void()>& delivered, std::optional<RunContext::Clock::time_point> until) {
  const auto wanted = [&] {
    const std::lock_guard hold(lock_);
    return std::ranges::any_of(unknown_, [&](const auto& entry) { return open_[entry.first]; });
  };
  for (bool busy = true; busy;) {
    scheduler_->set_lead(Scheduler::Lead::waiting);
    do {
      busy = wanted() && !context_.supervisor.stopping() && (!until || RunContext::Clock::now() < *until) &&
             scheduler_->wait();
      scheduler_->rethrow();
    } while (busy && !has_mail_);
    scheduler_->set_lead(Scheduler::Lead::elsewhere);
    if (deliver_mail()) delivered();
  }
}

// Who was short of memory beside others tries again without them. Before the lead does, the rivals get as
// long again as the race has lasted.
bool Race::finish(const std::function<void()>& delivered) {
  if (!scheduler_) return false;
  Batch starved;
  for (const auto& [index, answer] : unknown_) {
    if (answer.limit == Limit::memory) starved.push_back(index);
  }
  const bool retry = !starved.empty() && !lead_retried_;
  if (lead_retried_) std::ranges::for_each(rivals_, [&](EngineKind kind) { enter(kind); });
  const auto now = RunContext::Clock::now();
  await(delivered, retry ? std::optional(now + std::max<RunContext::Clock::duration>(now - start_,
                                                                                     std::chrono::seconds(1)))
                         : std::nullopt);
  scheduler_->dismiss();
  if (deliver_mail()) delivered();

  std::erase_if(starved, [&](std::size_t index) { return !unknown_.contains(index); });
  if (retry && !unknown_.empty() && !context_.supervisor.stopping()) {
    lead_retried_ = true;
    context_.reserved_bytes = 0;
    for (const std::size_t index : starved) schedule_.reopen(index);
    return true;
  }
  for (const EngineKind kind : rivals_) {
    if (!std::exchange(short_of_memory_[place_of(kind)], false) || unknown_.empty() ||
        context_.supervisor.stopping())
      continue;
    enter(kind);
    await(delivered, std::nullopt);
    scheduler_->dismiss();
  }
  deliver_mail();
  for (auto& [index, answer] : std::exchange(unknown_, {})) {
    if (claim(index, schedule_.kind())) deliver_(index, std::move(answer));
  }
  delivered();
  return false;
}

std::vector<Answer> decide_aside(const Model& model, std::span<const Property> properties,
                                 const Asking& asking, const Options& options, std::uint64_t most_work) {
  std::vector<Answer> answers(properties.size());
  if (properties.empty()) return answers;
  within_limits(options, [&] {
    RunContext context(options, model.default_ears);
    context.most_work = most_work;
    const AnswerSink keep = [&](std::size_t index, Answer answer) { answers[index] = std::move(answer); };
    Schedule schedule(model, properties, all_of_them(properties.size()), asking, lead_for(options), context,
                      keep);
    Race race(schedule, context, keep);
    const AnswerSink offer = [&](std::size_t index, Answer answer) { race.offer(index, std::move(answer)); };
    do {
      for (Batch batch; !context.supervisor.stopping() && !(batch = schedule.next()).empty();) {
        race.run(batch, {}, [&] { schedule.engine().decide(batch, context, offer); });
        for (const std::size_t index : batch) schedule.close(index);
      }
    } while (race.finish([] {}));
  });
  return answers;
}

}  // namespace lockstep
