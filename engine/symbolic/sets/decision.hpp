// From the reachable states to the answer to one question: its verdict, its evidence and its findings.
#pragma once

#include "engine/run/engine.hpp"
#include "engine/symbolic/sets/checker.hpp"

namespace lockstep::symbolic {

// Its graph has been explored to the end.
class Decider {
 public:
  explicit Decider(StateGraph& graph)
      : graph_(graph), encoding_(graph.encoding()), workspace_(encoding_.workspace()) {}

  // The verdict goes into `answer` first, so that it stands if a limit comes later.
  void decide(const Question& question, Answer& answer);

 private:
  // A formula under one setting of the ears.
  struct Evaluation {
    const FairSets& fair;
    SetChecker checker;
    Bdd starts;
    Bdd failing;
  };

  void decide_ltl(const Question& question, Ears ears, Answer& answer);
  void decide_delay(const Question& question, Ears ears, Answer& answer);
  const Findings& model_findings(const Question& question);
  const FairSets& fair_sets(const Question& question, Ears ears);
  Evaluation evaluate(const Question& question, Ears ears);
  void add_evidence(const Question& question, Evaluation& evaluation, PropertyResult& result);
  void review_ears(const Question& question, Answer& answer);
  void review_starts(const Question& question, const FairSets& fair, Findings& findings);
  void count_starts(const Question& question, const Evaluation& evaluation, PropertyResult& result);
  void review_premises(const Question& question, SetChecker& checker, Findings& findings);
  std::optional<std::uint64_t> count_initial(const Question& question, Bdd states);
  SharedTrace trace_to(const Question& question, const Bdd& goal);

  StateGraph& graph_;
  Encoding& encoding_;
  Workspace& workspace_;
  std::optional<Findings> findings_;
  std::map<std::pair<FairnessConstraints<std::uint32_t>, Ears>, FairSets> fair_sets_;
};

Path path_of(const States& states);

}  // namespace lockstep::symbolic
