// SIGINT and SIGTERM ask the run to stop and report. A second one ends the process at once.
//
// SIGUSR2, SIGHUP and SIGXCPU ask the same, however often they come: batch systems repeat them. SIGUSR1 asks
// for a checkpoint.
#pragma once

#include <atomic>

namespace lockstep::cli {

struct Signals {
  std::atomic<bool> stop;
  std::atomic<unsigned> saves;
};

// Installs the handlers, and returns what they change.
const Signals& catch_signals();

}  // namespace lockstep::cli
