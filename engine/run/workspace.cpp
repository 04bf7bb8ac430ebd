#include "engine/run/workspace.hpp"

namespace lockstep {
namespace {

constexpr std::uint64_t kMiB = 1 << 20;

// Leaves room for what is not metered: stacks, buffers, code that is yet to be paged in, the heap's waste.
std::uint64_t budget_limit(const Options& options, unsigned threads, std::uint64_t reserved) {
  if (options.memory == UINT64_MAX) return UINT64_MAX;
  trim_heap();  // or what the search before has freed would count as resident
  const std::uint64_t waste = std::max(options.memory / 14, std::min(options.memory / 6, 5 * kMiB));
  const std::uint64_t reserve = resident_bytes() + 2 * kMiB + threads * kMiB / 2 + waste + reserved;
  return options.memory > reserve ? options.memory - reserve : 1;
}

}  // namespace

Workspace::Workspace(RunContext& run)
    : context(run),
      options(run.options),
      tuning(options.tuning),
      supervisor(run.supervisor),
      halt(supervisor.halt()),
      pool(run.pool),
      cluster(options.cluster),
      budget(budget_limit(options, pool.size(), run.reserved_bytes), tuning.refuse_allocation),
      file(options.spill_dir, tuning.refuse_write) {}

Bytes Workspace::peaks() const {
  return {budget.peak(Purpose::states),  budget.peak(Purpose::arcs),    budget.peak(Purpose::worklist),
          budget.peak(Purpose::scratch), budget.peak(Purpose::checker), file.peak_bytes()};
}

}  // namespace lockstep
