// Shows where a walk stands, in the dialogue of `simulate`.
#pragma once

#include <ostream>

#include "frontend/cli/set_inputs.hpp"
#include "frontend/cli/simulation.hpp"

namespace lockstep::cli {

// For a walk that has met a deadlock.
const char* dead_end(const Walk& walk);

class WalkPrinter {
 public:
  WalkPrinter(Simulation& simulation, const SetInputs& inputs, const report::TraceStyle& style,
              std::ostream& out)
      : simulation_(simulation), inputs_(inputs), style_(style), out_(out) {}

  // The state, what is set, the step that is recorded next, and the first page of choices.
  void position();

  // The next page, and after the last the first.
  void more_choices();

  void state(const report::Selection& selection);
  void inputs();
  void value(const std::string& expression);

 private:
  void move(const std::string& head, const Segment& segment);
  void why_no_choice();

  Simulation& simulation_;
  const SetInputs& inputs_;
  const report::TraceStyle& style_;
  std::ostream& out_;
  std::size_t listed_ = 0;
};

}  // namespace lockstep::cli
