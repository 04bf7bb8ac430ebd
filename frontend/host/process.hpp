// Runs another program, without a shell, and collects its standard output.
#pragma once

#include <csignal>
#include <functional>
#include <string>
#include <string_view>
#include <vector>

namespace lockstep::host {

struct Launch {
  std::vector<std::string> arguments;  // the first is the program, found on PATH if it has no slash
  std::string_view input = {};         // its standard input
  std::function<bool()> stop = {};     // polled; when it first says so, the program is sent `stop_signal`
  int stop_signal = SIGTERM;
};

struct Ended {
  std::string output;
  int status = 0;  // kNotStarted if the program could not be run
  int signal = 0;  // the one that ended it, if any

  static constexpr int kNotStarted = 127;
};

// The program shares standard error with this process, and does not outlive it.
Ended run(const Launch& launch);

}  // namespace lockstep::host
