#include "frontend/report/trace_view.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "frontend/report/waveform.hpp"

namespace lockstep::report {

TraceView::TraceView(const Trace& whole, const Selection& selection) : trace(whole) {
  const auto choose = [&](const std::vector<std::string>& names, std::vector<std::size_t>& columns) {
    for (std::size_t i = 0; i < names.size(); ++i) {
      if (selection.shows(names[i])) columns.push_back(i);
    }
    hides_ = hides_ || columns.size() != names.size();
  };
  choose(trace.variables, variables);
  choose(trace.defines, defines);
  if (selection.rules().empty()) return;

  hidden_.resize(trace.texts().size());
  std::vector<bool> judged(hidden_.size());
  const auto judge = [&](Text text, bool is_input) {
    const auto number = static_cast<std::size_t>(text);
    if (judged[number]) return;
    judged[number] = true;
    hidden_[number] = !selection.shows(is_input ? split_input(trace[text]).first : trace[text]);
    hides_ = hides_ || hidden_[number];
  };
  for (const Trace::Step& step : trace.steps) {
    for (const Text signal : step.signals()) judge(signal, false);
    for (const Text input : step.inputs()) judge(input, true);
  }
}

bool TraceView::same(Texts a, Texts b) const {
  const auto shown = [&](Text text) { return shows(text); };
  for (auto x = a.begin(), y = b.begin();; ++x, ++y) {
    x = std::find_if(x, a.end(), shown);
    y = std::find_if(y, b.end(), shown);
    if (x == a.end() || y == b.end()) return x == a.end() && y == b.end();
    if (*x != *y) return false;
  }
}

// The names of the signals that a step emits, then of its Boolean defines that are true and are no signals.
std::vector<std::string_view> TraceView::true_names(const Trace::Step& step) const {
  std::vector<std::string_view> names;
  for (const Text signal : step.signals()) {
    if (shows(signal)) names.push_back(trace[signal]);
  }
  const auto signals = static_cast<std::ptrdiff_t>(names.size());
  for (const std::size_t i : defines) {
    const std::string_view value = trace[step.defines()[i]];
    if ((value == "TRUE" || value == "true") &&
        std::count(names.begin(), names.begin() + signals, trace.defines[i]) == 0)
      names.emplace_back(trace.defines[i]);
  }
  return names;
}

std::vector<std::string> TraceView::changes(const Trace::Step* before, const Trace::Step& step) const {
  std::vector<std::string> words;
  for (const std::size_t i : variables) {
    if (before != nullptr && before->values()[i] == step.values()[i]) continue;
    words.push_back(fmt::format("{}={}", trace.variables[i], trace[step.values()[i]]));
  }
  std::vector<std::string_view> valueless;
  for (const std::size_t i : defines) {
    const std::string_view value = trace[step.defines()[i]];
    if (value.empty()) valueless.emplace_back(trace.defines[i]);
    const bool boolean = value == "TRUE" || value == "FALSE" || value == "true" || value == "false";
    if (boolean || value.empty() || (before != nullptr && before->defines()[i] == step.defines()[i]))
      continue;
    words.push_back(fmt::format("{}={}", trace.defines[i], value));
  }

  using Names = std::vector<std::string_view>;
  const auto add_names = [&](char sign, const Names& these, Names others) {
    others.insert(others.end(), valueless.begin(), valueless.end());
    std::ranges::sort(others);
    for (const std::string_view name : these) {
      if (!std::ranges::binary_search(others, name)) words.push_back(fmt::format("{}{}", sign, name));
    }
  };
  const Names now = true_names(step);
  const Names then = before != nullptr ? true_names(*before) : Names();
  add_names('+', now, then);
  add_names('-', then, now);
  return words;
}

void TraceView::add_inputs(const Trace::Step& step, std::vector<std::string>& words) const {
  const std::size_t first = words.size();
  for (const Text input : step.inputs()) {
    if (shows(input))
      words.push_back(fmt::format("{}{}", words.size() == first ? "| inputs: " : "", trace[input]));
  }
}

}  // namespace lockstep::report
