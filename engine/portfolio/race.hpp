// The race for the questions of a schedule: its engine leads, batch by batch, and rivals try all that is
// open.
//
// The first verdict for a question wins, and an engine whose whole batch has been answered is stopped. An
// `unknown` of the lead waits until the rivals have given up too. All answers are delivered on the caller's
// thread.
#pragma once

#include <deque>

#include "engine/portfolio/schedule.hpp"
#include "engine/portfolio/scheduler.hpp"

namespace lockstep {

class Race {
 public:
  // `deliver` is called once for each open question. Without rivals it gets the lead's answers as they come.
  Race(Schedule& schedule, RunContext& context, AnswerSink deliver);
  Race(const Race&) = delete;
  Race& operator=(const Race&) = delete;
  ~Race();

  // Runs `lead`, which decides `batch` and passes its answers to `offer`.
  void run(const Batch& batch, std::string task, const std::function<void()>& lead);
  void offer(std::size_t index, Answer answer);

  // For when the schedule has nothing open. Calls `delivered` after answers have come. Returns true if it has
  // opened questions again, since the lead was short of memory and now has all of it.
  bool finish(const std::function<void()>& delivered);

 private:
  // An engine's present batch.
  struct Entry {
    Supervisor* supervisor = nullptr;
    Batch batch;
  };

  class Entered;

  void enter(EngineKind kind);
  void compete(EngineKind kind, RunContext& context);
  Batch untried(std::vector<bool>& tried);
  bool claim(std::size_t index, EngineKind winner);
  void post(EngineKind kind, std::size_t index, Answer answer);
  bool deliver_mail();
  void await(const std::function<void()>& delivered, std::optional<RunContext::Clock::time_point> until);

  Schedule& schedule_;
  RunContext& context_;
  AnswerSink deliver_;
  const std::vector<EngineKind> rivals_;
  const RunContext::Clock::time_point start_ = RunContext::Clock::now();
  std::map<std::size_t, Answer> unknown_;  // the lead's
  bool lead_retried_ = false;

  std::mutex lock_;  // guards the rest
  std::vector<bool> open_;
  std::array<Entry, 4> entries_;  // by kind
  std::array<bool, 4> short_of_memory_{};
  std::deque<std::pair<std::size_t, Answer>> mail_;
  std::atomic<bool> has_mail_ = false;

  std::optional<Scheduler> scheduler_;  // last, as its threads use the rest
};

// Decides `properties` on the side of a run, within `options` and `most_work` for each search. They keep the
// names of the model's own properties, whose fairness constraints they share.
std::vector<Answer> decide_aside(const Model& model, std::span<const Property> properties,
                                 const Asking& asking, const Options& options,
                                 std::uint64_t most_work = UINT64_MAX);

}  // namespace lockstep
