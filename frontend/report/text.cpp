#include "frontend/report/text.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <sstream>

#include "frontend/source/unicode.hpp"

namespace lockstep::report {
namespace {

std::string painted(std::string_view word, Verdict tone, const TextStyle& style) {
  constexpr std::array kColours{32, 31, 33};
  if (!style.colour) return std::string(word);
  return fmt::format("\x1b[1;{}m{}\x1b[0m", kColours[static_cast<std::size_t>(tone)], word);
}

void write_prose(std::ostream& out, std::string_view title, const std::string& text) {
  std::istringstream in(text);
  std::vector<std::string> words;
  for (std::string word; in >> word;) words.push_back(word);
  if (!words.empty()) write_row(out, fmt::format("  {:8}", title), words);
}

void write_property_text(std::ostream& out, const PropertyResult& property, const TextStyle& style) {
  out << printable(property.name) << ": " << painted(word_for(property.verdict), property.verdict, style)
      << '\n';
  write_prose(
      out, "formula",
      property.line == 0 ? property.formula : fmt::format("{} (line {})", property.formula, property.line));
  write_prose(out, "rule", property.reduction);
  write_prose(out, "reason", property.reason);
  if (const Cost& cost = property.cost; cost.states_stored + cost.states_expanded != 0) {
    write_prose(out, "stored",
                fmt::format("{} and {}, of {} expanded, in {}", show_count(cost.states_stored, "state"),
                            show_count(cost.arcs_stored, "arc"), show_count(cost.states_expanded, "state"),
                            show_seconds(cost.seconds)));
  }
  write_prose(out, "note", property.remark);
  if (property.trace) {
    out << fmt::format("  {} of {}:\n", property.verdict == Verdict::holds ? "witness" : "counterexample",
                       show_count(property.trace->steps.size(), "step"));
    write_trace(out, *property.trace, style.folding);
  }
  out << '\n';
}

void write_usage(std::ostream& out, const Bytes& bytes, const Usage& usage) {
  std::string parts;
  for (const BytesField& field : kBytesFields) {
    if (bytes.*field.member == 0) continue;
    parts += fmt::format("{}{} {}", parts.empty() ? " (" : ", ", field.name, show_bytes(bytes.*field.member));
  }
  out << fmt::format("{}, peak memory {}{}{}\n", show_seconds(usage.seconds),
                     show_bytes(usage.peak_rss_bytes), parts, parts.empty() ? "" : ")");
}

std::string tally(const std::vector<PropertyResult>& properties) {
  const auto count = [&](Verdict verdict) {
    return std::count_if(properties.begin(), properties.end(), [&](auto& p) { return p.verdict == verdict; });
  };
  std::string text;
  const auto add = [&](std::ptrdiff_t n, const char* one, const char* many) {
    if (n != 0) text += fmt::format("{}{} {}", text.empty() ? "" : ", ", n, n == 1 ? one : many);
  };
  add(count(Verdict::holds), "holds", "hold");
  add(count(Verdict::fails), "fails", "fail");
  add(count(Verdict::unknown), "unknown", "unknown");
  return fmt::format("{} {}: {}", properties.size(), properties.size() == 1 ? "property" : "properties",
                     text);
}

}  // namespace

void write_warning(std::ostream& out, const Warning& warning, const TextStyle& style) {
  // A reader's warning is located and labelled already, and has several lines.
  if (warning.message.find("warning: ") == std::string::npos) {
    out << painted("warning:", Verdict::unknown, style) << ' ';
  }
  std::istringstream lines(warning.message);
  for (std::string line; std::getline(lines, line);) out << printable(line) << '\n';
  if (warning.trace) write_trace(out, *warning.trace, style.folding);
}

void write_check(std::ostream& out, const CheckReport& report, const TextStyle& style) {
  const CheckResult& result = report.result;
  for (const PropertyResult& property : result.properties) write_property_text(out, property, style);
  for (const Warning& warning : result.warnings) write_warning(out, warning, style);
  if (!result.warnings.empty()) out << '\n';
  if (!report.stopped.empty()) {
    out << painted("unknown", Verdict::unknown, style) << ": " << printable(report.stopped) << '\n';
  } else if (!result.properties.empty()) {
    out << tally(result.properties) << '\n';
  }
  write_usage(out, result.bytes, report.usage);
}

void write_explore(std::ostream& out, const ExploreResult& result, const Usage& usage) {
  const Census& census = result.census;
  if (!census.complete) out << "incomplete: " << printable(result.reason) << "\nThe figures so far:\n";
  const auto row = [&](const char* title, std::uint64_t count) {
    out << fmt::format("{:16}{:>15}\n", title, show_count(count));
  };
  row("states", census.states);
  row("arcs", census.arcs);
  row("depth", census.depth);
  row("terminal states", census.terminal_states);
  if (census.deadlocks != 0) row("deadlocks", census.deadlocks);
  write_usage(out, result.bytes, usage);
}

}  // namespace lockstep::report
