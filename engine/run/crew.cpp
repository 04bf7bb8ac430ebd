#include "engine/run/crew.hpp"

#include <algorithm>
#include <atomic>
#include <exception>
#include <vector>

#if defined(LOCKSTEP_PLAIN_THREADS)
#include <thread>
#else
#include <tbb/global_control.h>
#include <tbb/parallel_for.h>
#include <tbb/task_arena.h>
#endif

namespace lockstep {

#if defined(LOCKSTEP_PLAIN_THREADS)

// ThreadSanitizer cannot see the synchronisation inside oneTBB.
struct Crew::Arena {
  explicit Arena(unsigned /*threads*/) {}

  static void run(unsigned workers, const std::function<void(unsigned)>& work) {
    std::vector<std::jthread> threads;
    for (unsigned worker = 1; worker < workers; ++worker) threads.emplace_back(work, worker);
    work(0);
  }
};

#else

struct Crew::Arena {
  // Asking for more than the program allows would only print a warning.
  explicit Arena(std::size_t threads)
      : arena(static_cast<int>(std::min(
            threads, tbb::global_control::active_value(tbb::global_control::max_allowed_parallelism)))) {}

  void run(unsigned workers, const std::function<void(unsigned)>& work) {
    arena.execute([&] {
      tbb::task_group_context alone(
          tbb::task_group_context::isolated);  // a caller's cancellation skips no work
      tbb::parallel_for(0U, workers, work, tbb::simple_partitioner(), alone);
    });
  }

  tbb::task_arena arena;
};

#endif

Crew::Crew(unsigned threads) : threads_(std::max(1U, threads)) {}

Crew::~Crew() = default;

void Crew::run(unsigned workers, const std::function<void(unsigned)>& work) {
  if (workers <= 1) return work(0);
  if (!arena_) arena_ = std::make_unique<Arena>(threads_);
  std::atomic<bool> failed{false};
  std::exception_ptr failure;
  arena_->run(workers, [&](unsigned worker) {
    try {
      work(worker);
    } catch (...) {
      if (!failed.exchange(true)) failure = std::current_exception();
    }
  });
  if (failure) std::rethrow_exception(failure);
}

void Crew::for_each(std::size_t jobs, const std::function<void(unsigned, std::size_t)>& work) {
  std::atomic<std::size_t> next{0};
  run(static_cast<unsigned>(std::min<std::size_t>(threads_, jobs)), [&](unsigned worker) {
    try {
      for (std::size_t job = next++; job < jobs; job = next++) work(worker, job);
    } catch (...) {
      next = jobs;
      throw;
    }
  });
}

}  // namespace lockstep
