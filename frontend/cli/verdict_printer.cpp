#include "frontend/cli/verdict_printer.hpp"

#include <iostream>

#include "frontend/cli/outputs.hpp"

namespace lockstep::cli {

VerdictPrinter::VerdictPrinter(const Session& session)
    : session_(session),
      out_(takes_standard_output(session.arguments()) ? std::cerr : std::cout),
      progress_(session.options()),
      writer_(out_, session.style()) {}

Options VerdictPrinter::watch() {
  Options options = session_.options();
  options.progress = [this](const Progress& progress) {
    const std::lock_guard hold(lock_);
    flush();
    if (progress_.options().progress) progress_.options().progress(progress);
  };
  options.on_fault = [this](const FaultReport& fault) { add(fault); };
  if (session_.arguments().json) return options;
  options.on_verdict = [this](std::size_t index, const PropertyResult& result) {
    const std::lock_guard hold(lock_);
    held_.emplace(index, result);
    flush();
  };
  return options;
}

void VerdictPrinter::flush() {
  constexpr std::chrono::milliseconds kMoment{500};
  constexpr std::size_t kMostHeld = 1000;  // each is a copy, outside any budget
  const bool early = std::chrono::steady_clock::now() - start_ < kMoment;
  if (held_.empty() || (early && held_.size() < kMostHeld)) return;
  progress_.wipe();
  for (const auto& [index, result] : std::exchange(held_, {})) writer_.write(index, result);
  out_.flush();
}

void VerdictPrinter::add(const FaultReport& fault) {
  const std::lock_guard hold(lock_);
  if (std::exchange(fault_printed_, true) || !session_.arguments().side_of.empty()) return;
  progress_.wipe();
  report::write_fault(std::cerr, fault, session_.style());
}

void VerdictPrinter::finish(const report::CheckReport& report) {
  const std::lock_guard hold(lock_);
  progress_.wipe();
  writer_.finish(report);
}

}  // namespace lockstep::cli
