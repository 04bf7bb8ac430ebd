#include "engine/portfolio/scheduler.hpp"

#include <fmt/core.h>

#include <ctime>

#include "engine/tuning.hpp"
#include "storage/budget.hpp"

namespace lockstep {
namespace {

using Seconds = std::chrono::duration<double>;

// Unlike the time of day, it does not depend on what else the machine is doing.
double processor_seconds() { return static_cast<double>(std::clock()) / CLOCKS_PER_SEC; }

double symbolic_weight(EngineKind kind, double seconds) {
  if (kind == EngineKind::bmc) return threshold::kBmcWeight / (1 + seconds / threshold::kBmcHalfLife);
  if (kind == EngineKind::ic3) return threshold::kIc3Weight;
  return seconds < threshold::kBddFirstSeconds ? threshold::kBddFirstWeight : threshold::kBddWeight;
}

double pipeline_weight(const Supervisor& supervisor) {
  const auto finished = static_cast<double>(supervisor.states_finished);
  const auto stored = static_cast<double>(std::max<std::uint64_t>(1, supervisor.states_stored));
  if (finished >= threshold::kSteadySearch * stored) return threshold::kSteadyWeight;
  if (finished >= threshold::kSlowingSearch * stored) return threshold::kSlowingWeight;
  return finished >= threshold::kGrowingSearch * stored ? threshold::kGrowingWeight : threshold::kStuckWeight;
}

}  // namespace

// A rival's cap is a little lower, so that it is the first to give way.
Scheduler::Scheduler(RunContext& lead, EngineKind kind)
    : lead_(lead), lead_kind_(kind), rival_options_(side_options(lead)) {
  rival_options_.threads = 1;
  if (lead.options.memory == UINT64_MAX) return;
  rival_options_.memory -= lead.options.memory / 8;
  rival_bytes_ = std::max(resident_bytes(), threshold::kProgramBytes + (1 << 20)) - threshold::kProgramBytes;
  if (kind == EngineKind::explicit_states) {
    const std::uint64_t room = lead.options.memory - std::min(lead.options.memory, resident_bytes());
    lead.reserved_bytes = std::min(room / threshold::kRivalParts, threshold::kMostRivalBytes);
  }
}

Scheduler::~Scheduler() {
  dismiss();
  lead_.reserved_bytes = 0;
}

void Scheduler::add(EngineKind kind, Job job) {
  const std::lock_guard hold(lock_);
  Rival& rival = rivals_.emplace_back();
  rival.kind = kind;
  rival.job = std::move(job);
  finished_ = false;
  if (thread_.joinable()) return;
  if (within_limits([&] { thread_ = std::thread([this] { watch(); }); })) rival.done = true;
}

void Scheduler::rethrow() {
  const std::lock_guard hold(lock_);
  if (failure_) std::rethrow_exception(failure_);
}

void Scheduler::set_lead(Lead lead) {
  const std::lock_guard hold(lock_);
  state_ = lead;
  task_start_ = processor_seconds();
  lead_.supervisor.set_paused(false);
  if (lead == Lead::elsewhere) lead_.pool.leave_threads(0);
  if (raced_ || lead == Lead::waiting || lead_.options.tuning.head_start == 0) wake_.notify_all();
}

bool Scheduler::wait() {
  std::unique_lock hold(lock_);
  const auto any_left = [&] {
    return std::ranges::any_of(rivals_, [](const Rival& rival) { return !rival.done; });
  };
  if (any_left()) wake_.wait_for(hold, Seconds(threshold::kTimeSlice));
  return any_left();
}

void Scheduler::dismiss() {
  {
    const std::lock_guard hold(lock_);
    finished_ = true;
  }
  wake_.notify_all();
  if (thread_.joinable()) thread_.join();
  for (Rival& rival : rivals_) {
    if (rival.context) rival.context->supervisor.stop(Limit::superseded);
  }
  for (Rival& rival : rivals_) {
    if (rival.thread.joinable()) rival.thread.join();
  }
  rivals_.clear();
  lead_.supervisor.set_paused(false);
  lead_.pool.leave_threads(0);
  lead_.supervisor.set_rivals({});
}

// A rival's first work is not metered, and takes about as much memory as the model has.
bool Scheduler::has_room_for_rival() {
  const auto running =
      std::ranges::count_if(rivals_, [](const Rival& rival) { return rival.context && !rival.done; });
  const std::uint64_t needed = rival_bytes_ * (running + 1);
  const bool beside_pipeline = state_ == Lead::racing && lead_kind_ == EngineKind::explicit_states;
  return resident_bytes() + 2 * needed <= rival_options_.memory &&
         (!beside_pipeline || needed <= lead_.reserved_bytes);
}

// One for which there is no room waits until there is, or until nobody is left to wait for.
void Scheduler::start(Rival& rival) {
  if (!has_room_for_rival()) {
    rival.done = state_ == Lead::waiting && std::ranges::none_of(rivals_, [](const Rival& other) {
                   return other.context && !other.done;
                 });
    return;
  }
  raced_ = true;
  const auto work = [this, &rival] {
    rival.context->adopt();
    std::exception_ptr failure;
    try {
      within_limits([&] { rival.job(*rival.context); });
    } catch (const std::bad_alloc&) {
      failure = nullptr;  // not even the limit could be put into words
    } catch (...) {
      failure = std::current_exception();
    }
    trim_heap();
    const std::lock_guard hold(lock_);
    if (failure && !failure_) {
      failure_ = failure;
      if (state_ == Lead::racing) lead_.supervisor.abandon_task();
    }
    rival.done = true;
    wake_.notify_all();
  };
  try {
    rival.context.emplace(rival_options_, lead_.ears).supervisor.set_paused(true);
    rival.thread = std::thread(work);
  } catch (const std::exception&) {
    rival.done = true;  // for want of memory or of threads
  }
}

// Without the memory to hand the cores on, all engines run, which is better than that one never does.
void Scheduler::watch() {
  std::unique_lock hold(lock_);
  const auto tick = [&] {
    return Seconds(raced_ || state_ == Lead::elsewhere ? threshold::kTimeSlice : threshold::kHeadStartTick);
  };
  for (Clock::time_point last = Clock::now(); !finished_; wake_.wait_for(hold, tick())) {
    const Clock::time_point before = std::exchange(last, Clock::now());
    const bool is_hard = raced_ || processor_seconds() - task_start_ >= lead_.options.tuning.head_start;
    for (Rival& rival : rivals_) {
      if ((state_ == Lead::waiting || (state_ == Lead::racing && is_hard)) && !rival.context && !rival.done)
        start(rival);
    }
    if (!raced_) continue;
    try {
      guard_memory();
      share_cores(Seconds(last - before).count());
      if (lead_.options.progress) report_progress();
    } catch (const std::bad_alloc&) {
      lead_.supervisor.set_paused(false);
      for (Rival& rival : rivals_) {
        if (rival.context) rival.context->supervisor.set_paused(false);
      }
    }
  }
}

// All that are left out rest. A run that is stopping has to get on with that, and so has a lone engine.
std::vector<Scheduler::Candidate> Scheduler::candidates() {
  std::vector<Candidate> all;
  const double elapsed = Seconds(Clock::now() - start_).count();
  const auto account_of = [&](EngineKind kind) { return &accounts_[static_cast<std::size_t>(kind)]; };
  const bool piped = lead_kind_ == EngineKind::explicit_states && state_ == Lead::racing;
  const double lead_weight = piped ? pipeline_weight(lead_.supervisor) : symbolic_weight(lead_kind_, 0);
  const auto resident = static_cast<double>(resident_bytes());
  const double allowed =
      threshold::kRivalBytes + threshold::kRivalShare * resident + threshold::kRivalBytesPerSecond * elapsed;
  double lead_bytes = resident;
  for (Rival& rival : rivals_) {
    if (!rival.context || rival.done) continue;
    const auto bytes = static_cast<double>(rival.context->supervisor.own_bytes);
    lead_bytes -= bytes;
    if (state_ == Lead::elsewhere || lead_.supervisor.stopping() ||
        (piped && lead_weight == threshold::kSteadyWeight && bytes > allowed))
      continue;
    all.push_back({&*rival.context, account_of(rival.kind),
                   symbolic_weight(rival.kind, account_of(rival.kind)->seconds), 1});
  }
  const bool is_too_large = piped && lead_weight == threshold::kStuckWeight &&
                            lead_bytes > threshold::kStuckBytes * (1 + elapsed / 4) + resident / 2;
  if (state_ == Lead::racing && (all.empty() || !is_too_large))
    all.push_back({&lead_, account_of(lead_kind_), lead_weight, lead_.pool.busy_of_late()});
  return all;
}

// Those that they can keep busy with their share, which the pipeline then does not ask for.
unsigned Scheduler::threads_of_rivals(const std::vector<Candidate>& all) const {
  unsigned rivals = 0;
  double theirs = 0;
  double total = 0;
  for (const Candidate& each : all) {
    rivals += each.context != &lead_ ? 1 : 0;
    theirs += each.context != &lead_ ? each.weight : 0;
    total += each.weight;
  }
  const unsigned threads = lead_.pool.size();
  return rivals == 0 ? 0 : std::min({rivals, threads - 1, static_cast<unsigned>(threads * theirs / total)});
}

// An engine that has rested is not owed the time that it missed.
void Scheduler::share_cores(double seconds) {
  std::vector<Candidate> all = candidates();
  double latest = 0;
  for (const Candidate& each : all) {
    each.account->seconds += seconds * each.account->cores;
    each.account->weighted += seconds * each.account->cores / each.weight;
    if (each.account->cores != 0)
      latest = std::max(latest, each.account->weighted - seconds * each.account->cores / each.weight);
  }
  for (const Candidate& each : all)
    each.account->weighted = std::max(each.account->weighted, latest - threshold::kTimeSlice);
  for (Account& account : accounts_) account.cores = 0;
  std::ranges::stable_sort(all, {}, [](const Candidate& each) { return each.account->weighted; });

  const unsigned threads = lead_.pool.size();
  if (state_ == Lead::racing) lead_.pool.leave_threads(threads_of_rivals(all));
  std::vector<RunContext*> running;
  unsigned free = threads;
  for (const Candidate& each : all) {
    if (each.cores > free && !running.empty()) continue;
    free -= std::min(free, each.account->cores = each.cores);
    running.push_back(each.context);
  }
  const auto rests = [&](RunContext& context) { return std::ranges::count(running, &context) == 0; };
  for (Rival& rival : rivals_) {
    if (rival.context) rival.context->supervisor.set_paused(rests(*rival.context));
  }
  lead_.supervisor.set_paused(state_ == Lead::racing && rests(lead_));
}

// Near the cap the largest rival goes, so that the others need not, unless all are within what was left to
// them.
void Scheduler::guard_memory() {
  const std::uint64_t cap = lead_.options.memory;
  if (cap == UINT64_MAX || resident_bytes() < cap - cap / 5) return;
  Supervisor* largest = nullptr;
  std::uint64_t total = 0;
  std::size_t engines = state_ == Lead::waiting ? 0 : 1;
  for (Rival& rival : rivals_) {
    if (!rival.context || rival.done) continue;
    Supervisor& supervisor = rival.context->supervisor;
    if (supervisor.stopping()) return;
    ++engines;
    total += supervisor.own_bytes;
    if (largest == nullptr || supervisor.own_bytes > largest->own_bytes) largest = &supervisor;
  }
  const bool within = state_ != Lead::waiting && total <= lead_.reserved_bytes;
  if (engines > 1 && largest != nullptr && !within) largest->stop(Limit::memory);
}

void Scheduler::report_progress() {
  std::string text;
  for (const Rival& rival : rivals_) {
    if (rival.context && !rival.done)
      text += fmt::format("{}{} {}", text.empty() ? "" : ", ", name_of(rival.kind),
                          rival.context->supervisor.depth.load());
  }
  lead_.supervisor.set_rivals(std::move(text));
}

}  // namespace lockstep
