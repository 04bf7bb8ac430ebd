// Keeps one hard property from starving the others.
//
// A search is never put aside, since it would keep its memory. Instead one of its threads stops now and then,
// and gives each waiting batch a short try from scratch. The pauses come ever less often and last ever
// longer, so that all tries that come to nothing take under a tenth of the time. With a timeout there is also
// one pause at half time, in which the waiting batches share half of what is left.
#pragma once

#include "engine/portfolio/schedule.hpp"

namespace lockstep {

// Turns are taken for as long as one of these lives.
class Turns {
 public:
  // `sink` gets the answers that are complete.
  Turns(Schedule& schedule, const Batch& running, RunContext& context, const AnswerSink& sink);
  Turns(const Turns&) = delete;
  Turns& operator=(const Turns&) = delete;
  ~Turns() { context_.interleave({}, nullptr); }

 private:
  using Clock = RunContext::Clock;
  using Seconds = std::chrono::duration<double>;

  void plan_next();
  void take(Seconds allowance);
  bool try_batch(const Batch& batch, Seconds time);

  Schedule& schedule_;
  const Batch& running_;
  RunContext& context_;
  const AnswerSink& sink_;
  Clock::time_point start_ = Clock::now();
  Seconds next_;  // from the start to the next regular turn
  std::optional<Seconds> half_time_;
  std::size_t first_ = 0;  // of the waiting batches: where the next turn begins
};

}  // namespace lockstep
