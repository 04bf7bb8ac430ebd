// The commands. Each may throw InputError, ModelFault, BadCheckpoint or Halted, but only before it prints.
#pragma once

#include <span>
#include <string>

#include "frontend/cli/session.hpp"

namespace lockstep::cli {

Status run_check(Session& session);
Status run_explore(Session& session);
Status run_compare(Session& session);
Status run_reduce(Session& session);
Status run_export(Session& session);
Status run_simulate(Session& session);
Status run_replay(Session& session);

// What `check` and `explore` print if a limit comes before the engine has a result.
Status stop_check(Session& session, const std::string& reason);
Status stop_explore(Session& session, const std::string& reason);

// The whole program. `words` do not include its name. `ranks` is null in the plain program.
Status run(std::span<const std::string> words, Ranks* ranks = nullptr);

}  // namespace lockstep::cli
