// Which properties share the next search.
//
// Invariants go first and together. Properties that watch different things reduce better apart, so the rest
// share a graph only if they have the same labels, need the full graph anyway, or were marked to share.
#pragma once

#include "engine/task/journal.hpp"
#include "engine/task/plan.hpp"

namespace lockstep {

struct Group {
  Jobs jobs;  // none when all are settled
  bool invariants = false;
};

Group next_group(const std::vector<Job>& jobs, const Ledger& ledger, Reduce reduce);

}  // namespace lockstep
