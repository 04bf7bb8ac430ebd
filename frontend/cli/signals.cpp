#include "frontend/cli/signals.hpp"

#include <unistd.h>

#include <chrono>
#include <csignal>

#include "frontend/cli/status.hpp"

namespace lockstep::cli {
namespace {

// A handler can reach nothing but globals.
Signals received;
std::atomic<std::chrono::steady_clock::rep> first_signal;
std::atomic<bool> interrupt_pending;

void on_interrupt(int /*number*/) {
  // One request can arrive twice: `timeout` signals both the process and its group, and `compare` passes on
  // what the terminal has sent to all.
  constexpr std::chrono::steady_clock::duration kEcho = std::chrono::milliseconds(250);
  const auto now = std::chrono::steady_clock::now().time_since_epoch().count();
  std::chrono::steady_clock::rep first = 0;
  if (!first_signal.compare_exchange_strong(first, now) && now - first > kEcho.count()) {
    _exit(static_cast<int>(Status::undecided));
  }
  received.stop = true;
}

void handle(int number, void (*handler)(int)) {
  struct sigaction action {};
  action.sa_handler = handler;
  action.sa_flags = SA_RESTART;
  sigaction(number, &action, nullptr);
}

bool is_ignored(int number) {
  struct sigaction action {};
  return sigaction(number, nullptr, &action) == 0 && action.sa_handler == SIG_IGN;
}

}  // namespace

const Signals& catch_signals() {
  const auto on_notice = [](int /*number*/) { received.stop = true; };
  handle(SIGINT, on_interrupt);
  handle(SIGTERM, on_interrupt);
  handle(SIGUSR2, on_notice);
  handle(SIGXCPU, on_notice);
  if (!is_ignored(SIGHUP)) handle(SIGHUP, on_notice);  // nohup is meant
  handle(SIGUSR1, [](int /*number*/) { ++received.saves; });
  std::signal(SIGXFSZ, SIG_IGN);  // a limit on file size then fails the write, like a full disk
  std::signal(SIGCHLD, SIG_DFL);  // if it came ignored, no child could be waited for
  return received;
}

CaughtInterrupts::CaughtInterrupts() {
  handle(SIGINT, [](int number) {
    if (interrupt_pending.exchange(true)) on_interrupt(number);
  });
}

CaughtInterrupts::~CaughtInterrupts() { handle(SIGINT, on_interrupt); }
bool CaughtInterrupts::pending() const { return interrupt_pending; }
void CaughtInterrupts::forget() { interrupt_pending = false; }

}  // namespace lockstep::cli
