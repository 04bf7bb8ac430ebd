#include "frontend/report/trace_text.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <string_view>

#include "frontend/report/report.hpp"
#include "frontend/source/unicode.hpp"

namespace lockstep::report {
namespace {

constexpr std::size_t kLineWidth = 100;
constexpr std::size_t kShortestFold = 6;  // steps
constexpr std::size_t kRowsAtEachEnd = 100;

// The steps from `first` to `last`.
struct Row {
  std::size_t first;
  std::size_t last;
};

// A value without the part that counts: `Work` for `Work[3]`, nothing for a number or a word.
std::string_view stem(std::string_view value) {
  return value.find_first_of("-0123456789") == 0 ? std::string_view() : value.substr(0, value.find('['));
}

bool is_quiet(const Trace& trace, std::size_t index) {
  if (index == 0 || index + 1 == trace.steps.size() || index == trace.loop) return false;
  const Trace::Step& before = trace.steps[index - 1];
  const Trace::Step& step = trace.steps[index];
  return step.signals == before.signals && step.inputs == before.inputs &&
         std::equal(step.values.begin(), step.values.end(), before.values.begin(),
                    [&](Text a, Text b) { return a == b || stem(trace[a]) == stem(trace[b]); });
}

std::vector<Row> rows_of(const Trace& trace, Folding folding) {
  std::vector<Row> rows;
  for (std::size_t first = 0; first < trace.steps.size(); first = rows.back().last + 1) {
    std::size_t end = first;
    while (folding == Folding::folded && is_quiet(trace, end)) ++end;
    rows.push_back({first, end - first >= kShortestFold ? end - 1 : first});
  }
  return rows;
}

// Replaces the rows far from the start, the loop and the end by one row for each gap.
std::vector<Row> abridged(const Trace& trace, const std::vector<Row>& rows) {
  const auto loop = std::find_if(rows.begin(), rows.end(), [&](Row row) { return row.first == trace.loop; });
  std::vector<Row> kept;
  bool in_gap = false;
  for (auto row = rows.begin(); row != rows.end(); ++row) {
    const auto distance = std::min({row - rows.begin(), rows.end() - row, 10 * std::abs(row - loop)});
    const bool far = static_cast<std::size_t>(distance) > kRowsAtEachEnd;
    if (far && in_gap) {
      kept.back().last = row->last;
    } else {
      kept.push_back(*row);
    }
    in_gap = far;
  }
  return kept;
}

std::vector<std::string> words_of(const Trace& trace, Row row) {
  const Trace::Step& step = trace.steps[row.last];
  std::vector<std::string> words =
      changes(trace, row.first == 0 ? nullptr : &trace.steps[row.first - 1], step);
  if (row.first != row.last) {
    bool quiet = true;
    for (std::size_t i = row.first; quiet && i <= row.last; ++i) quiet = is_quiet(trace, i);
    const std::string steps = show_count(row.last - row.first + 1);
    words.insert(words.begin(), quiet ? fmt::format("({} quiet steps)", steps)
                                      : fmt::format("({} steps left out; --full-trace lists them)", steps));
  }
  if (words.empty()) words.emplace_back("(no change)");
  for (std::string& input : inputs_of(trace, step)) words.push_back(std::move(input));
  return words;
}

}  // namespace

std::vector<std::string> changes(const Trace& trace, const Trace::Step* before, const Trace::Step& step) {
  std::vector<std::string> words;
  for (std::size_t i = 0; i < step.values.size(); ++i) {
    if (before != nullptr && before->values[i] == step.values[i]) continue;
    words.push_back(trace.variables[i] + "=" + trace[step.values[i]]);
  }
  const auto add_signals = [&](const char* sign, const std::vector<Text>& these, std::vector<Text> others) {
    std::sort(others.begin(), others.end());
    for (const Text signal : these) {
      if (!std::binary_search(others.begin(), others.end(), signal)) words.push_back(sign + trace[signal]);
    }
  };
  add_signals("+", step.signals, before != nullptr ? before->signals : std::vector<Text>());
  if (before != nullptr) add_signals("-", before->signals, step.signals);
  return words;
}

std::vector<std::string> inputs_of(const Trace& trace, const Trace::Step& step) {
  std::vector<std::string> words;
  for (const Text input : step.inputs) words.push_back((words.empty() ? "| inputs: " : "") + trace[input]);
  return words;
}

void write_row(std::ostream& out, const std::string& head, std::span<const std::string> words) {
  out << head;
  std::size_t column = head.size();
  for (const std::string& word : words) {
    const std::string shown = printable(word);
    const std::size_t width = 1 + display_width(shown);
    if (column > head.size() && column + width > kLineWidth) {
      out << '\n' << std::string(head.size(), ' ');
      column = head.size();
    }
    out << ' ' << shown;
    column += width;
  }
  out << '\n';
}

void write_trace(std::ostream& out, const Trace& trace, Folding folding) {
  std::vector<Row> rows = rows_of(trace, folding);
  if (folding == Folding::folded && rows.size() > 3 * kRowsAtEachEnd) rows = abridged(trace, rows);
  const auto label = [](Row row) {
    return row.first == row.last ? std::to_string(row.first) : fmt::format("{}-{}", row.first, row.last);
  };
  std::size_t width = 0;
  for (const Row row : rows) width = std::max(width, label(row).size());

  for (const Row row : rows) {
    if (row.first == trace.loop) out << fmt::format("    {:{}}  -- the loop starts here --\n", "", width);
    write_row(out, fmt::format("    {:>{}} ", label(row), width), words_of(trace, row));
  }
  if (trace.loop) out << fmt::format("    {:{}}  -- back to step {}, for ever --\n", "", width, *trace.loop);
}

}  // namespace lockstep::report
