// The seam between the portfolio and an engine: questions go in, and answers come out.
//
// An engine keeps no record of results. The portfolio says which questions are still open, and it alone
// writes the ledger and words the warnings.
#pragma once

#include "engine/results.hpp"
#include "engine/run/context.hpp"

namespace lockstep {

// What an engine can say of something that deserves a warning, without working hard for it.
enum class Finding : std::uint8_t {
  absent,
  unchecked,  // nothing points to it, so a closer look is worth only a little time
  suspected,  // a closer look is worth as much as the verdict was
  present,
};

struct Findings {
  // And so the model has no fault. Without this, the next four mean nothing.
  bool all_states_searched = false;
  bool no_initial_state = false;
  bool deadlock = false;
  bool terminal_state = false;
  std::vector<std::string> unreached;

  bool no_fair_path = false;
  bool fair_path_unchecked = false;
  Finding unfair_start = Finding::absent;  // some initial states start a fair path, and some do not
  SharedTrace unfair_state;                // one of the latter
  Finding ears = Finding::absent;          // the verdict would be another with ears kept

  // By premise: it is never true where it is read. Only if the property holds.
  std::vector<Finding> idle_premises;

  // What an engine has at hand need not be searched for again.
  SharedTrace deadlock_state;
  SharedTrace ear_state;
  std::shared_ptr<const PropertyResult> with_ears;
};

struct Answer {
  PropertyResult result;   // without the name, line and text of the property
  bool cut_short = false;  // a limit came before the verdict, or before its evidence
  Findings findings;
  Limit limit = Limit::none;  // that left it without a verdict

  // A limit came after the verdict, but before the evidence or the findings about so many premises.
  void end_at(const Halted& halted, std::size_t premises) {
    cut_short = true;
    findings.idle_premises.resize(premises, Finding::unchecked);
    if (result.verdict == Verdict::fails && !result.trace && result.remark.empty())
      result.remark = std::string("no trace was made: ") + halted.what();
  }
};

// Questions, by their numbers.
using Batch = std::vector<std::size_t>;
using AnswerSink = std::function<void(std::size_t question, Answer)>;

// A kind of state that a warning shows the way to.
enum class SpecialState : std::uint8_t { deadlock, ear };

// An engine is made for a list of questions, which outlives it.
class Engine {
 public:
  virtual ~Engine() = default;

  // All questions, the cheapest kind first.
  [[nodiscard]] virtual Batch order() const = 0;

  // The questions that are best decided together with this one, itself included.
  [[nodiscard]] virtual const Batch& companions(std::size_t question) const = 0;

  // Questions that could be decided with those companions in no more memory, and in less time than apart.
  [[nodiscard]] virtual Batch subsumed(std::size_t /*question*/) const { return {}; }

  // Answers each question of `batch` once, as soon as it can, with `unknown` at a limit. Returns the peaks of
  // its memory. It may be called again from within `RunContext::yield`, for other questions.
  virtual Bytes decide(const Batch& batch, RunContext& context, const AnswerSink& sink) = 0;

  // Null if the question's system has no such state. Throws Halted.
  virtual SharedTrace path_to(SpecialState special, std::size_t question, RunContext& context) = 0;
};

}  // namespace lockstep
