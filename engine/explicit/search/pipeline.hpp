// What the workers of one search share.
#pragma once

#include "engine/explicit/reduce/chains.hpp"
#include "engine/explicit/search/arc_log.hpp"
#include "engine/explicit/search/config.hpp"
#include "engine/explicit/search/history.hpp"
#include "engine/explicit/search/output.hpp"
#include "engine/explicit/search/stop_request.hpp"
#include "engine/explicit/search/store.hpp"
#include "engine/explicit/search/worklist.hpp"
#include "engine/run/workspace.hpp"

namespace lockstep {

struct Pipeline {
  Pipeline(Workspace& place, const SearchConfig& task, bool compressed);

  // One that is not `for_search` gives the same arcs whatever it did before.
  [[nodiscard]] Expander make_expander(bool for_search);

  // On ranks, a fault of the model has to wait for the end of the round. It ends the search. From any thread.
  void note_faults(const std::function<void()>& task);

  Workspace& workspace;
  const SearchConfig& config;
  Store store;
  Worklist worklist;
  std::optional<History> history;
  std::optional<ArcLog> arcs;
  Vector<Word> initial;               // keys, if arcs are kept
  std::optional<ChainMemory> chains;  // under Rule::chains

  // These change only between levels.
  ReductionConfig reduction;
  Labels watched = 0;  // the premises and goals that were not seen in an earlier level

  StopRequest stop;

  std::mutex findings_lock;
  std::atomic<Labels> seen{0};
  std::array<State, kMaxLabels> found;  // by goal: the key of the first state with it
  State special;                        // the key of the state that was sought
  std::optional<std::string> fault;
};

}  // namespace lockstep
