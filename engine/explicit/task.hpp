// The two ways in which the pipeline decides properties, and what they share.
#pragma once

#include "engine/explicit/exploration.hpp"
#include "engine/run/engine.hpp"

namespace lockstep {

struct TaskOutcome {
  Bytes bytes;
  bool better_shared = false;  // other searches of the same system had better be one
  Jobs need_graph;             // invariants that it was not enough to watch
};

// Watches the invariants of `jobs` while the model is explored. Each is answered, or else needs the graph.
TaskOutcome watch_invariants(Jobs jobs, Reduce reduce, RunContext& context, const AnswerSink& sink);

// Builds one graph, and answers `jobs` on it.
TaskOutcome check_on_graph(const Jobs& jobs, RunContext& context, const AnswerSink& sink);

// Whether a search reduced so little, or is so small and slow, that one for each property would be a waste.
bool better_shared(Exploration& exploration);

// What a complete search says about the model, whatever the property.
Findings model_findings(Exploration& exploration, const Question& question);

// What it says about a premise for which it watched `label`, or 0. The answer is `absent` if some state has
// the label, fair or not.
Finding premise_finding(Exploration& exploration, Labels label);

// The answer `unknown`, with what would help.
Answer given_up(const Plan& plan, const Job& job, const Cost& cost, const Halted& halted,
                const Options& options);

// Whether it has an operator that looks forward from one state, or at both ends of an arc.
bool needs_one_process(const Formula& formula);

}  // namespace lockstep
