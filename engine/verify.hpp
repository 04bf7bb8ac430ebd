// The engine's entry points.
//
// Unless the cap leaves no room even for the results, a limit never escapes from `check` or `explore`: it
// gives `unknown`, or an incomplete count, with the figures so far. ModelFault and BadCheckpoint do escape,
// and mean bad input; but `check` reports a fault in its result if the model can be checked without the
// faulty steps.
#pragma once

#include <span>
#include <stdexcept>

#include "engine/model/model.hpp"
#include "engine/options.hpp"
#include "engine/results.hpp"
#include "engine/run/checkpoint.hpp"

namespace lockstep {

CheckResult check(const Model& model, std::span<const Property> properties, const Options& options);

ExploreResult explore(const Model& model, const Options& options);

// Throws `met` again, with the value at fault and the way there if those can be found.
[[noreturn]] void rethrow_with_trace(const Model& model, const ModelFault& met, const Options& options);

struct DrawOptions {
  bool minimal = false;       // repeat the rule until nothing more applies
  bool quotient = false;      // the divergence-sensitive stuttering-bisimulation quotient
  bool show_skipped = false;  // add the rest of the full graph, marked as skipped
  std::size_t most_nodes = 2'000'000;
};

// The reduced graph that preserves all of `properties`. Throws Halted at a limit.
Drawing draw(const Model& model, std::span<const Property> properties, const Options& options,
             const DrawOptions& how);

}  // namespace lockstep
