#include "frontend/cli/signals.hpp"

#include <unistd.h>

#include <chrono>
#include <csignal>

#include "frontend/cli/status.hpp"

namespace lockstep::cli {
namespace {

// A handler can reach nothing but globals.
std::atomic<bool> interrupted;
std::atomic<std::chrono::steady_clock::rep> first_signal;

void on_signal(int /*number*/) {
  // One request can arrive twice: `timeout` signals both the process and its group, and `compare` passes on
  // what the terminal has sent to all.
  constexpr std::chrono::steady_clock::duration kEcho = std::chrono::milliseconds(250);
  const auto now = std::chrono::steady_clock::now().time_since_epoch().count();
  std::chrono::steady_clock::rep first = 0;
  if (!first_signal.compare_exchange_strong(first, now) && now - first > kEcho.count()) {
    _exit(static_cast<int>(Status::undecided));
  }
  interrupted = true;
}

}  // namespace

const std::atomic<bool>& catch_signals() {
  struct sigaction action {};
  action.sa_handler = on_signal;
  action.sa_flags = SA_RESTART;
  sigaction(SIGINT, &action, nullptr);
  sigaction(SIGTERM, &action, nullptr);
  std::signal(SIGXFSZ, SIG_IGN);  // a limit on file size then fails the write, like a full disk
  std::signal(SIGCHLD, SIG_DFL);  // if it came ignored, no child could be waited for
  return interrupted;
}

}  // namespace lockstep::cli
