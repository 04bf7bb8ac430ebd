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

// While one exists, SIGINT only sets a flag, so that Ctrl-C stops a command of a dialogue and not the run. If
// the flag is still set, SIGINT acts as usual.
class CaughtInterrupts {
 public:
  CaughtInterrupts();
  ~CaughtInterrupts();
  CaughtInterrupts(const CaughtInterrupts&) = delete;

  [[nodiscard]] bool pending() const;
  void forget();
};

}  // namespace lockstep::cli
