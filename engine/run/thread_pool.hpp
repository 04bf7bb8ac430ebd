// The threads of a run.
//
// Workers never wait for each other: each takes numbered jobs until none is left. So it does no harm if
// oneTBB runs them one after another, as it may.
#pragma once

#include <atomic>
#include <cstddef>
#include <functional>
#include <memory>

namespace lockstep {

class ThreadPool {
 public:
  explicit ThreadPool(unsigned threads);  // fewer, if the limits of the process leave no room for so many
  ~ThreadPool();

  [[nodiscard]] unsigned size() const { return threads_; }

  // Later calls leave so many threads unused. Any thread may ask for that, and how many are in use.
  void leave_threads(unsigned count) { left_ = count; }
  [[nodiscard]] unsigned left() const { return left_.load(std::memory_order_relaxed); }
  unsigned busy_of_late() { return most_busy_.exchange(busy_); }  // at most, since the last call

  // Calls `work` once for each worker below `workers`, or for fewer if threads are to be left. A single one
  // runs on the calling thread. The first exception is thrown again when all have returned.
  void run(unsigned workers, const std::function<void(unsigned worker)>& work);

  // Calls `work` for each job below `jobs`, starting them in order. After an exception none is started.
  void for_each(std::size_t jobs, const std::function<void(unsigned worker, std::size_t job)>& work);

 private:
  struct Arena;

  unsigned threads_;
  std::atomic<unsigned> left_{0};
  std::atomic<unsigned> busy_{1};
  std::atomic<unsigned> most_busy_{1};
  std::unique_ptr<Arena> arena_;
};

}  // namespace lockstep
