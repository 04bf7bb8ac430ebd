#include "frontend/report/report.hpp"

#include <fmt/core.h>

namespace lockstep::report {
namespace {

// The steps that the `branches` count from begin at step `offset` of `trunk`.
void add_tree(const NamedTrace& trunk, std::size_t offset, const std::vector<Branch>& branches,
              std::vector<NamedTrace>& traces) {
  traces.push_back(trunk);
  for (std::size_t i = 0; i < branches.size(); ++i) {
    const Branch& branch = branches[i];
    const std::size_t fork = offset + branch.from;
    Trace whole;
    whole.append(*trunk.trace, 0, fork);
    whole.append(*branch.trace, 0, branch.trace->steps.size());
    if (branch.trace->loop) whole.loop = fork + *branch.trace->loop;
    add_tree({fmt::format("{}.{}", trunk.name, i + 1), share(std::move(whole))}, fork, branch.branches,
             traces);
  }
}

}  // namespace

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
    if (property.trace) add_tree({property.name, property.trace}, 0, property.branches, traces);
  }
  for (const Warning& warning : result.warnings) {
    if (warning.trace) traces.push_back({warning.kind, warning.trace});
  }
  if (result.fault && result.fault->trace) traces.push_back({"fault", result.fault->trace});
  return traces;
}

std::string show_count(std::uint64_t count) { return show_digits(std::to_string(count)); }

std::string show_digits(std::string digits) {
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
