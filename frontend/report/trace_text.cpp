#include "frontend/report/trace_text.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <charconv>
#include <string_view>

#include "frontend/report/report.hpp"
#include "frontend/report/trace_view.hpp"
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
  bool left_out = false;  // and not just quiet
};

// Takes the number at the front of `text`, if there is one. It wraps at 64 bits, as differences do.
std::optional<std::uint64_t> take_number(std::string_view& text) {
  const bool negative = text.starts_with('-');
  std::uint64_t size = 0;
  const auto [end, error] =
      std::from_chars(text.data() + (negative ? 1 : 0), text.data() + text.size(), size);
  if (error != std::errc()) return std::nullopt;
  text.remove_prefix(static_cast<std::size_t>(end - text.data()));
  return negative ? 0 - size : size;
}

// By how much each number in a step's values has grown: one for an integer or a word, and one for each index.
using Strides = std::vector<std::pair<std::size_t, std::uint64_t>>;  // the column, and the growth

// Returns false if the two differ in more than their numbers.
bool add_strides(std::string_view before, std::string_view now, std::size_t column, Strides& strides) {
  const bool indexed = now.find('[') != std::string_view::npos;
  if (!indexed && now.find_first_of("-0123456789") != 0) return false;  // a symbol, even if it is `s1`
  const std::size_t start = indexed ? now.find('[') : now.find('_') + 1;
  if (before.substr(0, start) != now.substr(0, start)) return false;
  before.remove_prefix(start);
  now.remove_prefix(start);
  while (!before.empty() && !now.empty()) {
    if (const auto from = take_number(before)) {
      const auto to = take_number(now);
      if (!to) return false;
      strides.emplace_back(column, *to - *from);
    } else if (before[0] == now[0]) {
      before.remove_prefix(1);
      now.remove_prefix(1);
    } else {
      return false;
    }
  }
  return before == now;
}

bool is_event(const Trace& trace, std::size_t index) {
  return index < trace.events.size() && trace.events[index];
}

// Nothing unless the step is quiet.
std::optional<Strides> strides_at(const TraceView& view, std::size_t index) {
  const Trace& trace = view.trace;
  if (index == 0 || index + 1 == trace.steps.size() || index == trace.loop) return std::nullopt;
  const Trace::Step& before = trace.steps[index - 1];
  const Trace::Step& step = trace.steps[index];
  if (!view.same(step.signals(), before.signals()) || !view.same(step.inputs(), before.inputs()))
    return std::nullopt;

  Strides strides;
  const auto only_count = [&](Texts from, Texts to, std::span<const std::size_t> columns,
                              std::size_t offset) {
    return std::ranges::all_of(columns, [&](std::size_t i) {
      return from[i] == to[i] || add_strides(trace[from[i]], trace[to[i]], offset + i, strides);
    });
  };
  if (!only_count(before.values(), step.values(), view.variables, 0) ||
      !only_count(before.defines(), step.defines(), view.defines, trace.variables.size()))
    return std::nullopt;
  if (is_event(trace, index) && !(view.hides() && strides.empty())) return std::nullopt;
  return strides;
}

// Calls `visit` with each row in turn.
template <class Visit>
void for_each_row(const TraceView& view, Folding folding, Visit visit) {
  for (std::size_t first = 0, end = 0; first < view.trace.steps.size(); first = end) {
    end = first + 1;
    const auto strides = folding == Folding::folded ? strides_at(view, first) : std::nullopt;
    while (strides && strides_at(view, end) == strides) ++end;
    if (end - first >= kShortestFold || (view.hides() && strides && strides->empty())) {
      visit(Row{first, end - 1});
    } else {
      for (std::size_t at = first; at < end; ++at) visit(Row{at, at});
    }
  }
}

// The rows, but for those far from the start, the loop and the end: one row stands for each gap. The first
// few steps at which an atom changes stay too.
std::vector<Row> abridged_rows(const TraceView& view) {
  const Trace& trace = view.trace;
  std::size_t count = 0;
  std::optional<std::size_t> loop;
  for_each_row(view, Folding::folded, [&](Row row) {
    if (row.first == trace.loop) loop = count;
    ++count;
  });

  std::vector<Row> kept;
  std::size_t number = 0;
  std::size_t events = 0;
  for_each_row(view, Folding::folded, [&](Row row) {
    const std::size_t from_loop = loop ? std::max(number, *loop) - std::min(number, *loop) : count;
    const std::size_t distance = std::min({number, count - number, 10 * from_loop});
    ++number;
    row.left_out = count > 3 * kRowsAtEachEnd && distance > kRowsAtEachEnd;
    if (row.left_out && is_event(trace, row.first)) row.left_out = ++events > kRowsAtEachEnd;
    if (row.left_out && kept.back().left_out) {
      kept.back().last = row.last;
    } else {
      kept.push_back(row);
    }
  });
  return kept;
}

std::vector<std::string> words_of(const TraceView& view, Row row) {
  const Trace::Step& step = view.trace.steps[row.last];
  std::vector<std::string> words =
      view.changes(row.first == 0 ? nullptr : &view.trace.steps[row.first - 1], step);
  if (row.first != row.last) {
    const std::string steps = show_count(row.last - row.first + 1);
    words.insert(words.begin(), row.left_out
                                    ? fmt::format("({} steps left out; --full-trace lists them)", steps)
                                    : fmt::format("({} quiet steps)", steps));
  }
  if (words.empty()) words.emplace_back(view.no_change());
  view.add_inputs(step, words);
  return words;
}

}  // namespace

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

void write_trace(std::ostream& out, const Trace& trace, const TraceStyle& style, std::size_t first_number) {
  if (trace.steps.empty()) return;
  const TraceView view(trace, style.selection);
  const Folding folding = style.folding;
  const auto label = [&](Row row) {
    const std::size_t first = first_number + row.first;
    return row.first == row.last ? std::to_string(first)
                                 : fmt::format("{}-{}", first, first_number + row.last);
  };
  const std::vector<Row> rows = folding == Folding::folded ? abridged_rows(view) : std::vector<Row>();
  std::size_t width = std::to_string(first_number + trace.steps.size() - 1).size();
  for (const Row row : rows) width = std::max(width, label(row).size());

  const auto write = [&](Row row) {
    if (row.first == trace.loop) out << fmt::format("    {:{}}  -- the loop starts here --\n", "", width);
    write_row(out, fmt::format("    {:>{}} ", label(row), width), words_of(view, row));
  };
  folding == Folding::folded ? void(std::ranges::for_each(rows, write)) : for_each_row(view, folding, write);
  if (trace.loop)
    out << fmt::format("    {:{}}  -- back to step {}, for ever --\n", "", width, first_number + *trace.loop);
}

}  // namespace lockstep::report
