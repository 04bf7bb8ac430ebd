// What one task draws on. Its budget and its spill file end with it, so the next task starts with nothing.
#pragma once

#include "engine/results.hpp"
#include "engine/run/context.hpp"
#include "storage/block_store.hpp"

namespace lockstep {

class Workspace {
 public:
  // The budget is what the cap leaves beside the memory that is resident now.
  explicit Workspace(RunContext& run);

  RunContext& context;
  const Options& options;
  const Tuning& tuning;
  Supervisor& supervisor;
  const Halt& halt;
  ThreadPool& pool;
  Cluster* const cluster;  // null on one process
  Budget budget;
  SpillFile file;

  Meter meter(Purpose purpose) { return {&budget, purpose}; }

  // A store with `tuned` bytes in memory, or else that `share` of the budget.
  BlockStore block_store(Purpose purpose, std::optional<std::size_t> tuned, double share) {
    return {budget, file, purpose,
            tuned.value_or(static_cast<std::uint64_t>(share * static_cast<double>(budget.limit())))};
  }

  [[nodiscard]] Bytes peaks() const;
};

}  // namespace lockstep
