// Prints the verdicts of `check` while it runs.
//
// A run that ends within a moment is printed in the order of the file. After that, each verdict is printed as
// soon as it is known. With --json nothing but a fault is printed here.
#pragma once

#include <mutex>

#include "frontend/cli/progress.hpp"
#include "frontend/cli/session.hpp"

namespace lockstep::cli {

class VerdictPrinter {
 public:
  explicit VerdictPrinter(const Session& session);

  // The session's options, set to report here.
  Options watch();

  // On standard error, and once only.
  void add(const FaultReport& fault);

  // All that has not been printed yet.
  void finish(const report::CheckReport& report);

 private:
  void flush();

  const Session& session_;
  std::ostream& out_;
  std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();

  std::mutex lock_;  // guards the rest, since progress comes from another thread
  ProgressLine progress_;
  report::CheckWriter writer_;
  std::map<std::size_t, PropertyResult> held_;
  bool fault_printed_ = false;
};

}  // namespace lockstep::cli
