// The engine's entry points.
//
// A limit never escapes from `check` or `explore`: it gives `unknown`, or an incomplete count, with the
// figures so far. ModelFault and BadCheckpoint do escape, and mean bad input.
#pragma once

#include <span>
#include <stdexcept>

#include "engine/model/model.hpp"
#include "engine/options.hpp"
#include "engine/results.hpp"

namespace lockstep {

// A checkpoint that is missing, damaged, or from another model or other options.
class BadCheckpoint : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

CheckResult check(const Model& model, std::span<const Property> properties, const Options& options);

ExploreResult explore(const Model& model, const Options& options);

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
