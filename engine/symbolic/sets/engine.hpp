// The BDD engine: reachability and fixpoints over sets of states.
#pragma once

#include "engine/run/engine.hpp"

namespace lockstep::symbolic {

std::unique_ptr<Engine> make_bdd_engine(std::span<const Question> questions);

// Counts the full graph. Throws ModelFault.
ExploreResult count_with_bdds(const TransitionSystem& system, RunContext& context);

}  // namespace lockstep::symbolic
