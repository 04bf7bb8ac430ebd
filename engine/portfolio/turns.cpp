#include "engine/portfolio/turns.hpp"

#include "engine/tuning.hpp"
#include "storage/budget.hpp"

namespace lockstep {
namespace {

constexpr std::chrono::milliseconds kShortestTry{15};  // the clock that ends a try ticks every 10 ms

}  // namespace

Turns::Turns(Schedule& schedule, const Batch& running, RunContext& context, const AnswerSink& sink)
    : schedule_(schedule),
      running_(running),
      context_(context),
      sink_(sink),
      next_(context.options.tuning.first_turn) {
  if (context.options.cluster != nullptr) return;  // ranks cannot go by their clocks
  if (context.options.deadline) half_time_ = (*context.options.deadline - start_) / 2;
  plan_next();
}

void Turns::plan_next() {
  const bool at_half_time = half_time_ && *half_time_ < next_;
  const Seconds due = at_half_time ? *half_time_ : next_;
  context_.interleave(start_ + std::chrono::duration_cast<Clock::duration>(due), [this, at_half_time, due] {
    take(at_half_time ? due / 2 : due * threshold::kTurnShare);
    at_half_time ? half_time_.reset()
                 : void(next_ = threshold::kTurnGrowth * std::max<Seconds>(next_, Clock::now() - start_));
    plan_next();
  });
}

// Only the tries that fail count against the allowance: the others would have had to be made anyway.
void Turns::take(Seconds allowance) {
  const std::vector<Batch> waiting = schedule_.waiting(running_);
  Seconds lost{0};
  for (std::size_t tried = 0; tried < waiting.size() && lost <= allowance; ++tried) {
    if (context_.supervisor.stopping() || context_.supervisor.halt().raised() != Limit::none) return;
    Batch batch = waiting[first_++ % waiting.size()];
    std::erase_if(batch, [&](std::size_t index) { return !schedule_.is_open(index); });
    const Clock::time_point before = Clock::now();
    const Seconds share = (allowance - lost) / static_cast<double>(waiting.size() - tried);
    if (!batch.empty() && !try_batch(batch, std::max<Seconds>(share, kShortestTry)))
      lost += Clock::now() - before;
  }
}

// A try has one thread, no disk, and a little memory beside what the running search has.
bool Turns::try_batch(const Batch& batch, Seconds time) {
  Options options = side_options(context_, time);
  options.threads = 1;
  options.parent = &context_.supervisor.halt();
  options.spill_dir.clear();
  const std::uint64_t resident = resident_bytes();
  options.memory =
      std::min(options.memory - options.memory / 10, resident + resident / 4 + threshold::kTurnBytes);

  std::size_t answered = 0;
  within_limits([&] {
    RunContext context(options, context_.ears);
    schedule_.engine().decide(batch, context, [&](std::size_t index, Answer answer) {
      if (answer.cut_short) return;
      ++answered;
      sink_(index, std::move(answer));
    });
  });
  return answered == batch.size();
}

}  // namespace lockstep
