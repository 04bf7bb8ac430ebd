// What a search is to do.
#pragma once

#include "engine/explicit/reduce/reducer.hpp"
#include "engine/run/engine.hpp"

namespace lockstep {

enum class Keep : std::uint8_t {
  states,   // and nothing else
  parents,  // for a trace
  arcs,     // for the checker
};

struct SearchConfig {
  const TransitionSystem* system = nullptr;
  const Program* program = nullptr;
  Ears ears = Ears::drop;
  Keep keep = Keep::states;
  Rule rule = Rule::none;
  ReductionConfig reduction;  // its visibility, `ranged` and `absorb`; the search chooses the rest
  Labels premise_labels = 0;  // visible until a state with the label is found
  Labels goals = 0;           // likewise, and the search pauses when it finds one
  std::optional<SpecialState> sought = {};  // the search pauses at the first such state
  bool bypass = false;                      // with chains and arcs: the trace rule is sound too
};

// The first such root that `reducer` has met, or nothing.
inline const State& first_special(const Reducer& reducer, SpecialState kind) {
  return kind == SpecialState::ear ? reducer.eared : reducer.deadlock;
}

}  // namespace lockstep
