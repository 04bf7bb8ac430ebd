// Runs another program, without a shell, and collects its standard output.
#pragma once

#include <csignal>
#include <filesystem>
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
  std::filesystem::path folder = {};   // to run it in; empty for this process's
  std::size_t most_output = SIZE_MAX;  // once it has written more, it is killed
  bool keep_errors = false;            // instead of sharing standard error with it
  std::string unset = {};              // a variable of the environment that it does not get

  // It finds these open, at `handed_path` 0, 1 and so on: first the folders, then the texts as files. A
  // folder that is not there is handed over as an empty file.
  std::vector<std::filesystem::path> handed_folders = {};
  std::vector<std::string_view> handed_texts = {};
};

std::string handed_path(std::size_t position);

struct Ended {
  std::string output;
  std::string errors;  // the first of them, if they were to be kept
  int status = 0;      // kNotStarted if the program could not be run
  int signal = 0;      // the one that ended it, if any

  static constexpr int kNotStarted = 127;
};

// The program does not outlive this process.
Ended run(const Launch& launch);

}  // namespace lockstep::host
