// Which rule is sound for some properties, and what is visible to it.
#pragma once

#include "engine/explicit/reduce/demands.hpp"
#include "engine/explicit/reduce/label_set.hpp"
#include "engine/explicit/search/config.hpp"
#include "engine/model/model.hpp"
#include "engine/run/context.hpp"

namespace lockstep {

// Whether it is `AG p` under fairness constraints.
inline bool is_fair_invariant(const Question& question) {
  return question.formula && !question.fairness.empty() && question.property->kind == Property::Kind::ctl &&
         ctl::invariant_of(question.formula);
}

// A question, and what it demands of the pipeline.
struct Job {
  // With `may_walk`, a few random walks may show that an invariant under fairness needs no graph.
  Job(std::size_t number, const Question& asked, const RunContext& context, bool may_walk = false);

  std::size_t index;
  const Question& question;
  Formula formula;    // over fair infinite paths; null for a property of Kind::invariant
  Formula invariant;  // not null if it may be enough to watch this during the search
  Demands demands;
  std::vector<Formula> labels;  // that a reduction must keep
  bool linear;                  // the paper's modes may use the trace rule
  bool bypassable;              // the default may
  bool minds_ears;              // ears are dropped, that may decide the verdict, and the user is to be told
};

// Whether a search can tell that a premise is true somewhere, by watching for a label.
inline bool watchable(const Premise& premise) {
  return premise.formula && premise.formula->propositional && premise.scope != Premise::Scope::initial;
}

using Jobs = std::vector<const Job*>;

struct Plan {
  const TransitionSystem* system = nullptr;
  SearchConfig search;  // without its program
  bool offline = false;
  std::vector<Formula> labels;
  std::vector<Labels> goals;                  // by job, when invariants are watched
  std::vector<std::vector<Labels>> premises;  // by job; 0 for one that is not watched
};

// With Keep::arcs the jobs get a graph; otherwise their invariants are watched. They share a system.
Plan make_plan(const Jobs& jobs, Keep keep, Reduce reduce, const RunContext& context);

// An answer with this verdict, from a search by this plan. It may have `bypassed` states, if the plan allows.
PropertyResult result_of(const Plan& plan, const Job& job, Verdict verdict, const Cost& cost,
                         const Options& options, bool bypassed = false);

// The rule by its name, and why it is the one for `job`.
std::string rule_name(const Plan& plan, bool bypassed = false);
std::string rule_reason(const Plan& plan, const Job& job, const Options& options, bool bypassed = false);

}  // namespace lockstep
