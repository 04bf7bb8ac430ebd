// SIGINT and SIGTERM ask the run to stop and report. A second one ends the process at once.
#pragma once

#include <atomic>

namespace lockstep::cli {

// Installs the handlers, and returns the flag that they raise.
const std::atomic<bool>& catch_signals();

}  // namespace lockstep::cli
