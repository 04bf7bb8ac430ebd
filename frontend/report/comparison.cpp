#include "frontend/report/comparison.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "frontend/source/unicode.hpp"

namespace lockstep::report {
namespace {

// Smaller differences are noise.
constexpr double kNotableRatio = 1.1;
constexpr double kNotableSeconds = 0.05;
constexpr double kNotableBytes = 1 << 20;

struct Pair {
  PropertyResult full;
  PropertyResult reduced;
};

// Without traces. A side that stopped before it knew its properties has them all undecided.
std::vector<Pair> pairs_of(const Comparison& comparison) {
  const auto at = [](const CheckReport& side, const CheckReport& other, std::size_t i) {
    const bool known = i < side.result.properties.size();
    const PropertyResult& source = (known ? side : other).result.properties[i];
    PropertyResult property;
    property.name = source.name;
    property.reason = known ? source.reason : side.stopped;
    if (!known) return property;
    property.verdict = source.verdict;
    property.reduction = source.reduction;
    property.cost = source.cost;
    return property;
  };
  const auto& [point, full, reduced, full_graph] = comparison;
  std::vector<Pair> pairs;
  for (std::size_t i = 0; i < std::max(full.result.properties.size(), reduced.result.properties.size());
       ++i) {
    pairs.push_back({at(full, reduced, i), at(reduced, full, i)});
  }
  return pairs;
}

// How the measured ratio of full to reduced stands to the true one.
enum class Bound : std::uint8_t { exact, lower, none };

Bound bound_of(const Pair& pair) {
  if (pair.reduced.verdict == Verdict::unknown) return Bound::none;
  return pair.full.verdict == Verdict::unknown ? Bound::lower : Bound::exact;
}

Bound bound_of(const Comparison& comparison) {
  Bound bound = Bound::none;
  for (const Pair& pair : pairs_of(comparison)) {
    const Bound own = bound_of(pair);
    const bool never_searched = pair.full.verdict == Verdict::unknown &&
                                pair.full.reason == pair.reduced.reason &&
                                pair.full.cost.states_expanded + pair.reduced.cost.states_expanded == 0;
    if (own == Bound::none && !never_searched) return Bound::none;
    if (own != Bound::none && bound != Bound::lower) bound = own;
  }
  return bound;
}

std::string show_factor(double ratio) {
  return fmt::format("{:.{}f}", ratio, ratio < 10 ? 2 : ratio < 100 ? 1 : 0);
}

template <class Amount>
std::optional<double> ratio_of(Amount full, Amount reduced, Bound bound) {
  if (bound == Bound::none || reduced == 0) return std::nullopt;
  return static_cast<double>(full) / static_cast<double>(reduced);
}

void write_cells(std::ostream& out, std::string_view title, std::string_view full, std::string_view reduced,
                 std::string_view ratio = {}) {
  out << fmt::format("  {:20}{:>16}{:>16}", title, full, reduced);
  out << (ratio.empty() ? "\n" : fmt::format("{:>16}\n", ratio));
}

template <class Amount>
void write_measure(std::ostream& out, std::string_view title, Amount full, Amount reduced,
                   std::string (*show)(Amount), Bound bound) {
  const auto ratio = ratio_of(full, reduced, bound);
  write_cells(out, title, show(full), show(reduced),
              ratio ? fmt::format("{}{}x", bound == Bound::lower ? ">= " : "", show_factor(*ratio)) : "-");
}

std::string judge(const char* what, double full, double reduced, double noise, Bound bound) {
  if (full > reduced * kNotableRatio && full - reduced > noise) {
    return fmt::format(" Reduction saved {}: the full run took {}{} times as much.", what,
                       bound == Bound::lower ? "at least " : "", show_factor(full / reduced));
  }
  if (bound == Bound::lower) return "";
  if (reduced > full * kNotableRatio && reduced - full > noise) {
    return fmt::format(" Reduction cost more {} than it saved: {} times that of the full run.", what,
                       show_factor(reduced / full));
  }
  return fmt::format(" Reduction saved no {} to speak of.", what);
}

// Of the states, by the property that stored most. Nothing unless the reduced run decided all.
std::optional<double> share_stored(const Comparison& comparison) {
  if (bound_of(comparison) == Bound::none) return std::nullopt;
  std::uint64_t most = 0;
  for (const PropertyResult& property : comparison.reduced.result.properties)
    most = std::max(most, property.cost.states_stored);
  return static_cast<double>(most) /
         std::max(1.0, std::strtod(comparison.full_graph->states.c_str(), nullptr));
}

// If the rest of the states and arcs took as many bytes each as those that the full run came to.
std::optional<double> estimated_bytes(const Comparison& comparison) {
  std::optional<double> most;
  for (const PropertyResult& property : comparison.full.result.properties) {
    const Cost& cost = property.cost;
    if (property.verdict != Verdict::unknown || cost.states_stored == 0) continue;
    const auto scaled = [](std::uint64_t bytes, std::uint64_t met, const std::string& all) {
      return met == 0
                 ? 0
                 : static_cast<double>(bytes) / static_cast<double>(met) * std::strtod(all.c_str(), nullptr);
    };
    most = std::max(
        most.value_or(0),
        scaled(cost.bytes.states + cost.bytes.disk, cost.states_stored, comparison.full_graph->states) +
            scaled(cost.bytes.arcs, cost.arcs_stored, comparison.full_graph->arcs));
  }
  return most && std::isfinite(*most) ? most : std::nullopt;
}

std::string describe_full_graph(const Comparison& comparison) {
  if (!comparison.full_graph) return "";
  std::string text =
      fmt::format(" By BDDs, the full graph has exactly {} states and {} arcs.",
                  show_digits(comparison.full_graph->states), show_digits(comparison.full_graph->arcs));
  if (const std::optional<double> share = share_stored(comparison))
    text += fmt::format(" The reduced run stored {:.3g}% of those states.", 100 * *share);
  if (const std::optional<double> bytes = estimated_bytes(comparison)) {
    text += fmt::format(
        " As an estimate, the full run would need {}, at the bytes for each state and arc that it had used "
        "so far.",
        *bytes < 1e19 ? show_bytes(static_cast<std::uint64_t>(*bytes)) : fmt::format("{:.1e} bytes", *bytes));
  }
  return text;
}

}  // namespace

std::vector<std::string> disagreements(const Comparison& comparison) {
  std::vector<std::string> names;
  for (const Pair& pair : pairs_of(comparison)) {
    if (bound_of(pair) == Bound::exact &&
        (pair.full.verdict != pair.reduced.verdict || pair.full.value != pair.reduced.value))
      names.push_back(pair.full.name);
  }
  return names;
}

Verdict overall(const Comparison& comparison) {
  CheckReport merged;
  if (!comparison.full.stopped.empty()) merged.stopped = comparison.reduced.stopped;
  for (const Pair& pair : pairs_of(comparison)) {
    merged.result.properties.push_back(pair.full.verdict == Verdict::unknown ? pair.reduced : pair.full);
  }
  return overall(merged);
}

std::string conclusion(const Comparison& comparison) {
  if (const auto names = disagreements(comparison); !names.empty()) {
    return fmt::format("The verdicts DISAGREE on {}. This is a fault in Lockstep.", names[0]);
  }
  const Bound bound = bound_of(comparison);
  if (!comparison.reduced.stopped.empty())
    return "The reduced run stopped early: " + comparison.reduced.stopped;
  if (comparison.reduced.result.properties.empty()) return "The model has no properties to compare on.";
  if (bound == Bound::none)
    return "The reduced run left properties undecided, so no saving is claimed." +
           describe_full_graph(comparison);
  const Usage& full = comparison.full.usage;
  const Usage& reduced = comparison.reduced.usage;
  return (bound == Bound::exact ? "The verdicts agree."
                                : "The full run hit a limit, so each saving is a lower bound.") +
         judge("memory", static_cast<double>(full.peak_rss_bytes),
               static_cast<double>(reduced.peak_rss_bytes), kNotableBytes, bound) +
         judge("time", full.seconds, reduced.seconds, kNotableSeconds, bound) +
         describe_full_graph(comparison);
}

void write_comparison(std::ostream& out, const Comparison& comparison) {
  const auto& [point, full, reduced, full_graph] = comparison;
  if (!point.empty()) out << "With " << printable(point) << ":\n";
  write_cells(out, "", "full", "reduced", "full/reduced");
  for (const Pair& pair : pairs_of(comparison)) {
    out << printable(pair.full.name);
    if (!pair.reduced.reduction.empty()) out << ": " << printable(pair.reduced.reduction);
    out << '\n';
    write_cells(out, "verdict", word_for(pair.full.verdict), word_for(pair.reduced.verdict));
    for (const CostField& field : kCostFields) {
      write_measure(out, field.title, pair.full.cost.*field.member, pair.reduced.cost.*field.member,
                    show_count, bound_of(pair));
    }
    if (pair.full.verdict == Verdict::unknown) out << "  full: " << printable(pair.full.reason) << '\n';
    if (pair.reduced.verdict == Verdict::unknown)
      out << "  reduced: " << printable(pair.reduced.reason) << '\n';
  }
  const Bound bound = bound_of(comparison);
  out << "bytes by purpose\n";
  for (const BytesField& field : kBytesFields) {
    write_measure(out, field.name, full.result.bytes.*field.member, reduced.result.bytes.*field.member,
                  show_bytes, bound);
  }
  out << "whole process\n";
  write_measure(out, "peak memory", full.usage.peak_rss_bytes, reduced.usage.peak_rss_bytes, show_bytes,
                bound);
  write_measure(out, "time", full.usage.seconds, reduced.usage.seconds, show_seconds, bound);

  out << '\n';
  std::string sentences = printable(conclusion(comparison));
  for (std::size_t at = 0; (at = sentences.find(". ", at)) != std::string::npos;) sentences[++at] = '\n';
  out << sentences << '\n';
}

void write_csv(std::ostream& out, std::span<const Comparison> comparisons) {
  const auto row = [&](const Comparison& comparison, const Pair& pair, bool header) {
    std::string line;
    const auto cell = [&](const std::string& title, const std::string& value) {
      line.append(header ? title : value) += ',';
    };
    const auto measure = [&](const std::string& title, auto full, auto reduced, Bound bound) {
      const auto ratio = ratio_of(full, reduced, bound);
      cell("full_" + title, std::to_string(full));
      cell("reduced_" + title, std::to_string(reduced));
      cell(title + "_ratio", ratio ? fmt::format("{:.4f}", *ratio) : "");
    };
    const auto& [point, full, reduced, full_graph] = comparison;
    const Bound bound = header ? Bound::none : bound_of(comparison);
    const std::size_t sign = point.find('=');
    cell("model", csv_field(reduced.setup.model));
    cell("constant", csv_field(point.substr(0, sign)));
    cell("value", point.substr(sign + 1));
    cell("property", csv_field(pair.full.name));
    cell("rule", csv_field(pair.reduced.reduction));
    cell("full_verdict", std::string(word_for(pair.full.verdict)));
    cell("reduced_verdict", std::string(word_for(pair.reduced.verdict)));
    for (const CostField& f : kCostFields) {
      measure(f.name, pair.full.cost.*f.member, pair.reduced.cost.*f.member, bound_of(pair));
    }
    for (const BytesField& f : kBytesFields) {
      measure(f.name + std::string("_bytes"), full.result.bytes.*f.member, reduced.result.bytes.*f.member,
              bound);
    }
    measure("peak_rss_bytes", full.usage.peak_rss_bytes, reduced.usage.peak_rss_bytes, bound);
    measure("seconds", full.usage.seconds, reduced.usage.seconds, bound);
    cell("lower_bound", bound == Bound::lower ? "true" : "false");
    const std::optional<double> estimate = full_graph ? estimated_bytes(comparison) : std::nullopt;
    cell("full_graph_states", full_graph ? full_graph->states : "");
    cell("estimated_full_bytes", estimate ? fmt::format("{:.4g}", *estimate) : "");
    line.back() = '\n';
    out << line;
  };
  row({}, {}, true);
  for (const Comparison& comparison : comparisons) {
    for (const Pair& pair : pairs_of(comparison)) row(comparison, pair, false);
  }
}

void add_savings(JsonWriter& json, const Comparison& comparison) {
  const Bound bound = bound_of(comparison);
  const auto add_ratio = [&](const char* name, auto full, auto reduced) {
    const auto ratio = ratio_of(full, reduced, bound);
    json.key(name).raw(ratio ? std::to_string(*ratio) : "null");
  };
  json.line().key("verdict").text(word_for(overall(comparison)));
  json.key("verdicts_agree").boolean(disagreements(comparison).empty());
  json.key("lower_bound").boolean(bound == Bound::lower);
  add_ratio("memory_ratio", comparison.full.usage.peak_rss_bytes, comparison.reduced.usage.peak_rss_bytes);
  add_ratio("time_ratio", comparison.full.usage.seconds, comparison.reduced.usage.seconds);
  if (comparison.full_graph) {
    const auto add_real = [&](const char* name, std::optional<double> value) {
      json.key(name).raw(value ? fmt::format("{:.4g}", *value) : "null");
    };
    json.key("full_graph").object([&] {
      json.key("states").raw(comparison.full_graph->states);
      json.key("arcs").raw(comparison.full_graph->arcs);
      add_real("share_stored", share_stored(comparison));
      add_real("estimated_bytes", estimated_bytes(comparison));
    });
  }
  json.key("conclusion").text(conclusion(comparison));
}

}  // namespace lockstep::report
