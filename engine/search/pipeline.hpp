// What the workers of one search share.
#pragma once

#include "engine/run/workspace.hpp"
#include "engine/search/arc_log.hpp"
#include "engine/search/history.hpp"
#include "engine/search/mission.hpp"
#include "engine/search/store.hpp"
#include "engine/search/worklist.hpp"

namespace lockstep {

// One thread's way from keys to the keys of their reduced successors.
struct Expander {
  std::unique_ptr<Stepper> stepper;
  std::unique_ptr<Reducer> reducer;
  Codec codec;
};

struct Pipeline {
  Pipeline(Workspace& place, const Mission& task, bool folded);

  [[nodiscard]] Expander make_expander();

  Workspace& workspace;
  const Mission& mission;
  Store store;
  Worklist worklist;
  std::optional<History> history;
  std::optional<ArcLog> arcs;
  Vector<Word> initial;  // keys, if arcs are kept

  // These change only between levels.
  Setting setting;
  Labels watched = 0;  // curious labels and goals not seen in an earlier level

  std::atomic<bool> pause{false};      // workers stop after the roots in hand
  std::atomic<bool> impatient{false};  // and give those up, if they take long
  std::atomic<bool> spoilt{false};     // one did, so the search cannot go on

  std::mutex findings_lock;
  std::atomic<Labels> seen{0};
  std::array<State, kMaxLabels> found;  // by goal: the key of the first state with it
  State landmark;                       // the key of the state that was sought
};

}  // namespace lockstep
