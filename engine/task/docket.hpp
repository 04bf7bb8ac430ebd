// The state of one `check`, and the entries that its tasks make.
#pragma once

#include "engine/task/exploration.hpp"

namespace lockstep {

struct Docket {
  Session& session;
  Ledger& ledger;
  Journal& journal;

  [[nodiscard]] Ledger::Entry& entry(const Job& job) const { return ledger.entries[job.index]; }

  // A name that tells this search from the others of the run.
  static std::string search_name(const Jobs& jobs, const Plan& plan);

  void settle(const Job& job, Verdict verdict, const Plan& plan, const Cost& cost) const;

  // A limit has ended the work on these jobs. One that has its verdict keeps it.
  void abandon(const Jobs& jobs, const Plan& plan, const Cost& cost, const Halted& halted) const;

  void charge(const Jobs& jobs, const Cost& cost) const;

  // Adds a warning, unless it is there already.
  void warn(const std::string& kind, const std::string& message) const;
  void warn_of_no_fair_path() const;

  // What a complete search says about the model.
  void review(const Jobs& jobs, const Plan& plan, Exploration& exploration) const;
};

// Watches the invariants of `jobs` during a search. At least one ends up settled, or marked for another
// method. Returns whether other searches of the same system had better be shared.
bool watch_invariants(const Docket& docket, const Jobs& jobs);

// Builds one graph and settles `jobs` on it. Returns the same.
bool check_on_graph(const Docket& docket, const Jobs& jobs);

// Whether a search reduced so little, or is so small and slow, that one for each property would be a waste.
bool better_shared(const Tally& tally, const TransitionSystem& system);

}  // namespace lockstep
