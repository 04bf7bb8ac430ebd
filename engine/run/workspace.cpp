#include "engine/run/workspace.hpp"

#if defined(__GLIBC__)
#include <malloc.h>
#endif

namespace lockstep {
namespace {

// Leaves room for what is not metered: stacks, buffers, code that is yet to be paged in, the heap's waste.
std::uint64_t budget_limit(const Options& options) {
  if (options.memory == UINT64_MAX) return UINT64_MAX;
  constexpr std::uint64_t kMiB = 1 << 20;
  const std::uint64_t reserve =
      resident_bytes() + 2 * kMiB + options.threads * kMiB / 2 + options.memory / 24;
  return options.memory > reserve ? options.memory - reserve : 1;
}

}  // namespace

Workspace::Workspace(const Options& chosen, Supervisor& watcher, Crew& threads)
    : options(chosen),
      tuning(chosen.tuning),
      supervisor(watcher),
      halt(watcher.halt()),
      crew(threads),
      budget(budget_limit(chosen), tuning.refuse_allocation),
      file(chosen.spill_dir, tuning.refuse_write) {}

Bytes Workspace::peaks() const {
  return {budget.peak(Purpose::states),  budget.peak(Purpose::arcs),    budget.peak(Purpose::worklist),
          budget.peak(Purpose::scratch), budget.peak(Purpose::checker), file.peak_bytes()};
}

void trim_heap() {
#if defined(__GLIBC__)
  malloc_trim(0);
#endif
}

}  // namespace lockstep
