#include "frontend/report/report.hpp"

#include <fmt/core.h>

namespace lockstep::report {

Verdict overall(const CheckReport& report) {
  Verdict verdict = report.stopped.empty() ? Verdict::holds : Verdict::unknown;
  for (const PropertyResult& property : report.result.properties) {
    if (property.verdict == Verdict::fails) return Verdict::fails;
    if (property.verdict == Verdict::unknown) verdict = Verdict::unknown;
  }
  return verdict;
}

std::vector<NamedTrace> traces_of(const CheckResult& result) {
  std::vector<NamedTrace> traces;
  for (const PropertyResult& property : result.properties) {
    if (property.trace) traces.push_back({property.name, &*property.trace});
  }
  for (const Warning& warning : result.warnings) {
    if (warning.trace) traces.push_back({warning.kind, &*warning.trace});
  }
  return traces;
}

std::string show_count(std::uint64_t count) {
  std::string digits = std::to_string(count);
  for (std::size_t at = digits.size(); at > 3; at -= 3) digits.insert(at - 3, 1, ',');
  return digits;
}

std::string show_count(std::uint64_t count, std::string_view noun) {
  return fmt::format("{} {}{}", show_count(count), noun, count == 1 ? "" : "s");
}

std::string show_bytes(std::uint64_t bytes) {
  if (bytes < 1024) return fmt::format("{} B", bytes);
  constexpr std::string_view kPrefixes = "KMGTPE";
  std::size_t prefix = 0;
  double amount = static_cast<double>(bytes) / 1024;
  for (; amount >= 1024; amount /= 1024) ++prefix;
  return fmt::format("{:.{}f} {}iB", amount, amount < 100 ? 1 : 0, kPrefixes[prefix]);
}

std::string show_seconds(double seconds) {
  return fmt::format("{:.{}f} s", seconds, seconds < 0.1 ? 3 : seconds < 10 ? 2 : 1);
}

}  // namespace lockstep::report
