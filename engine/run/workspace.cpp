#include "engine/run/workspace.hpp"

#if defined(__GLIBC__)
#include <malloc.h>
#endif

namespace lockstep {
namespace {

constexpr std::uint64_t kMiB = 1 << 20;

// Leaves room for what is not metered: stacks, buffers, code that is yet to be paged in, the heap's waste.
std::uint64_t budget_limit(const Options& options, unsigned threads) {
  if (options.memory == UINT64_MAX) return UINT64_MAX;
  trim_heap();  // or what the search before has freed would count as resident
  const std::uint64_t waste = std::max(options.memory / 14, std::min(options.memory / 6, 5 * kMiB));
  const std::uint64_t reserve = resident_bytes() + 2 * kMiB + threads * kMiB / 2 + waste;
  return options.memory > reserve ? options.memory - reserve : 1;
}

}  // namespace

Workspace::Workspace(const Options& chosen, Supervisor& watcher, Crew& threads)
    : options(chosen),
      tuning(chosen.tuning),
      supervisor(watcher),
      halt(watcher.halt()),
      crew(threads),
      budget(budget_limit(chosen, threads.size()), tuning.refuse_allocation),
      file(chosen.spill_dir, tuning.refuse_write) {}

Bytes Workspace::peaks() const {
  return {budget.peak(Purpose::states),  budget.peak(Purpose::arcs),    budget.peak(Purpose::worklist),
          budget.peak(Purpose::scratch), budget.peak(Purpose::checker), file.peak_bytes()};
}

unsigned affordable_threads(const Options& options) {
  constexpr std::uint64_t kBytesPerThread = 4 * kMiB;
  const std::uint64_t room = options.memory - std::min(options.memory, resident_bytes());
  return static_cast<unsigned>(std::min<std::uint64_t>(options.threads, room / kBytesPerThread));
}

void trim_heap() {
#if defined(__GLIBC__)
  malloc_trim(0);
#endif
}

}  // namespace lockstep
