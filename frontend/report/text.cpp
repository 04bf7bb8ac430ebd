#include "frontend/report/text.hpp"

#include <fmt/format.h>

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

std::string initial_states_text(InitialStates initial) {
  if (initial.satisfying == initial.total)
    return fmt::format("holds in all {} initial states", show_count(initial.total));
  return fmt::format("holds in {} of the {} initial states",
                     initial.satisfying == 0 ? "none" : show_count(initial.satisfying),
                     show_count(initial.total));
}

// Steps are numbered from the initial state, in branches too. The parent's first step has the number
// `offset`.
void write_branches(std::ostream& out, const std::vector<Branch>& branches, const std::string& parent,
                    std::size_t offset, const TraceStyle& style) {
  for (std::size_t i = 0; i < branches.size(); ++i) {
    const Branch& branch = branches[i];
    const std::string name = fmt::format("{}{}{}", parent, parent.empty() ? "" : ".", i + 1);
    out << printable(fmt::format("  and branch {}, from step {}{}, where `{}` is {}:", name,
                                 offset + branch.from, parent.empty() ? "" : " of branch " + parent,
                                 branch.formula, branch.holds))
        << '\n';
    write_trace(out, *branch.trace, style, offset + branch.from);
    write_branches(out, branch.branches, name, offset + branch.from, style);
  }
}

void write_usage(std::ostream& out, const Bytes& bytes, const Usage& usage) {
  std::string parts;
  for (const BytesField& field : kBytesFields) {
    if (bytes.*field.member == 0) continue;
    parts += fmt::format("{}{} {}", parts.empty() ? " (" : ", ", field.name, show_bytes(bytes.*field.member));
  }
  if (!parts.empty()) parts += ")";
  if (usage.ranks.size() > 1) parts = fmt::format(" on the largest of {} ranks", usage.ranks.size());
  out << fmt::format("{}, peak memory {}{}\n", show_seconds(usage.seconds), show_bytes(usage.peak_rss_bytes),
                     parts);
}

std::string summary_of(const std::vector<PropertyResult>& properties) {
  const auto count = [&](Verdict verdict, bool computed = false) {
    return std::ranges::count_if(
        properties, [&](auto& p) { return p.verdict == verdict && p.value.empty() != computed; });
  };
  std::string text;
  const auto add = [&](std::ptrdiff_t n, const char* one, const char* many) {
    if (n != 0) text += fmt::format("{}{} {}", text.empty() ? "" : ", ", n, n == 1 ? one : many);
  };
  add(count(Verdict::holds), "holds", "hold");
  add(count(Verdict::fails), "fails", "fail");
  add(count(Verdict::holds, true), "computed", "computed");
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
  if (warning.trace) write_trace(out, *warning.trace, style.traces);
}

void write_fault(std::ostream& out, const FaultReport& fault, const TextStyle& style) {
  out << fault.message << (fault.message.ends_with('\n') ? "" : "\n");
  if (!fault.trace) return;
  out << fmt::format("  it happens on leaving step {}:\n", fault.trace->steps.size() - 1);
  write_trace(out, *fault.trace, style.traces);
}

void CheckWriter::write(std::size_t index, const PropertyResult& property) {
  if (!written_.emplace(index, property.initial_states.has_value()).second) return;
  out_ << printable(property.name) << ": "
       << painted(property.value.empty() ? word_for(property.verdict) : property.value, property.verdict,
                  style_)
       << '\n';
  write_prose(
      out_, "formula",
      property.line == 0 ? property.formula : fmt::format("{} (line {})", property.formula, property.line));
  write_prose(out_, "read as", property.reading);
  const bool by_pipeline = property.engine == EngineKind::explicit_states;
  if (property.verdict != Verdict::unknown)
    write_prose(out_, "engine",
                by_pipeline ? "explicit"
                            : fmt::format("{}, in {}", name_of(property.engine),
                                          show_seconds(property.cost.seconds)));
  if (by_pipeline) write_prose(out_, "rule", property.reduction);
  write_prose(out_, "reason", property.reason);
  if (const Cost& cost = property.cost; by_pipeline && cost.states_stored + cost.states_expanded != 0) {
    write_prose(out_, "stored",
                fmt::format("{} and {} in {}; {} walked, repeats included",
                            show_count(cost.states_stored, "state"), show_count(cost.arcs_stored, "arc"),
                            show_seconds(cost.seconds), show_count(cost.states_expanded, "state")));
  }
  if (property.initial_states) write_prose(out_, "initial", initial_states_text(*property.initial_states));
  write_prose(out_, "note", property.remark);
  if (property.trace) write_evidence(property);
  out_ << '\n';
}

void CheckWriter::write_evidence(const PropertyResult& property) {
  out_ << fmt::format("  {} of {}{}:", property.verdict == Verdict::holds ? "witness" : "counterexample",
                      show_count(property.trace->steps.size(), "step"),
                      property.branches.empty() ? "" : ", which needs the branches below");
  const auto [user, first] = first_user_.try_emplace(property.trace, property.name);
  out_ << (first ? "" : " the same as for " + printable(user->second)) << '\n';
  if (first) write_trace(out_, *property.trace, style_.traces);
  write_branches(out_, property.branches, "", 0, style_.traces);
}

void CheckWriter::finish(const CheckReport& report) {
  const CheckResult& result = report.result;
  for (std::size_t i = 0; i < result.properties.size(); ++i) {
    const PropertyResult& property = result.properties[i];
    write(i, property);
    if (property.initial_states && !written_[i])
      out_ << printable(property.name) << ' ' << initial_states_text(*property.initial_states) << "\n\n";
  }
  bool confirmed = false;
  for (const PropertyResult& property : result.properties) {
    if (property.confirmed_by.empty()) continue;
    out_ << fmt::format("{}: confirmed by {}\n", printable(property.name),
                        fmt::join(property.confirmed_by, "; "));
    confirmed = true;
  }
  if (confirmed) out_ << '\n';
  for (const Warning& warning : result.warnings) write_warning(out_, warning, style_);
  if (!result.warnings.empty()) out_ << '\n';
  if (!report.stopped.empty()) {
    out_ << painted("unknown", Verdict::unknown, style_) << ": " << printable(report.stopped) << '\n';
  } else if (!result.properties.empty()) {
    out_ << summary_of(result.properties) << (result.fault ? "; the model has a fault\n" : "\n");
  }
  write_usage(out_, result.bytes, report.usage);
}

void write_explore(std::ostream& out, const ExploreResult& result, const Usage& usage) {
  const GraphSize& graph_size = result.graph_size;
  if (!graph_size.complete) out << "incomplete: " << printable(result.reason) << "\nThe figures so far:\n";
  const ExactSize exact = result.exact_size();
  const std::size_t width = std::max<std::size_t>(15, show_digits(exact.arcs.decimal()).size());
  const auto row = [&](const char* title, std::string_view value) {
    out << fmt::format("{:16}{:>{}}\n", title, value, width);
  };
  row("states", show_digits(exact.states.decimal()));
  row("arcs", show_digits(exact.arcs.decimal()));
  row("depth", show_count(graph_size.depth));
  row("terminal states", show_digits(exact.terminal_states.decimal()));
  if (graph_size.deadlocks != 0) row("deadlocks", show_digits(exact.deadlocks.decimal()));
  row("engine", name_of(result.engine));
  write_usage(out, result.bytes, usage);
}

}  // namespace lockstep::report
