// Takes a walk on until a condition is true.
#pragma once

#include <functional>

#include "frontend/cli/simulation.hpp"

namespace lockstep::cli {

struct UntilOptions {
  std::uint64_t most_steps = 0;
  bool follows_record = false;  // the steps that are recorded after the present one come first
  std::function<bool()> interrupted;
};

enum class UntilEnd : std::uint8_t { met, no_step, terminal, limit, interrupted };

// Steps are taken at random, and the present state does not count. A condition that reads inputs is met at a
// state if it is true on leaving that; the step stays recorded. Throws std::invalid_argument if the
// expression is no condition.
UntilEnd run_until(Walk& walk, const Expression& condition, std::mt19937_64& random,
                   const UntilOptions& options);

}  // namespace lockstep::cli
