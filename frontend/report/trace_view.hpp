// The part of a trace that a selection shows, and the words for its steps. The trace is not copied.
#pragma once

#include <string>
#include <vector>

#include "engine/model/trace.hpp"
#include "frontend/report/selection.hpp"

namespace lockstep::report {

class TraceView {
 public:
  TraceView(const Trace& whole, const Selection& selection);

  const Trace& trace;
  std::vector<std::size_t> variables;  // the columns that are shown
  std::vector<std::size_t> defines;

  // Whether anything is left out that the trace has.
  [[nodiscard]] bool hides() const { return hides_; }

  // Whether two lists of signals, or of inputs, look the same.
  [[nodiscard]] bool same(Texts a, Texts b) const;

  // `name=value` for each variable and define that differs from step `before`, then `+signal` and `-signal`.
  // If `before` is null, everything differs.
  [[nodiscard]] std::vector<std::string> changes(const Trace::Step* before, const Trace::Step& step) const;

  // What stands in place of an empty list of changes.
  [[nodiscard]] const char* no_change() const { return hides_ ? "(no change shown)" : "(no change)"; }

  // Appends `| inputs: a b` to `words`, if the step has any.
  void add_inputs(const Trace::Step& step, std::vector<std::string>& words) const;

 private:
  [[nodiscard]] bool shows(Text text) const { return !hides_ || !hidden_[static_cast<std::size_t>(text)]; }
  [[nodiscard]] std::vector<std::string_view> true_names(const Trace::Step& step) const;

  std::vector<bool> hidden_;  // by the text of a signal or an input
  bool hides_ = false;
};

}  // namespace lockstep::report
