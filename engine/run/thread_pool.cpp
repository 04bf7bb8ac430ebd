#include "engine/run/thread_pool.hpp"

#include <algorithm>
#include <atomic>
#include <exception>
#include <thread>
#include <vector>

#include "storage/address_space.hpp"

#if !defined(LOCKSTEP_PLAIN_THREADS)
#include <pthread.h>
#include <tbb/global_control.h>
#include <tbb/parallel_for.h>
#include <tbb/task_arena.h>

#include <chrono>
#include <mutex>
#endif

namespace lockstep {

#if defined(LOCKSTEP_PLAIN_THREADS)

// ThreadSanitizer cannot see the synchronisation inside oneTBB.
struct ThreadPool::Arena {
  explicit Arena(unsigned /*threads*/) {}

  static void run(unsigned workers, const std::function<void(unsigned)>& work) {
    std::vector<std::jthread> threads;
    for (unsigned worker = 1; worker < workers; ++worker) threads.emplace_back(work, worker);
    work(0);
  }
};

#else

namespace {

// How many of `wanted` threads the system lets exist at once.
std::size_t startable_threads(std::size_t wanted, std::size_t stack_bytes) {
  const auto wait = [](void* gate) -> void* {
    const std::lock_guard pass(*static_cast<std::mutex*>(gate));
    return nullptr;
  };
  std::vector<pthread_t> threads(wanted);
  pthread_attr_t attributes;
  pthread_attr_init(&attributes);
  pthread_attr_setstacksize(&attributes, stack_bytes);
  std::mutex gate;
  std::size_t started = 0;
  {
    const std::lock_guard closed(gate);
    while (started < wanted && pthread_create(&threads[started], &attributes, wait, &gate) == 0) ++started;
  }
  for (std::size_t i = 0; i < started; ++i) pthread_join(threads[i], nullptr);
  pthread_attr_destroy(&attributes);
  return started;
}

// oneTBB's workers start each other, and one that fails to throws where nothing can catch it. So it is asked
// for half as many as have just been seen to start. Asking for more than the program allows would only print
// a warning.
int safe_concurrency(std::size_t threads) {
  using Control = tbb::global_control;
  const std::size_t helpers = std::min(threads, Control::active_value(Control::max_allowed_parallelism)) - 1;
  return static_cast<int>(
      1 + startable_threads(2 * helpers, Control::active_value(Control::thread_stack_size)) / 2);
}

}  // namespace

struct ThreadPool::Arena {
  explicit Arena(std::size_t threads) : arena(safe_concurrency(threads)) {
    if (mappable_bytes()) start_workers();
  }

  // A worker that is first needed late might find no room left for its stack. oneTBB does not promise that
  // all of them come, hence the deadline.
  void start_workers() {
    const auto deadline = std::chrono::steady_clock::now() + std::chrono::milliseconds(500);
    const auto all = static_cast<unsigned>(arena.max_concurrency());
    std::atomic<unsigned> arrived{0};
    run(all, [&](unsigned /*worker*/) {
      for (++arrived; arrived < all && std::chrono::steady_clock::now() < deadline;)
        std::this_thread::sleep_for(std::chrono::microseconds(200));
    });
  }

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

// Under a limit on the address space, stacks of 4 MiB may take an eighth of what is left.
ThreadPool::ThreadPool(unsigned threads) {
  constexpr std::uint64_t kSpacePerThread = std::uint64_t{32} << 20;
  const std::uint64_t fitting = mappable_bytes().value_or(UINT64_MAX) / kSpacePerThread;
  threads_ = static_cast<unsigned>(std::max<std::uint64_t>(1, std::min<std::uint64_t>(threads, fitting)));
}

ThreadPool::~ThreadPool() = default;

void ThreadPool::run(unsigned workers, const std::function<void(unsigned)>& work) {
  workers = std::min(workers, threads_ - std::min(threads_, left_.load()));
  if (workers <= 1) return work(0);
  if (!arena_) arena_ = std::make_unique<Arena>(threads_);
  std::atomic<bool> failed{false};
  std::exception_ptr failure;
  most_busy_ = busy_ = workers;
  arena_->run(workers, [&](unsigned worker) {
    try {
      work(worker);
    } catch (...) {
      if (!failed.exchange(true)) failure = std::current_exception();
    }
  });
  busy_ = 1;
  if (failure) std::rethrow_exception(failure);
}

void ThreadPool::for_each(std::size_t jobs, const std::function<void(unsigned, std::size_t)>& work) {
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
