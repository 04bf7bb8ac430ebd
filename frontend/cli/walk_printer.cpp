#include "frontend/cli/walk_printer.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "frontend/report/trace_view.hpp"
#include "frontend/source/unicode.hpp"

namespace lockstep::cli {
namespace {

constexpr std::size_t kChoicesOnPage = 16;

// The value of the variable or the define with just this name; empty if there is none.
std::string column_value(const Trace& trace, const std::string& name) {
  const auto in = [&](const std::vector<std::string>& names, Texts values) {
    const auto column = static_cast<std::size_t>(std::ranges::find(names, name) - names.begin());
    return column < names.size() ? std::string(trace[values[column]]) : std::string();
  };
  const std::string value = in(trace.variables, trace.steps[0].values());
  return value.empty() ? in(trace.defines, trace.steps[0].defines()) : value;
}

// Whether `text` is no name itself, but the front of some that are `variables`.
bool is_family(const std::string& text, std::span<const std::string> variables, const Driver& driver) {
  return text.find('*') == std::string::npos &&
         std::ranges::any_of(variables,
                             [&](const std::string& name) { return report::matches(text, name); }) &&
         std::ranges::count(driver.names(), text) == 0;
}

}  // namespace

const char* dead_end(const Walk& walk) {
  return walk.length() == 0 ? "The model has no initial state.\n"
                            : "Deadlock: this state has no successor.\n";
}

void WalkPrinter::position() {
  Walk& walk = simulation_.walk();
  const std::size_t length = walk.length();
  if (length != 0) state(style_.selection);
  std::vector<std::string> set;
  for (std::size_t i = 0; i < walk.driver().inputs().size(); ++i) {
    if (const std::string* value = inputs_.value_of(i))
      set.push_back(walk.driver().inputs()[i].name + "=" + *value);
  }
  if (!set.empty()) report::write_row(out_, "  set:", set);
  if (length < walk.recorded()) move(" next)", walk.segment(length == 0 ? 0 : length - 1, length + 1));
  if (walk.choices() == 0) why_no_choice();
  listed_ = 0;
  more_choices();
}

void WalkPrinter::why_no_choice() {
  Walk& walk = simulation_.walk();
  if (const std::optional<ModelFault> fault = simulation_.fault()) {
    report::write_fault(out_, {fault->what(), nullptr}, {});
    out_ << "This fault can happen on leaving the state, so no step is offered.\n";
  } else if (walk.is_deadlock()) {
    out_ << dead_end(walk);
  } else {
    out_ << (walk.length() == 0 ? "No initial state" : "No step")
         << " agrees with what is set; `unset` frees it.\n";
  }
}

void WalkPrinter::more_choices() {
  Walk& walk = simulation_.walk();
  const std::size_t choices = walk.choices();
  if (listed_ >= choices) listed_ = 0;
  for (const std::size_t end = std::min(listed_ + kChoicesOnPage, choices); listed_ < end; ++listed_)
    move(fmt::format("{:5})", listed_ + 1), walk.segment_to(listed_));
  if (listed_ < choices)
    out_ << fmt::format("  and {}{} more\n", choices == Walk::kMostChoices ? "at least " : "",
                        choices - listed_);
}

void WalkPrinter::move(const std::string& head, const Segment& segment) {
  const Trace trace = segment.describe(simulation_.walk().driver());
  const report::TraceView view(trace, style_.selection);
  std::vector<std::string> words =
      view.changes(trace.steps.size() > 1 ? &trace.steps.front() : nullptr, trace.steps.back());
  if (words.empty()) words.emplace_back(view.no_change());
  view.add_inputs(trace.steps.front(), words);
  report::write_row(out_, head, words);
}

void WalkPrinter::state(const report::Selection& selection) {
  Walk& walk = simulation_.walk();
  const Trace now = walk.segment(walk.length() - 1, walk.length()).describe(walk.driver());
  const std::string last = walk.length() < walk.recorded() ? fmt::format(" of {}", walk.recorded() - 1) : "";
  report::write_row(out_, fmt::format("step {}{}:", walk.length() - 1, last),
                    report::TraceView(now, selection).changes(nullptr, now.steps[0]));
}

void WalkPrinter::inputs() {
  const Driver& driver = simulation_.walk().driver();
  if (driver.inputs().empty()) out_ << "The model has no inputs.\n";
  for (std::size_t i = 0; i < driver.inputs().size(); ++i) {
    const Input& input = driver.inputs()[i];
    const std::string* const value = inputs_.value_of(i);
    out_ << printable(fmt::format("  {}: {}{}{}", input.name, driver.values_of(i),
                                  input.is_variable ? ", as the next value of this variable" : "",
                                  value != nullptr ? "; set to " + *value : ""))
         << '\n';
  }
}

// What reads inputs is evaluated for the step that is recorded next, or else for the first choice.
void WalkPrinter::value(const std::string& expression) {
  Walk& walk = simulation_.walk();
  const std::size_t length = walk.length();
  const Segment here = walk.segment(length - 1, length);
  const Trace now = here.describe(walk.driver());
  std::string value = column_value(now, expression);
  if (value.empty() && is_family(expression, now.variables, walk.driver())) {
    report::Selection members;
    members.add({expression, true});
    return report::write_row(out_, " ", report::TraceView(now, members).changes(nullptr, now.steps[0]));
  }
  if (value.empty()) value = simulation_.expression(expression).values(here)[0];
  std::vector<std::string> words{value};

  const bool by_record = length < walk.recorded() && inputs_.empty();
  if (value.empty() && (by_record || walk.choices() != 0)) {
    const Segment step = by_record ? walk.segment(length - 1, length + 1) : walk.segment_to(0);
    value = simulation_.expression(expression).values(step)[0];
    words = {value, by_record ? "(in the next step)" : "(in choice 1)"};
    const Trace trace = step.describe(walk.driver());
    report::TraceView(trace, style_.selection).add_inputs(trace.steps[0], words);
  }
  if (value.empty()) {
    out_ << printable(expression) << " has no value here\n";
  } else {
    words.insert(words.begin(), {expression, "="});
    report::write_row(out_, " ", words);
  }
}

}  // namespace lockstep::cli
