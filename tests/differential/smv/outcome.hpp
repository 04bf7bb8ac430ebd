// What the product says about a module, in the judge's own types.
#pragma once

#include <map>

#include "tests/differential/smv/state_space.hpp"

namespace naive::smv {

struct Trace {
  struct Step {
    std::map<std::string, std::string> values;
    std::map<std::string, std::string> inputs;  // on leaving; a Boolean that is false is left out
  };

  std::vector<Step> steps;
  std::optional<std::size_t> loop;
  std::size_t from = 0;  // of a branch: the step of its parent at which it starts
  std::vector<Trace> branches;
};

struct Answer {
  enum class Verdict {
    holds,
    fails,
    unknown,
    left_open
  };  // the last by an engine that does not take the formula

  struct Starts {
    std::uint64_t total = 0;
    std::uint64_t satisfying = 0;
  };

  Verdict verdict = Verdict::unknown;
  std::string reason;
  std::string engine;
  std::string value;          // of a COMPUTE
  bool by_automaton = false;  // LTL that was not turned into CTL
  bool refused_by_ranks = false;
  bool by_solvers = false;  // only the SAT engines were asked
  std::optional<Trace> trace;
  std::optional<Starts> starts;
};

struct Outcome {
  std::vector<Answer> answers;            // by property
  std::map<std::string, Trace> warnings;  // by kind, those that have a trace
};

// How often each thing happened. An entry of 0 is something that should have.
using Tally = std::map<std::string, std::uint64_t>;

}  // namespace naive::smv
