#include "frontend/cli/progress.hpp"

#include <fmt/core.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include <iostream>
#include <utility>

#include "frontend/report/report.hpp"
#include "frontend/source/unicode.hpp"

namespace lockstep::cli {

ProgressLine::ProgressLine(Options options) : options_(std::move(options)) {
  if (isatty(STDERR_FILENO) != 0) options_.progress = [this](const Progress& progress) { show(progress); };
}

void ProgressLine::wipe() {
  if (std::exchange(shown_, false)) std::cerr << "\r\x1b[K";
}

void ProgressLine::show(const Progress& progress) {
  const std::chrono::duration<double> time = std::chrono::steady_clock::now() - start_;
  const EngineKind lead = lead_for(options_);
  const std::string counts =
      lead != EngineKind::explicit_states
          ? ""
          : fmt::format(" {} stored  {} expanded ", report::show_count(progress.states_stored),
                        report::show_count(progress.states_expanded));
  const std::string line = printable(fmt::format(
      "{:.0f} s  {}{}  {}{} depth {}{}{}  {} {}", time.count(), report::show_bytes(progress.resident_bytes),
      progress.disk_bytes == 0 ? "" : " + " + report::show_bytes(progress.disk_bytes) + " on disk",
      name_of(lead), counts, progress.depth, progress.rivals.empty() ? "" : ", ", progress.rivals,
      progress.phase, progress.task));

  // A line that wraps cannot be overwritten.
  winsize window{};
  const std::size_t columns =
      ioctl(STDERR_FILENO, TIOCGWINSZ, &window) == 0 && window.ws_col != 0 ? window.ws_col : 80;
  std::size_t end = 0;
  for (std::size_t used = 0; end < line.size() && used + 2 < columns;) {
    const std::size_t bytes = character_at(line, end).bytes;
    used += display_width(line.substr(end, bytes));
    end += bytes;
  }
  std::cerr << "\r" + line.substr(0, end) + "\x1b[K";
  shown_ = true;
}

}  // namespace lockstep::cli
