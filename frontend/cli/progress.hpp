// One line on standard error that tells how far a run has come, if that is a terminal.
#pragma once

#include "engine/options.hpp"

namespace lockstep::cli {

class ProgressLine {
 public:
  explicit ProgressLine(Options options);
  ProgressLine(const ProgressLine&) = delete;
  ProgressLine& operator=(const ProgressLine&) = delete;
  ~ProgressLine() { wipe(); }

  void wipe();

  // The options given, set to report here.
  [[nodiscard]] const Options& options() const { return options_; }

 private:
  void show(const Progress& progress);

  Options options_;
  std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
  bool shown_ = false;
};

}  // namespace lockstep::cli
